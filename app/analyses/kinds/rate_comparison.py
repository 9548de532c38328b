"""The run's failure rates beside another set, and what the difference does to the plan."""

from dataclasses import replace

from app.analyses.declaration import Analysis, Figures, Job, Stored, has_parts
from app.analyses.kinds.run_comparison import other_runs, run_name
from app.analyses.parameters import Parameter, Values
from app.analyses.points import Outcome, point_of, run_points
from app.analyses.rate_sources import SOURCES, other_rates
from app.analyses.rates import with_rates
from app.analyses.wording import Name, availability, fault_text, line_name, name_text, part_listing, tidy
from app.checks.snapshot import Snapshot
from app.common.content import Cell, Chart, Field, Finding, Listing, Series
from app.common.formatting import percent
from app.common.i18n import N_, _, ngettext
from app.models.wording import first_names
from solvers.control import Control

_SAME = 0.005  # rates come rounded


def compute(job: Job, control: Control) -> Figures:
    run = job.run
    given, unmatched = other_rates(job, control.part(0, 0.2))
    other = replace(point_of(run), tables=with_rates(run.snapshot, given), with_snapshot=True)
    now, then = run_points([point_of(run), other], control.part(0.2, 1))
    lines = _lines(run.snapshot, now, then) if then.snapshot else []
    return {"now": now.figures(), "then": then.figures(), "lines": lines, "given": len(given), "unmatched": unmatched}


def _lines(snapshot: Snapshot, now: Outcome, then: Outcome) -> list[Figures]:
    """Rates are failures of one unit in a million hours. A pooled item's stock stands on its first line."""
    fleet = snapshot.fleet
    rates = zip(snapshot.rates, (then.snapshot or snapshot).rates, strict=True)
    bought = [
        fleet.with_arrivals(each.best.arrivals).bought(each.best.stock).tolist() if each.best else None
        for each in (now, then)
    ]
    lines = []
    for at, (part, pair) in enumerate(zip(fleet.parts, rates, strict=True)):
        first = fleet.items[part.item].part == at
        lines.append(
            {
                "name": line_name(snapshot, at),
                "rates": [rate / (part.installed or 1) * 1e6 for rate in pair],
                "units": [units[part.item] if units and first else None for units in bought],
                "price": fleet.items[part.item].unit_cost,
            }
        )
    return lines


def _subject(values: Values) -> str:
    return values.get("file") or (run_name(values["run"]) if "run" in values else _(SOURCES["field"]))


def _differs(line: Figures) -> bool:
    now, then = line["rates"]
    return bool(abs(then - now) > _SAME * now)


def _cost_gap(line: Figures) -> float | None:
    now, then = line["units"]
    return None if None in (now, then) else float((then - now) * line["price"])


def findings(study: Stored) -> list[Finding]:
    return [_effect(study), _differences(study)]


def _effect(study: Stored) -> Finding:
    now = study.result["now"]
    then = study.result["then"]
    short = study.unit.short
    sentences = []
    if then["kept"] is not None:
        text = _("At the other rates this plan gives {then}, against {now} at its own.")
        sentences.append(text.format(then=percent(then["kept"]), now=percent(now["kept"])))
    if fault := then["fault"] or now["fault"]:
        sentences.append(_("{case}: {reason}.").format(case=_("Best plan"), reason=fault_text(fault, study.unit)))
    else:
        text = _("The best plan for them costs {cost} and gives {availability}; the cost now is {base}.")
        figures = {"cost": short(then["cost"]), "availability": percent(then["availability"])}
        sentences.append(text.format(**figures, base=short(now["cost"])))
    fields = [Field(_("Failure rates")), study.cost(_("Best plan")), availability(_("Best plan"))]
    fields += [Field(_("To buy"), "integer"), availability(_("This plan, left as it is"))]
    rows: list[list[Cell]] = []
    for at, (name, side) in enumerate(((_("Those of this run"), now), (_subject(study.values), then))):
        units = None if side["fault"] else sum(line["units"][at] or 0 for line in study.result["lines"])
        rows.append([name, side["cost"], side["availability"], units, side["kept"]])
    moved = sorted(filter(_cost_gap, study.result["lines"]), key=lambda line: -abs(_cost_gap(line) or 0))
    bars = Series(_("Change in cost"), [name_text(e["name"]) for e in moved], [_cost_gap(e) for e in moved], "bars")
    y = study.cost(_("Change in cost"))
    chart = Chart(_("Where the cost changes"), Field(_("Part")), y, [bars], horizontal=True)
    listing = tidy(Listing(_("Both sets of rates"), fields, rows))
    return Finding(_("What the other rates do"), " ".join(sentences), [chart], [listing])


def _differences(study: Stored) -> Finding:
    lines = study.result["lines"]
    different = [line for line in lines if _differs(line)]
    higher = sum(line["rates"][1] > line["rates"][0] for line in different)
    text = _("Of {count:,} parts, the other rate is higher for {higher:,} and lower for {lower:,}.")
    sentence = text.format(count=len(lines), higher=higher, lower=len(different) - higher)
    own = Field(_("Own rate (per million hours)"), "number")
    other = Field(_("Other rate (per million hours)"), "number")
    rates = [rate for line in lines for rate in line["rates"] if rate > 0]
    span = [min(rates, default=1), max(rates, default=1)]
    x, y = ([line["rates"][at] for line in lines] for at in (0, 1))
    series = [
        Series(_("Parts"), x, y, "points", names=[name_text(line["name"]) for line in lines]),
        Series(_("Equal rates"), span, span, "reference"),
    ]
    chart = Chart(
        _("Parts above the line fail more often at the other rates"), own, other, series, log_x=True, log_y=True
    )
    fields = [own, other, Field(_("Multiple"), "number"), Field(_("To buy now"), "integer")]
    fields += [Field(_("To buy then"), "integer"), study.cost(_("Change in cost"))]
    shown = sorted((e for e in lines if _differs(e) or _cost_gap(e)), key=lambda line: -abs(_cost_gap(line) or 0))
    rows: list[tuple[Name, list[Cell]]] = [
        (e["name"], [*e["rates"], e["rates"][1] / e["rates"][0] if e["rates"][0] else None, *e["units"], _cost_gap(e)])
        for e in shown
    ]
    notes = []
    if study.result["given"] < len(lines):
        notes.append(_("A part with no other rate keeps its own, or follows its assembly and the parts that it holds."))
    if unmatched := study.result["unmatched"]:
        text = ngettext(
            "{count:,} rate matches no part of this run, and was left out: {names}",
            "{count:,} rates match no part of this run, and were left out: {names}",
            len(unmatched),
        )
        notes.append(text.format(count=len(unmatched), names=first_names(unmatched)))
    listing = part_listing(_("Parts whose rate or stock differs"), fields, rows)
    return Finding(_("Which parts differ"), sentence, [chart], [listing], notes)


ANALYSIS = Analysis(
    kind="rates",
    title=N_("Comparison of failure rates"),
    question=N_("What if the field's failure rates are the true ones?"),
    answer=N_("Stock, cost and availability at the rates of the demand history, a file or another run."),
    parameters=(
        Parameter(
            "source",
            "choice",
            N_("Compare with"),
            N_("Where the other rates come from, such as the demand history on the Parts page."),
            "field",
            choices=lambda _context, _values: [(code, _(label)) for code, label in SOURCES.items()],
        ),
        Parameter(
            "file",
            "file",
            N_("List of rates"),
            N_("An Excel or CSV file with a column for the LCN or NSN, and one for the MTBF or the failure rate."),
            only_if=("source", "file"),
        ),
        Parameter(
            "run",
            "choice",
            N_("Other run"),
            N_("The run whose rates to take, such as one from before an import."),
            choices=other_runs,
            only_if=("source", "run"),
            holds="runs",
        ),
    ),
    needs=has_parts,
    solves_again=True,
    compute=compute,
    findings=findings,
    subject=_subject,
)
