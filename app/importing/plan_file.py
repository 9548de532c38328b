"""A plan from a file in the form of the `stock` table."""

import csv
from pathlib import Path

import numpy as np

from app.data.columns import Table
from app.data.rows import Row
from app.data.schema import STOCK
from app.data.snapshot import Snapshot
from app.data.values import parse_value
from app.problems import InputError
from solvers.fleet import Stock


def clean_rows(path: Path, table: Table) -> list[Row]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [
            {k: v for k, raw in row.items() if (v := parse_value(table.by_name[k], raw)) is not None}
            for row in csv.DictReader(file)
        ]


def read_plan(path: Path, snapshot: Snapshot) -> Stock:
    """Units at each copy of each site, on hand included."""
    stock = np.zeros_like(snapshot.fleet.on_hand)
    try:
        for row in clean_rows(path, STOCK):
            stock[snapshot.stock_reader.cell(row)] += row["quantity"]
    except (LookupError, ValueError, OSError) as error:
        raise InputError(f"{path}: {error.args[-1]}") from error
    return stock
