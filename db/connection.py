"""Connections to a project file, and whole copies of one."""

import json
import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sqlalchemy import Connection, Engine, create_engine, event
from sqlalchemy.pool import NullPool

from db import disk
from db.faults import Cause, FileFault, faults_of

UNREADABLE = object()  # stands for broken JSON, so that one bad record does not hide the others
WAIT_SECONDS = 5.0  # for another program's transaction


def connect(path: Path, *, read_only: bool = False, foreign_keys: bool = True) -> sqlite3.Connection:
    """Never creates the file. A reader still opens it for writing if it may, to undo a write that was cut off."""
    address = "file:///" + quote(os.fsencode(path.absolute().as_posix().removeprefix("/")), safe="/:")
    # No isolation level: the driver's own BEGIN would leave a migration outside the transaction.
    connection = sqlite3.connect(f"{address}?mode=rw", timeout=WAIT_SECONDS, isolation_level=None, uri=True)
    pragmas = {
        "trusted_schema": False,
        "ignore_check_constraints": True,
        "cell_size_check": True,
        "foreign_keys": foreign_keys,
        "query_only": read_only,
    }
    try:
        for name, value in pragmas.items():
            connection.execute(f"PRAGMA {name} = {value:d}")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def engine_for(path: Path, *, read_only: bool = False, foreign_keys: bool = True) -> Engine:
    """Holds the file open only during a transaction."""
    engine = create_engine(
        "sqlite://",
        creator=lambda: connect(path, read_only=read_only, foreign_keys=foreign_keys),
        poolclass=NullPool,
        json_deserializer=from_json,
    )
    event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))
    return engine


def forgive_broken_text(connection: Connection) -> None:
    """For the rest of this transaction, one damaged text does not fail a whole query."""
    driver: Any = connection.connection.dbapi_connection
    driver.text_factory = lambda text: text.decode(errors="replace")


@contextmanager
def drafting(target: Path, draft: Path | None = None, like: Path | None = None) -> Iterator[Path]:
    """Yields an empty file to fill, which then becomes `target` in one step. The caller holds the lock.

    The draft's name is fixed, so that the next attempt clears away what a killed one left.
    It takes the permissions of `like`, or else those of the file that it replaces.
    """
    target = target.resolve()
    draft = draft or target.with_name(f".{target.name}.draft")
    try:
        for left in (draft, _journal(draft)):
            disk.discard(left)
        draft.write_bytes(b"")
        with suppress(OSError):
            shutil.copymode(like or target, draft)
        yield draft
        disk.flush(draft)
        _settle(target)
        try:
            disk.move(draft, target)
        except PermissionError as error:  # the draft could be written, so the folder is not at fault
            raise FileFault(Cause.HELD, target) from error
    except FileFault as fault:
        raise FileFault(fault.cause, target if fault.path == draft else fault.path, fault.detail) from fault
    finally:
        for left in (draft, _journal(draft)):
            disk.discard(left)


def copy_into(source: Path, draft: Path) -> None:
    """One committed state of `source`, even while another program writes to it."""
    with closing(connect(source, read_only=True)) as reading, closing(connect(draft)) as writing:
        with faults_of(source):
            reading.execute("BEGIN")
            reading.execute("SELECT count(*) FROM sqlite_master").fetchall()  # takes the read lock, or gives up
        with faults_of(draft):
            writing.execute("PRAGMA journal_mode = OFF")
            reading.backup(writing)


def _settle(target: Path) -> None:
    """A journal left by the old file would be played back into the new one."""
    if _journal(target).exists():
        try:
            with faults_of(target), closing(connect(target)) as connection:
                connection.execute("SELECT count(*) FROM sqlite_master").fetchall()
        except FileFault as fault:
            if fault.cause is Cause.IN_USE:
                raise
        disk.patiently(lambda: _journal(target).unlink(missing_ok=True))


def _journal(path: Path) -> Path:
    return path.with_name(f"{path.name}-journal")


def from_json(text: Any) -> Any:
    try:
        return text if isinstance(text, int | float) else json.loads(text)  # SQLite hands a bare number back as one
    except (TypeError, ValueError, RecursionError):
        return UNREADABLE
