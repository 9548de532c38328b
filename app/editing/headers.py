"""Telling a pasted row of headings from a row of data."""

import re

from app.data.columns import Column, Table
from app.editing.blocks import Block
from app.i18n import LANGUAGES, speaking


def header_columns(table: Table, block: Block) -> list[Column | None] | None:
    """The column of each heading, if the first line is headings."""
    known: dict[str, Column] = {}
    for column in table.columns:
        for code in LANGUAGES:
            with speaking(code):
                known.setdefault(_plain(column.title), column)
        known.setdefault(_plain(column.name), column)
    found = [known.pop(_plain(text), None) for text in block[0]]
    matched, filled = sum(map(bool, found)), sum(bool(text.strip()) for text in block[0])
    return found if len(block) > 1 and matched * 2 > filled else None


def _plain(text: str) -> str:
    return re.sub(r"[\W_]", "", text).casefold()
