"""Checks on single cells, keys and references, and the list that all checks write to."""

from app.common.i18n import N_, _
from app.common.problems import LONGEST_QUOTE, Cure, Problem
from app.tables.columns import NUMERIC, Column, Kind, Table
from app.tables.rows import Row, Tables
from app.tables.schema import TABLES, table_of
from app.tables.unread import unread_cells

BLANK = N_("This is blank, and a calculation needs it. Fill it in.")
_LOOP_ROWS_NAMED = 8


class Problems:
    """Collects problems, and names the place of each."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.problems: list[Problem] = []
        self.blocked = False
        self._declared: dict[str, Table] = {}
        self._numbers: dict[str, dict[int, int]] = {}

    def fault(
        self, table: str, row: Row | None, column: str | None, text: str, /, cure: Cure | None = None, **values: object
    ) -> None:
        """`text` is untranslated, and is also the problem's kind."""
        self.add(table, row, column, _(text).format(**values), text, blocks=True, cure=cure)

    def warn(
        self, table: str, row: Row | None, column: str | None, text: str, /, cure: Cure | None = None, **values: object
    ) -> None:
        self.add(table, row, column, _(text).format(**values), text, blocks=False, cure=cure)

    def repeats(self, table: str, row: Row, column: str, first: Row) -> None:
        text = N_("This repeats row {number}. Change or delete one of the two.")
        self.fault(table, row, column, text, number=self.row_number(table, first))

    def add(
        self,
        table: str,
        row: Row | None,
        column: str | None,
        text: str,
        kind: str,
        *,
        blocks: bool,
        cure: Cure | None = None,
    ) -> None:
        self.blocked |= blocks
        if table not in self._declared:
            self._declared[table] = table_of(table, self.tables)
        place = self._place(self._declared[table], row, column)
        row_id = row["id"] if row else None
        self.problems.append(Problem(text, blocks, place, table, row_id, column, f"{table}.{column}.{kind}", cure))

    def row_number(self, table: str, row: Row) -> int:
        if table not in self._numbers:
            self._numbers[table] = {each["id"]: number for number, each in enumerate(self.tables[table], 1)}
        return self._numbers[table][row["id"]]

    def _place(self, table: Table, row: Row | None, column: str | None) -> str:
        words = [_(table.label)]
        if row:
            name = row.get("lcn") or row.get("code") or row.get("site") or row.get("name") or row.get("meter")
            number = _("row {number}").format(number=self.row_number(table.name, row))
            words.append(f"{number} ({name})" if name else number)
        if column:
            words.append(table.by_name[column].title if column in table.by_name else column)
        return ", ".join(words)


def check_cells(name: str, found: Problems) -> None:
    """Blanks that a run needs, ranges, references to other tables, and repeated keys."""
    table = table_of(name, found.tables)
    rows = found.tables[name]
    filled = set().union(*rows)
    for column in table.columns:
        if column.needed:
            for row in rows:
                if column.name not in row:
                    found.fault(name, row, column.name, BLANK)
        if column.name in filled:
            _check_values(name, column, [row for row in rows if column.name in row], found)
    for row, key, typed in unread_cells(rows):
        found.fault(name, row, key, N_("“{text}” cannot be read. Correct it or clear it."), text=typed[:LONGEST_QUOTE])
    _check_keys(table, found)


def _check_values(table: str, column: Column, rows: list[Row], found: Problems) -> None:
    name = column.name
    if column.kind in NUMERIC:
        for row in rows:
            if not column.minimum < row[name] <= column.maximum and (text := column.fault(row[name])):
                found.add(table, row, name, text, "range", blocks=True)
    elif column.kind is Kind.CHOICE:
        choices = dict(column.choices)
        for row in rows:
            if row[name] not in choices:
                text = N_("“{value}” is not one of the choices. Use one of: {choices}.")
                found.fault(table, row, name, text, value=row[name], choices=", ".join(choices))
    elif column.refers:
        codes = {row.get("code") for row in found.tables[column.refers]}
        for row in rows:
            if row[name] not in codes:
                text = N_("“{code}” is not in the {table} table. Correct it, or add it there.")
                found.fault(table, row, name, text, code=row[name], table=_(TABLES[column.refers].label))


def _check_keys(table: Table, found: Problems) -> None:
    rows = found.tables[table.name]
    # The last key column that is always in view; a row that lacks it has been told so.
    shown = [name for name in table.key if not table.by_name[name].optional][-1]
    keys = zip(*([row.get(name, table.by_name[name].default) for row in rows] for name in table.key), strict=True)
    first: dict[tuple[object, ...], Row] = {}
    for key, row in zip(keys, rows, strict=True):
        if first.setdefault(key, row) is not row and table.value(row, shown) is not None:
            found.repeats(table.name, row, shown, first[key])


def check_loops(name: str, column: str, parents: list[int], order: list[int], found: Problems) -> None:
    """Report each loop once, at its first row. `order` is `top_down(parents)`."""
    if len(order) == len(parents):
        return
    rows = found.tables[name]
    label = TABLES[name].key[-1]
    done = set(order)
    for at in range(len(parents)):
        path = []
        while at not in done:
            done.add(at)
            path.append(at)
            at = parents[at]
        if at in path:
            loop = path[path.index(at) :]
            names = " → ".join(str(rows[index].get(label)) for index in [*loop[:_LOOP_ROWS_NAMED], at])
            text = N_("These rows form a loop: {loop}. Give one of them another parent, or none.")
            found.fault(name, rows[min(loop)], column, text, loop=names)
