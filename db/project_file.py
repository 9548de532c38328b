"""One project's SQLite file. Each write is one short transaction, and is on disk when it returns."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, bindparam, create_engine, delete, event, insert, select, text, update
from sqlalchemy.pool import NullPool

from db import records

FORMAT = "1"

Record = dict[str, Any]
RowChanges = Mapping[str, Mapping[int, Record | None]]
_SHARES = ("rtd_", "mtd_")


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


class ProjectFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._engine = create_engine(URL.create("sqlite", database=str(path)), poolclass=NullPool)
        event.listen(self._engine, "connect", _prepare)
        event.listen(self._engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))

    @classmethod
    def create(cls, path: Path, rows: RowChanges) -> "ProjectFile":
        file = cls(path)
        with file._transaction() as connection:
            _upgrade(connection)
            _write_rows(connection, rows)
        return file

    @classmethod
    def open(cls, path: Path) -> "ProjectFile":
        file = cls(path)
        with file._transaction() as connection:
            if connection.scalar(text("SELECT version_num FROM alembic_version")) != FORMAT:
                _upgrade(connection)
        return file

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _transaction(self) -> Iterator[Connection]:
        with self._engine.begin() as connection:
            yield connection

    def read_rows(self) -> dict[str, tuple[Record, ...]]:
        """Every input table, without blank cells."""
        tables = {}
        with self._transaction() as connection:
            for name, table in records.INPUTS.items():
                names = table.columns.keys()
                found = connection.execute(select(table).order_by(table.c.id))
                rows = tuple({k: v for k, v in zip(names, row, strict=True) if v is not None} for row in found)
                for row in rows if "shares" in names else ():
                    row.update(row.pop("shares", {}))
                tables[name] = rows
        return tables

    def write_rows(self, rows: RowChanges, label: str, detail: Any) -> None:
        """Put rows in by id (None removes one), and log the change."""
        with self._transaction() as connection:
            _write_rows(connection, rows)
            connection.execute(insert(records.change_log).values(at=now(), label=label, detail=detail))

    def read_settings(self) -> dict[str, Any]:
        return {row["name"]: row["value"] for row in self._select(select(records.settings))}

    def write_setting(self, name: str, value: Any) -> None:
        with self._transaction() as connection:
            connection.execute(insert(records.settings).prefix_with("OR REPLACE").values(name=name, value=value))

    def read_log(self) -> list[Record]:
        return self._select(select(records.change_log).order_by(records.change_log.c.id))

    def add_run(self, run: Record, inputs: bytes) -> int:
        with self._transaction() as connection:
            keep = insert(records.inputs).prefix_with("OR IGNORE")
            connection.execute(keep.values(fingerprint=run["fingerprint"], content=inputs))
            return int(connection.execute(insert(records.runs).values(run)).lastrowid)

    def list_runs(self) -> list[Record]:
        columns = [column for column in records.runs.columns if column.name != "result"]
        return self._select(select(*columns).order_by(records.runs.c.id))

    def read_run(self, run_id: int) -> Record | None:
        """The run, with its inputs under `content`."""
        both = select(records.runs, records.inputs.c.content).join(records.inputs)
        return next(iter(self._select(both.where(records.runs.c.id == run_id))), None)

    def label_run(self, run_id: int, label: str) -> None:
        with self._transaction() as connection:
            connection.execute(update(records.runs).where(records.runs.c.id == run_id).values(label=label))

    def delete_run(self, run_id: int) -> None:
        with self._transaction() as connection:
            connection.execute(delete(records.runs).where(records.runs.c.id == run_id))
            unused = records.inputs.c.fingerprint.not_in(select(records.runs.c.fingerprint))
            connection.execute(delete(records.inputs).where(unused))

    def add_study(self, study: Record) -> int:
        with self._transaction() as connection:
            return int(connection.execute(insert(records.studies).values(study)).lastrowid)

    def list_studies(self) -> list[Record]:
        columns = [column for column in records.studies.columns if column.name != "result"]
        return self._select(select(*columns).order_by(records.studies.c.id))

    def read_study(self, study_id: int) -> Record | None:
        return next(iter(self._select(select(records.studies).where(records.studies.c.id == study_id))), None)

    def delete_study(self, study_id: int) -> None:
        with self._transaction() as connection:
            connection.execute(delete(records.studies).where(records.studies.c.id == study_id))

    def _select(self, query: Any) -> list[Record]:
        with self._transaction() as connection:
            return [dict(row) for row in connection.execute(query).mappings()]


def _prepare(connection: Any, _record: Any) -> None:
    connection.isolation_level = None  # the driver's own BEGIN would leave a migration outside the transaction
    connection.execute("PRAGMA foreign_keys = ON")


def _upgrade(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
    command.upgrade(config, "head")


def _write_rows(connection: Connection, changes: RowChanges) -> None:
    for name, rows in changes.items():
        table = records.INPUTS[name]
        names = table.columns.keys()
        if gone := [{"gone": row_id} for row_id, row in rows.items() if row is None]:
            connection.execute(delete(table).where(table.c.id == bindparam("gone")), gone)
        kept = [row for row in rows.values() if row is not None]
        values = [{column: row.get(column) for column in names} for row in kept]
        for value, row in zip(values, kept, strict=True) if "shares" in names else ():
            value["shares"] = {key: cell for key, cell in row.items() if key.startswith(_SHARES)} or None
        if values:
            connection.execute(insert(table).prefix_with("OR REPLACE"), values)
