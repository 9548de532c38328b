"""Giving each line of a part list its assembly, by whatever the list shows of its tree."""

from collections.abc import Callable, Iterator
from typing import Any

from app.checks.part_tree import MOST_INDENTURES
from app.common.i18n import N_, _
from app.importing.mapping.header import cell_text
from app.importing.mapping.questions import answer
from app.importing.merging.draft import StagedTables
from app.importing.merging.lcn_tree import infer_parents, parents_by_padding
from app.importing.parsing.levels import Outline, Parents, find_outline, has_levels
from app.importing.parsing.records import Reading, Record
from app.sheets.sheet import MOST_ROWS
from app.tables.codes import niin

_PARENT = "parent_lcn"


def link_lines(reading: Reading, draft: StagedTables, keyed: bool) -> None:
    """Sets the `parent` of records, or their parent's LCN where that is what the list gives."""
    if any(record.cells.get(_PARENT) for record in reading.records):
        _link_by_reference(reading, draft, keyed)
        return
    chosen = reading.layout.choices.answers.get("tree")
    has_column = _PARENT in reading.fields
    if has_column and reading.fields[_PARENT].heading == _PARENT and not has_levels(reading):
        return  # an export, whose blank parents are meant
    outline = None if chosen in ("none", "lcns") else find_outline(reading)
    by_lcn = _parents_by_lcn(reading, draft) if keyed and chosen != "none" and not has_column else {}
    if outline and by_lcn and not chosen:
        if outline.is_stated and not _agree(reading, outline, by_lcn):
            _ask_which_tree(reading, outline)
        else:
            outline = None
    elif outline and outline.odd_row is not None and not chosen:
        _ask_whether_tree(reading, outline)
    if outline:
        _link_by_outline(reading, outline, upward=chosen == "bottom-up" or not chosen)
    elif by_lcn:
        _link_by_lcn(reading, draft, by_lcn)


def _parents_by_lcn(reading: Reading, draft: StagedTables) -> dict[tuple[Any, str], str]:
    """By equipment and LCN. Refused lines count, or their children would move up unseen."""
    lcns: dict[str | None, set[str]] = {}
    for record in reading.records:
        if record.cells["lcn"]:
            lcns.setdefault(record.cells.get("equipment"), set()).add(record.cells["lcn"])
    listed = {owner: set(known) for owner, known in lcns.items()}
    for row in draft.tables["parts"]:
        if "lcn" in row and row.get("equipment") in lcns:
            lcns[row.get("equipment")].add(row["lcn"])
    return {
        (owner, lcn): parent
        for owner, known in lcns.items()
        for lcn, parent in infer_parents(known | listed.get(None, set())).items()
        if lcn in listed[owner]
    }


def _agree(reading: Reading, outline: Outline, by_lcn: dict[tuple[Any, str], str]) -> bool:
    """Whether each line is as deep by its LCN as by its level. The rows may be in any order."""
    listed = {record.line for record in reading.records}

    def depth(key: tuple[Any, str]) -> int:
        steps = 0
        while (key := (key[0], by_lcn.get(key, ""))) in listed:
            steps += 1
        return steps

    if outline.levels is None:
        lcns = {record.row: record.cells["lcn"] for record in reading.records}
        stated = {row: lcns[parent] for row, parent in outline.parents.items() if parent is not None}
        return all(
            stated.get(each.row) == by_lcn.get(each.line)
            for each in reading.records
            if each.row in stated or depth(each.line)
        )
    rank = {level: at for at, level in enumerate(sorted(set(outline.levels.values())))}
    levelled = [record for record in reading.records if record.row in outline.levels]
    return all(depth(record.line) == rank[outline.levels[record.row]] for record in levelled)


def _ask_which_tree(reading: Reading, outline: Outline) -> None:
    prompt = _("The LCNs show another tree than {source}. Which is right?").format(source=outline.source)
    direction = "bottom-up" if outline.upward else "top-down"
    answers = [
        answer("tree", direction, _("That of {source}").format(source=outline.source)),
        answer("tree", "lcns", _("That of the LCNs")),
    ]
    reading.ask(None, None, prompt, answers)


def _ask_whether_tree(reading: Reading, outline: Outline) -> None:
    prompt = _("By {source} this list may be a breakdown, but this row leaves a doubt. How is it to be read?")
    answers = [
        answer("tree", "top-down", _("Each assembly is above its parts")),
        answer("tree", "none", _("No part is inside another")),
    ]
    if outline.upward:
        answers.insert(0, answer("tree", "bottom-up", _("Each assembly is below its parts")))
    reading.ask(outline.odd_row, None, prompt.format(source=outline.source), answers)


def _link_by_outline(reading: Reading, outline: Outline, upward: bool) -> None:
    parents: Parents = outline.upward if upward and outline.upward else outline.parents
    records = {record.row: record for record in reading.records}
    for record in reading.records:
        above = parents.get(record.row)
        while above is not None and above not in records:  # a caption, which is no line
            above = parents[above]
        record.parent = None if above is None else records[above]
        if outline.names and record.row in outline.names:
            record.cells["name"] = outline.names[record.row] or None
    for row, (each, text) in sorted(reading.unplaced.items()):
        reading.refuse_as(row, each, text, "level")
    _tell(reading, outline.source)


def _tell(reading: Reading, source: str) -> None:
    reading.is_breakdown = True
    count = sum(record.parent is not None for record in reading.records)
    text = N_(
        "The tree is read from {source}. Lines inside others: {count:,}. A flat list can be chosen (--tree none)."
    )
    reading.alert(None, None, text, source=source, count=count)


def _link_by_lcn(reading: Reading, draft: StagedTables, by_lcn: dict[tuple[Any, str], str]) -> None:
    """New lines only: a stored line keeps its place."""
    stored = {(row.get("equipment"), row.get("lcn")) for row in draft.tables["parts"]}
    children = [record for record in reading.records if record.line in by_lcn and record.line not in stored]
    for record in children:
        record.cells.setdefault(_PARENT, by_lcn[record.line])
    if not children:
        return
    reading.is_padded = bool(parents_by_padding({*by_lcn.values(), *(lcn for _owner, lcn in by_lcn)}))
    text = N_("The list has no parent column, so parents are read from the LCNs: {lcn} is in {parent}.")
    reading.alert(None, None, text, lcn=children[0].cells["lcn"], parent=children[0].cells[_PARENT])


def _link_by_reference(reading: Reading, draft: StagedTables, keyed: bool) -> None:
    """The parent's column may hold its LCN, its part number, its NSN, its name, or the list's own line number."""
    each = reading.fields.get(_PARENT)
    if each is None or (keyed and "lcn" in each.heading.casefold()):
        return
    lcns = {row.get("lcn") for row in draft.tables["parts"]} | {record.cells.get("lcn") for record in reading.records}
    children = [record for record in reading.records if record.cells[_PARENT] and record.cells[_PARENT] not in lcns]
    if not children:
        return
    name, identity, of_reference = max(_identities(reading), key=lambda way: _matches(reading, draft, children, *way))
    lines: dict[tuple[Any, Any], list[Record]] = {}
    for record in reading.records:
        lines.setdefault((record.cells.get("equipment"), identity(record)), []).append(record)
    stored = {
        (row.get("equipment"), of_reference(row[name])): row for row in draft.tables["parts"][::-1] if name in row
    }
    unknown = []
    for record in children:
        reference = record.cells.get("equipment"), of_reference(record.cells[_PARENT])
        found = [line for line in lines.get(reference, ()) if line is not record] if reference[1] else []
        if found:
            record.parent = next((line for line in reversed(found) if line.row < record.row), found[0])
            del record.cells[_PARENT]
        elif reference in stored:
            record.cells[_PARENT] = stored[reference].get("lcn")
        elif reference[1] and reference[1] == identity(record):  # as some lists mark the top
            record.cells[_PARENT] = None
        else:
            unknown.append(record)
    _take_end_item(reading, unknown)
    if len(unknown) < len(children):
        if not keyed and not reading.fields.get("quantity", each).per_end_item:
            _fill_repeated_assemblies(reading, lines)
        _tell(reading, _("the column “{heading}”").format(heading=each.label))


_Way = tuple[str, Callable[[Record], Any], Callable[[Any], Any]]


def _identities(reading: Reading) -> Iterator[_Way]:
    """Each way to name a line: the stored column, what a record is called, and what a reference calls for."""

    def folded(text: Any) -> Any:
        return text.casefold() if text else None

    yield "part_number", lambda record: folded(record.cells.get("part_number")), folded
    yield "nsn", lambda record: niin(record.cells.get("nsn")), niin
    yield "name", lambda record: folded(record.cells.get("name")), folded
    rows = reading.layout.sheet.rows
    for each in reading.layout.fields:
        if each.target in ("", "item_number"):
            yield "", lambda record, at=each.index: cell_text(rows[record.row][at]), str  # type: ignore[misc]


def _matches(
    reading: Reading,
    draft: StagedTables,
    children: list[Record],
    name: str,
    identity: Callable[[Record], Any],
    of_reference: Callable[[Any], Any],
) -> int:
    called = [identity(record) for record in reading.records]
    if not name and len(set(called)) < len(called):
        return 0
    known = {*called, *(of_reference(row[name]) for row in draft.tables["parts"] if name in row)} - {None}
    return sum(of_reference(record.cells[_PARENT]) in known for record in children)


def _take_end_item(reading: Reading, unknown: list[Record]) -> None:
    """Where every line has a parent, the one that is not in the list is the equipment itself."""
    names = {record.cells[_PARENT] for record in unknown}
    has_top = any(record.parent is None and not record.cells.get(_PARENT) for record in reading.records)
    if len(names) == 1 and not has_top:
        text = N_("“{name}” is not a line of the list, so it is taken for the equipment itself.")
        reading.alert(unknown[0].row, _PARENT, text, name=names.pop())
        for record in unknown:
            record.cells[_PARENT] = None


def _fill_repeated_assemblies(reading: Reading, lines: dict[tuple[Any, Any], list[Record]]) -> None:
    """A list of parents and children gives an assembly's parts once, though it is installed in several places."""
    children: dict[Record, list[Record]] = {}
    for record in reading.records:
        if record.parent:
            children.setdefault(record.parent, []).append(record)
    models: dict[Record, Record] = {}
    for (_equipment, identity), alike in lines.items():
        if identity and (model := next((line for line in alike if line in children), None)):
            models |= {line: model for line in alike if line not in children}
    waiting = [(line, model, 1) for line, model in models.items()]
    if waiting:
        text = N_("This assembly is also in row {number}, so it gets the parts that are listed for that one.")
        reading.alert(waiting[0][0].row, None, text, number=waiting[0][1].row + 1)
    while waiting:
        line, model, depth = waiting.pop()
        if depth > MOST_INDENTURES or len(reading.records) > MOST_ROWS:
            text = N_("This assembly lies inside itself, or has too many parts. Check the parents above it.")
            reading.stop(line.row, _PARENT, text)
            return
        for child in children.get(model, ()):
            reading.records.append(Record(child.row, dict(child.cells), parent=line, currency=child.currency))
            waiting.append((reading.records[-1], models.get(child, child), depth + 1))


def name_parents(reading: Reading, draft: StagedTables) -> None:
    """Once all lines have LCNs. The top of a partial breakdown stays in the stored assembly that holds it."""
    if not reading.is_breakdown:
        return
    listed = {record.line for record in reading.records}
    stored = {(row.get("equipment"), row.get("lcn")): row.get(_PARENT) for row in draft.tables["parts"]}
    for record in reading.records:
        if record.parent and not record.parent.cells["lcn"]:
            text = N_("Its assembly, in row {number}, has no LCN. Give that one an LCN.")
            reading.refuse(record.row, None, text, number=record.parent.row + 1)
        elif record.parent:
            record.cells[_PARENT] = record.parent.cells["lcn"]
        elif not record.cells.get(_PARENT):
            holder = stored.get(record.line)
            record.cells[_PARENT] = None if (record.cells.get("equipment"), holder) in listed else holder
