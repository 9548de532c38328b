"""`sparewell import`."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.cli.common import add_project, given, print_json, print_warnings, terminal_control
from app.common.collector import collector_paused
from app.common.i18n import N_, _, ngettext
from app.common.problems import InputError, Problem
from app.importing.mapping.choices import NOT_USED, Choices, SheetChoices
from app.tables.schema import EQUIPMENT, PARTS, PER_ECHELON, TABLES

if TYPE_CHECKING:
    from app.importing.mapping.sources import Source
    from app.importing.preview import Preview

_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_PAIRS = (
    ("--map", "HEADING=COLUMN", N_("what a column holds; with nothing after =, it is left out")),
    ("--unit", "HEADING=UNIT", N_("the unit of a column, such as months or thousands")),
    ("--set", "COLUMN=VALUE", N_("one value for all rows that have none")),
    ("--cell", "CELL=VALUE", N_("read this in place of a cell, as in H55=1200")),
)
_SWITCHES = (
    ("--replace", N_("first empty the tables being read")),
    ("--keep-filled", N_("let a blank cell keep the stored value")),
    ("--skip-refused", N_("import the other rows although some are refused")),
    ("--blank-refused", N_("leave the cells that cannot be read blank, to fill in later")),
    ("--dry-run", N_("say what would change, and change nothing")),
)
_ANSWERS = (
    ("tree", ("top-down", "bottom-up", "lcns", "none"), N_("how a breakdown shows which part is inside which")),
    ("quantities", ("per-assembly", "per-end-item"), N_("what the quantities of a breakdown count")),
    ("missing", ("keep", "remove"), N_("what becomes of stored lines that a revised list no longer has")),
    ("dates", ("day-first", "month-first", "year-first"), N_("how a date such as 03/04/24 is written")),
    ("overlap", ("replace", "add"), N_("what a log does to months that are stored already")),
    ("earlier", ("leave-out", "keep"), N_("what becomes of demand from before the history's first month")),
    ("undated", ("follow", "numbered", "restart"), N_("where columns such as M13 or Jul go in the stored history")),
    ("negatives", ("returns", "issues"), N_("what the negative quantities of a log are")),
    ("repeats", ("add", "once"), N_("whether rows of stock or deployments with one key are added up")),
    ("prices", ("by-row",), N_("let each row's currency hold over that of the price's heading")),
    ("first-fielding", ("file", "project"), N_("whose first fielding date holds, where they differ")),
)
_OPENING_SHARE = 0.3  # of the progress shown, for reading the file


def configure(parser: ArgumentParser) -> None:
    add_project(parser)
    add = parser.add_argument
    add("source", type=Path, metavar="SOURCE", help=_("a file, or a folder of tables"))
    add("--table", choices=list(TABLES), metavar="T", help=_("the table to fill, such as parts"))
    add("--equipment", metavar="CODE", help=_("the equipment of rows that name none; it is added if need be"))
    add("--sheet", action="append", default=[], metavar="NAME", help=_("the sheet to read"))
    add("--header-row", type=_row_number, metavar="N", help=_("the row that holds the headings"))
    for flag, form, text in _PAIRS:
        add(flag, type=_pair, action="append", default=[], metavar=form, help=_(text))
    for flag, text in _SWITCHES:
        add(flag, action="store_true", help=_(text))
    add(
        "--refused",
        type=Path,
        metavar="FILE",
        help=_("save the refused rows, with reasons, as .xlsx or .csv"),
    )
    add("--match", choices=["update", "add"], help=_("whether a list without LCNs updates parts by NSN, or adds them"))
    add("--decimal", choices=list(_MARKS), metavar="{point,comma}", help=_("the decimal mark"))
    add("--shares", choices=["percent", "fraction"], help=_("whether shares are written as 85 or as 0.85"))
    add("--blank", action="append", default=[], metavar="WORD", help=_("a word that means a blank, such as N/A"))
    add("--currency", type=_currency, metavar="CODE", help=_("the currency of all prices, such as USD"))
    add("--unmarked", type=_currency, metavar="CODE", help=_("the currency of prices with no sign, among others"))
    for topic, values, text in _ANSWERS:
        add(f"--{topic}", dest=topic, choices=values, help=_(text))
    add("--encoding", metavar="NAME", help=_("the encoding of a text file, such as cp949"))
    add(
        "--degraded",
        default=str(Choices.degraded),
        metavar="C",
        help=_("the criticality of essentiality code 7 (default: 0.5)"),
    )


def run(args: Namespace) -> None:
    from app.importing.job import commit, prepare, settings_after, settings_of
    from app.importing.mapping.sources import read_source
    from app.projects.project import Project
    from app.tables.defaults import new_tables

    control = terminal_control()
    choices = _choices(args)
    with collector_paused(), ExitStack() as stack:
        source = read_source(args.source, args.encoding, control.part(0, _OPENING_SHARE))
        project = None
        if args.project.exists():
            project = stack.enter_context(Project.open(args.project, read_only=args.dry_run))
        tables = project.tables if project else new_tables()
        settings = settings_of(project) if project else {}
        choices = _with_earlier_answers(choices, source, settings)
        preview = prepare(source, tables, settings, choices, control.part(_OPENING_SHARE, 1))
        control.report(1)
        _tell_problems(preview, args)
        if project and not args.dry_run:
            commit(project, preview, skip_refused=True)
        elif not args.dry_run:
            Project.create_file(args.project, preview.tables, settings_after(preview, {})).close()
    _print_outcome(preview, args)


def _print_outcome(preview: "Preview", args: Namespace) -> None:
    if args.json:
        counts = {
            each.table: {"added": each.added, "changed": each.changed, "removed": each.removed}
            for each in preview.counts
        }
        rows = {"refused": preview.refused_rows, "unknown": preview.unknown_rows}
        print_json({"tables": counts, **rows, "imported": not args.dry_run})
    else:
        print("\n".join(preview.summary()))
        if args.dry_run:
            print(_("This was a trial: nothing is changed."))


def _with_earlier_answers(choices: Choices, source: "Source", settings: dict[str, Any]) -> Choices:
    """The project remembers them, and not the PC, so that a script gives the same on any."""
    from app.importing import provenance, saved_mappings

    by_sheet = {}
    imports = provenance.records_in(settings.get(provenance.SETTING))
    for at, answers in saved_mappings.answered_before(source, imports).items():
        unasked = {topic: value for topic, value in answers.items() if topic not in choices.common.answers}
        if unasked:
            by_sheet[at] = SheetChoices(answers=unasked)
            flags = " ".join(f"--{topic} {value}" for topic, value in unasked.items())
            text = _("As for the last list with these headings: {flags}").format(flags=flags)
            print_warnings([Problem(text, blocks=False, place=source.sheets[at].title)])
    return replace(choices, by_sheet=by_sheet)


def _tell_problems(preview: "Preview", args: Namespace) -> None:
    """Raises InputError if the import cannot go on."""
    from app.importing.refused import save_refused

    print_warnings(preview.problems)
    count = preview.refused_rows
    if (count or preview.unknown_rows) and args.refused:
        if args.refused.resolve() in (args.source.resolve(), args.project.resolve()):
            raise InputError(_("Save the refused rows under a name of their own."))
        save_refused(preview, args.refused)
    if faults := preview.faults(args.skip_refused):
        only_rows = not preview.faults(skip_refused=True)
        text = _("Nothing is imported. Mend the file, or leave the refused rows out (--skip-refused).")
        raise InputError([*faults, Problem(text if only_rows else _("Nothing is imported."))])
    if count:
        text = ngettext("{count:,} refused row is left out.", "{count:,} refused rows are left out.", count)
        refusals = [Problem(each.text, False, each.place, kind=each.kind) for each in preview.refusals]
        print_warnings(refusals, [text.format(count=count)])


def _choices(args: Namespace) -> Choices:
    from app.tables.values import parse_value

    try:
        equipment = parse_value(EQUIPMENT.by_name["code"], args.equipment)
        degraded = parse_value(PARTS.by_name["criticality"], args.degraded)
    except ValueError as error:
        raise InputError(str(error)) from error
    mapping = {heading: _column_name(name) for heading, name in args.map}
    constants = {_column_name(name): value for name, value in args.set}
    topics = [*(topic for topic, _values, _text in _ANSWERS), "unmarked", "shares"]
    answers = given(args, topics)
    if args.decimal:
        answers["decimal"] = "comma" if _MARKS[args.decimal] == "," else "point"
    mends = {_cell_position(name): value for name, value in args.cell}
    return Choices(
        SheetChoices(args.table, args.header_row, mapping, dict(args.unit), constants, answers, mends),
        sheets=tuple(args.sheet),
        equipment=equipment,
        replace=args.replace,
        keep_filled=args.keep_filled,
        match=args.match,
        decimal=_MARKS.get(args.decimal),
        shares=args.shares,
        currency=args.currency,
        blanks=tuple(args.blank),
        degraded=Choices.degraded if degraded is None else degraded,
        blank_refused=args.blank_refused,
    )


def _column_name(word: str) -> str:
    """LCN is lcn. The echelon in RTD_O keeps its case."""
    for kind in PER_ECHELON:
        if word.lower().startswith(kind.name):
            return kind.name + word[len(kind.name) :]
    return NOT_USED if word == "-" else word.lower()


def _cell_position(name: str) -> tuple[int, int]:
    from app.sheets.readers.xlsx_cells import column_index

    found = re.fullmatch(r"([A-Z]{1,3})([1-9][0-9]{0,6})", name.upper())
    if not found:
        raise InputError(_("“{name}” is not the name of a cell. Give one such as H55.").format(name=name))
    return int(found[2]) - 1, column_index(found[1].encode())


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals or not name.strip():
        raise ArgumentTypeError(_("give two words with = between them, such as Cost=unit_price"))
    return " ".join(name.split()), value.strip()


def _row_number(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(_("give a row number, counted from 1"))
    return int(text) - 1


def _currency(text: str) -> str:
    if not (len(text) == 3 and text.isascii() and text.isalpha()):
        raise ArgumentTypeError(_("give a code of three letters, such as USD"))
    return text.upper()
