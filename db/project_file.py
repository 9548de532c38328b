"""One project's SQLite file. Each write is one short transaction, and is on disk when it returns."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Select, delete, insert, select, update

from db import backups, checksums, input_rows, records
from db.connection import UNREADABLE, engine_for, forgive_broken_text
from db.faults import Cause, Explain, FileFault, faults_of
from db.format import check_length
from db.input_rows import Record, RowChanges, Rows

__all__ = ["ProjectFile", "Record", "RowChanges", "now"]


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


class ProjectFile:
    """Made by `db.opening`. Every failure is raised as what `explain` makes of it."""

    def __init__(
        self, path: Path, explain: Explain, held: ExitStack, *, read_only: bool = False, source: Path | None = None
    ) -> None:
        """`held` is let go on closing. `source` is what to read in place of `path`, such as an upgraded copy."""
        self.path = path
        self.source = (source or path).absolute()
        self.read_only = read_only
        self.on_backup_failed: Callable[[FileFault], object] = lambda _fault: None
        self._explain = explain
        self._held = held
        self._engine = engine_for(self.source, read_only=read_only)
        self._day = date.today()
        self._identity: dict[str, str] | None = None  # the file's checksums, as this program last left them
        self._turn = threading.RLock()  # a commit and the identity that it gives are one step

    def close(self) -> None:
        with self._turn:
            self._held.close()

    @contextmanager
    def _reading(self) -> Iterator[Connection]:
        with self._turn, faults_of(self.path, self._explain), self._engine.begin() as connection:
            if not self.read_only:  # a reader holds no lock, so the file may rightly change under it
                self._recognise(connection)
            yield connection

    def _recognise(self, connection: Connection) -> None:
        """By content: a copy from Explorer keeps the file's number, and a network drive reports its times late."""
        found = checksums.stored(connection)
        if self._identity is None:
            self._identity = found
        elif found != self._identity:
            raise FileFault(Cause.REPLACED, self.path)
        check_length(connection, self.source)

    def check_identity(self) -> None:
        """Before the file is copied as a whole."""
        with self._reading():
            pass

    @contextmanager
    def _transaction(self) -> Iterator[Connection]:
        with self._turn:
            if self._day != date.today() and not self.read_only:  # left open overnight
                self.back_up_daily()
            with self._reading() as connection:
                yield connection
                identity = checksums.stored(connection)
            self._identity = identity

    def back_up_daily(self) -> None:
        """A failure must not keep the user from working."""
        self.check_identity()
        self._day = date.today()
        try:
            backups.back_up_daily(self.source)
        except FileFault as fault:
            self.on_backup_failed(fault)

    def read_inputs(self) -> tuple[Rows, dict[str, Any]]:
        """The tables and the settings of one moment, proved to be as they were saved."""
        with self._reading() as connection:
            rows, sums = input_rows.read_rows(connection, self.path)
            settings = input_rows.read_settings(connection, self.path)
            if places := checksums.changed_places(connection, sums):
                raise FileFault(Cause.CHANGED, self.path, "\n".join(places))
        return rows, settings

    def read_settings(self) -> dict[str, Any]:
        with self._reading() as connection:
            return input_rows.read_settings(connection, self.path)

    def write(
        self,
        rows: RowChanges,
        settings: Mapping[str, Any],
        log: Sequence[tuple[str, Any]] = (),
        report: Callable[[float], object] = lambda _fraction: None,
    ) -> None:
        """Put rows in by id and settings by name (None removes either), with the log's (label, detail) entries.

        `report` gets the progress. If it raises, nothing is written.
        """
        with self._transaction() as connection:
            input_rows.write_rows(connection, rows, report)
            input_rows.write_settings(connection, settings)
            for label, detail in log:
                _log(connection, label, detail)
            report(1.0)

    def log_event(self, event: Record) -> None:
        self.write({}, {}, [("", event)])

    def seal(self) -> None:
        """Give checksums to a file that is new, or has just been upgraded."""
        with self._transaction() as connection:
            if not checksums.is_sealed(connection):
                forgive_broken_text(connection)
                checksums.seal(connection)

    def accept_changed_inputs(self) -> None:
        with self._transaction() as connection:
            places = checksums.changed_places(connection)
            checksums.seal_inputs(connection)
            _log(connection, "", {"event": "damage accepted", "places": places})

    def read_log(self, most: int | None = None) -> list[Record]:
        """The latest entries, newest first."""
        return self._select(select(records.change_log).order_by(records.change_log.c.id.desc()).limit(most))

    def add_run(self, run: Record, inputs: bytes) -> int:
        with self._transaction() as connection:
            # A stored copy of the same inputs may be damaged. Writing over it mends the earlier runs too.
            same = update(records.inputs).where(records.inputs.c.fingerprint == run["fingerprint"])
            if not connection.execute(same.values(content=inputs)).rowcount:
                connection.execute(insert(records.inputs).values(fingerprint=run["fingerprint"], content=inputs))
            run_id = int(connection.execute(insert(records.runs).values(run)).lastrowid)
            checksums.seal_record(connection, "runs", run_id)
        return run_id

    def list_runs(self) -> list[Record]:
        columns = [column for column in records.runs.columns if column.name != "result"]
        return self._select(select(*columns).order_by(records.runs.c.id), checked_as="runs")

    def read_run(self, run_id: int) -> Record | None:
        """The run, with its inputs under `content`."""
        both = select(records.runs, records.inputs.c.content).outerjoin(records.inputs)
        return next(iter(self._select(both.where(records.runs.c.id == run_id), checked_as="runs")), None)

    def label_run(self, run_id: int, label: str) -> None:
        with self._transaction() as connection:
            connection.execute(update(records.runs).where(records.runs.c.id == run_id).values(label=label))

    def replace_result(self, run_id: int, result: bytes) -> None:
        with self._transaction() as connection:
            connection.execute(update(records.runs).where(records.runs.c.id == run_id).values(result=result))

    def delete_run(self, run_id: int) -> None:
        with self._transaction() as connection:
            connection.execute(delete(records.runs).where(records.runs.c.id == run_id))
            unused = records.inputs.c.fingerprint.not_in(select(records.runs.c.fingerprint))
            connection.execute(delete(records.inputs).where(unused))
            checksums.forget_deleted_records(connection)
            _log(connection, "", {"event": "run deleted", "run": run_id})

    def add_study(self, study: Record) -> int:
        with self._transaction() as connection:
            study_id = int(connection.execute(insert(records.studies).values(study)).lastrowid)
            checksums.seal_record(connection, "studies", study_id)
        return study_id

    def list_studies(self) -> list[Record]:
        columns = [column for column in records.studies.columns if column.name != "result"]
        return self._select(select(*columns).order_by(records.studies.c.id))

    def read_study(self, study_id: int) -> Record | None:
        query = select(records.studies).where(records.studies.c.id == study_id)
        return next(iter(self._select(query, checked_as="studies")), None)

    def delete_study(self, study_id: int) -> None:
        with self._transaction() as connection:
            connection.execute(delete(records.studies).where(records.studies.c.id == study_id))
            checksums.forget_deleted_records(connection)

    def _select(self, query: Select, checked_as: str | None = None) -> list[Record]:
        """A record that fails the checksum of the table `checked_as` comes with an unreadable request."""
        with self._reading() as connection:
            forgive_broken_text(connection)
            found = [dict(row) for row in connection.execute(query).mappings()]
            for record in found:
                if checked_as and not checksums.is_record_sound(connection, checked_as, record["id"]):
                    record["request"] = UNREADABLE
        return found


def _log(connection: Connection, label: str, detail: Any) -> None:
    connection.execute(insert(records.change_log).values(at=now(), label=label, detail=detail))
