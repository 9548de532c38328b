"""From an order to a file. All of this may run on a worker."""

import errno
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path

from app.common.files import cannot_write, check_target, replacing
from app.common.i18n import N_, _, speaking
from app.common.problems import InputError, Problem
from app.reports.build import build
from app.reports.evidence import with_evidence
from app.reports.formats import csv_file
from app.reports.kinds import KINDS
from app.reports.lettering import lacking_letters, lettering_warnings
from app.reports.order import Order
from solvers.control import Control

FORMATS = {
    "xlsx": N_("Excel workbook"),
    "pdf": N_("PDF document"),
    "hwpx": N_("Hangul document"),
    "csv": N_("CSV file"),
}
_WRITERS = {"xlsx": "xlsx", "pdf": "pdf", "hwpx": "hwpx_file"}  # in `formats`; their libraries are slow to load

# Shares of the time.
_EVIDENCE = 0.5
_BUILDING = 0.15


@dataclass(frozen=True)
class Paper:
    order: Order  # with the evidence that was found for it
    content: bytes
    warnings: list[Problem]  # for whoever saves it, in the user's language


def make_paper(
    order: Order, suffix: str, control: Control | None = None, encoding: str = "utf-8", *, quick: bool = False
) -> Paper:
    """The content is in the report's language, and a refusal in the user's. `quick` finds no evidence anew."""
    _check(order, suffix, encoding)
    control = control or Control()
    if suffix == "csv":
        with speaking(order.settings.spoken):
            content = csv_file.render(order, control)
        return Paper(order, csv_file.in_cp949(content) if encoding == "cp949" else content, _currency_warnings(order))
    if not quick:
        order = with_evidence(order, control.part(0, _EVIDENCE))
        control = control.part(_EVIDENCE, 1)
    if suffix == "xlsx":  # its formulas rest on the buy list, so a workbook always has that
        order = replace(order, settings=replace(order.settings, annexes=(*order.settings.annexes, "buy-list")))
    writer = import_module(f"app.reports.formats.{_WRITERS[suffix]}")
    with speaking(order.settings.spoken):
        report = build(order, control.part(0, _BUILDING))
        content = writer.render(report, control.part(_BUILDING, 1))
    control.report(1)
    return Paper(order, content, [*_currency_warnings(order), *lettering_warnings(lacking_letters(report, suffix))])


def render(order: Order, suffix: str, control: Control | None = None, encoding: str = "utf-8") -> bytes:
    """The order as it stands."""
    return make_paper(order, suffix, control, encoding, quick=True).content


def save_report(
    order: Order, path: Path, control: Control | None = None, encoding: str = "utf-8", *, quick: bool = False
) -> Paper:
    """The suffix names the format. If it fails or is cancelled, a file that was there stays whole."""
    suffix = path.suffix[1:].lower()
    check_target(path)
    if not path.parent.is_dir():  # said now, and not after the simulation
        raise InputError(cannot_write(path, FileNotFoundError(errno.ENOENT, "")))
    if suffix not in FORMATS:
        text = _("{path} was not saved, because its format is unknown. End the name with one of: {suffixes}.")
        raise InputError(text.format(path=path, suffixes=", ".join("." + each for each in FORMATS)))
    paper = make_paper(order, suffix, control, encoding, quick=quick)
    with replacing(path) as draft:
        draft.write_bytes(paper.content)
    return paper


def _currency_warnings(order: Order) -> list[Problem]:
    label = order.relabelled().run.request.currency
    others = [run.request.currency for run in order.runs if run.request.currency != label]
    if not others:
        return []
    text = _(
        "The amounts were calculated in {currency}. The report only labels them {label}, and converts nothing. "
        "If that is not meant, leave the report's currency blank."
    )
    return [Problem(text.format(currency=others[0], label=label), blocks=False)]


def _check(order: Order, suffix: str, encoding: str) -> None:
    order.settings.check()
    order.relabelled()
    KINDS[order.kind].check(order)
    if encoding != "utf-8" and suffix != "csv":
        raise InputError(_("Only a CSV file has a choice of encoding. Leave that out, or save as .csv."))
