"""An order's content, in the language in use."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from app.common.i18n import _
from app.reports.document import Cover, Report, Section
from app.reports.itemised import itemised
from app.reports.kinds import KINDS
from app.reports.order import Order
from app.reports.stamp import joined, stamp_of
from app.results import two_buys
from app.runs.run import Run
from solvers.control import Control

_SHORT_FINGERPRINT = 12  # characters: enough to tell runs apart at the foot of a page
_MOST_EQUIPMENT = 3  # named under the title
_LONGEST_NAME = 60
_LONGEST_LABEL = 80


def build(order: Order, control: Control) -> Report:
    body = KINDS[order.kind].body(order.relabelled(), control)
    stamp = stamp_of(order.runs)
    short = joined(run.fingerprint[:_SHORT_FINGERPRINT] for run in order.runs)
    stamp = replace(stamp, model=joined(_(run.model.title) for run in order.runs))
    line = _("Run {run} · {model} · calculated {calculated} · report {date} · Sparewell {version} · inputs {inputs}")
    stamp_line = line.format(**asdict(stamp) | {"inputs": short})
    title = order.settings.title or body.title
    # These marks are on every page, since pages get parted from their cover.
    if KINDS[order.kind].of_one_buy and two_buys.is_partial(order.run):
        title = two_buys.marked(order.run, title)
        stamp_line = f"{two_buys.buy_name(order.run)} · {stamp_line}"
    if order.trial:
        title = _("[TRIAL] {text}").format(text=title)
        stamp_line = _("[TRIAL] {text}").format(text=stamp_line)
    left_out = _("Not attached: {annexes}.").format(annexes=", ".join(body.left_out))
    return Report(
        title=title,
        subject=" · ".join(filter(None, [body.title if order.settings.title else "", *_subject(order.run)])),
        settings=order.settings,
        stamp=[
            (_("Run"), stamp.run),
            (_("Model"), stamp.model),
            (_("Calculated on"), stamp.calculated),
            (_("Report date"), stamp.date),
            (_("Program version"), stamp.version),
            (_("Fingerprint of the inputs"), stamp.inputs),
        ],
        stamp_line=stamp_line,
        cover=_as_staff_write(replace(body.cover, alerts=[*_alerts(order), *body.cover.alerts])),
        body=body.sections,
        annexes=_numbered(body.annexes),
        contents_note=left_out if body.left_out else "",
    )


def _alerts(order: Order) -> list[str]:
    alerts = []
    if order.trial:
        alerts.append(_("This is a trial. The plan for approval is run {run}.").format(run=order.record))
    if order.outdated:
        alerts.append(_("The data has changed since this run. The report shows the run as it was calculated."))
    return alerts


def _as_staff_write(cover: Cover) -> Cover:
    return replace(
        cover,
        decision=itemised(cover.decision),
        points=[replace(point, text=itemised(point.text)) for point in cover.points],
        alerts=[itemised(alert) for alert in cover.alerts],
    )


def _numbered(annexes: Sequence[Sequence[Section]]) -> list[Section]:
    sections = []
    for number, (first, *rest) in enumerate(annexes, 1):
        sections += [replace(first, annex=number), *rest]
    return sections


def _subject(run: Run) -> list[str]:
    names = []
    for row, count in zip(run.snapshot.tables["equipment"], run.snapshot.fleet.systems.tolist(), strict=False):
        name = (row.get("name") or row["code"])[:_LONGEST_NAME]
        names.append(_("{equipment}: {count:,} systems").format(equipment=name, count=count))
    if len(names) > _MOST_EQUIPMENT:
        names[_MOST_EQUIPMENT:] = ["…"]
    return [*names, run.label[:_LONGEST_LABEL]]
