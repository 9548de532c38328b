"""Blocks of cells as spreadsheets put them on the clipboard."""

import html
import re
from collections.abc import Sequence

Block = list[list[str]]

# Not the csv module: Excel copies a cell such as "A" frame as it is, and those quotes must stay.
_CELL = re.compile(r'(?:"((?:[^"]|"")*+)"(?=\t|\n|\Z)|([^\t\n]*))(\t|\n|\Z)')
_NEEDS_QUOTES = re.compile(r'[\t\n\r]|\A"')


def read_block(text: str) -> Block:
    """Every line comes back as wide as the widest."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\0").removesuffix("\n")
    lines = _quoted_lines(text) if '"' in text else [line.split("\t") for line in text.split("\n")]
    width = max(map(len, lines))
    return [line + [""] * (width - len(line)) for line in lines]


def _quoted_lines(text: str) -> Block:
    lines: Block = [[]]
    for match in _CELL.finditer(text):
        quoted, plain, end = match.groups()
        lines[-1].append(plain if quoted is None else quoted.replace('""', '"'))
        if not end:
            break
        if end == "\n":
            lines.append([])
    return lines


def block_text(block: Block) -> str:
    def quoted(cell: str) -> str:
        return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell

    return "".join("\t".join(map(quoted, line)) + "\n" for line in block)


def block_html(block: Block, is_number: Sequence[bool]) -> str:
    """The form that a spreadsheet prefers. Unless marked as text, 007E3 would arrive as 7000, =A1 as a formula."""
    opening = ["<td>" if number else '<td class="t" sdnum="1033;0;@">' for number in is_number]
    lines = (
        "<tr>" + "".join(f"{tag}{html.escape(cell)}</td>" for tag, cell in zip(opening, line, strict=True)) + "</tr>"
        for line in block
    )
    head = '<meta charset="utf-8"><style>.t {mso-number-format:"\\@";}</style>'
    return f"<html><head>{head}</head><body><table>{''.join(lines)}</table></body></html>"
