"""`sparewell import`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from app.cli.common import add_project


def configure(parser: ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("source", type=Path, metavar="SOURCE")


def run(args: Namespace) -> None:
    from app.data.defaults import new_tables
    from app.data.rows import Row
    from app.data.schema import TABLES, table_of
    from app.importing.plan_file import clean_rows
    from app.project import Project

    given: dict[str, list[Row]] = {}
    for name in TABLES:
        if (path := args.source / f"{name}.csv").exists():
            given[name] = clean_rows(path, table_of(name, new_tables(**given)))
    Project.create(args.project, new_tables(**given)).close()
