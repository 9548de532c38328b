"""`sparewell fit`."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from app.cli.common import add_project, print_json, print_warnings, terminal_control
from app.cli.tables import print_listing
from app.common.i18n import _
from app.common.problems import InputError

if TYPE_CHECKING:
    from app.demand.rates import Learned
    from app.projects.project import Project

_MOST_LISTED = 30


def configure(parser: ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("--months", type=int, metavar="N", help=_("learn from the first N months of the history"))
    parser.add_argument("--listed-only", action="store_true", help=_("leave out parts that are not in the history"))
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--apply", action="store_true", help=_("write the learned figures into the part list"))
    what.add_argument("--apply-differing", action="store_true", help=_("the same, for parts that really differ"))
    what.add_argument("--back-test", action="store_true", help=_("buy on the early months, and replay the rest"))
    parser.add_argument("--budget", type=float, metavar="B", help=_("what the back-test may spend"))


def run(args: Namespace) -> None:
    from app.demand.span import start_warnings
    from app.projects.project import Project

    if args.budget is not None and not args.back_test:
        raise InputError(_("--budget is for the back-test. Add --back-test, or leave it out."))
    with Project.open(args.project, read_only=not (args.apply or args.apply_differing)) as project:
        print_warnings(start_warnings(project))
        if args.back_test:
            _back_test(project, args)
        else:
            _fit(project, args)


def _fit(project: "Project", args: Namespace) -> None:
    from app.demand import predictions, rates, wording

    known = project.setting(predictions.SETTING)
    control = terminal_control()
    learning = rates.learn(project.tables, known, args.months, listed_only=args.listed_only, control=control)
    chosen = [each for each in learning.lines if args.apply or (args.apply_differing and each.differs)]
    change = rates.change_for(learning, chosen)
    surprise = rates.measure_surprise(learning, control) if chosen else None
    rates.apply_change(project, change, surprise)
    print_warnings(learning.warnings)
    if args.json:
        parts = [_as_json(each) for each in learning.lines]
        print_json(
            {"months": learning.months, "half_life": learning.half_life, "applied": len(change.edits), "parts": parts}
        )
        return
    print(wording.sentence(learning))
    shown = wording.by_importance(learning)[:_MOST_LISTED]
    listing = wording.listing(shown, with_equipment=len(project.tables["equipment"]) > 1)
    print_listing(listing)
    if len(shown) < len(learning.lines):
        print(_("--json lists all {count:,} parts.").format(count=len(learning.lines)))
    if args.apply or args.apply_differing:
        print(_("Parts changed: {count:,}.").format(count=len(change.edits)))
    else:
        print(_("Nothing was changed. Add --apply to use these rates."))


def _as_json(line: "Learned") -> dict[str, Any]:
    return {
        "equipment": line.row["equipment"],
        "lcn": line.row["lcn"],
        **{name: getattr(line, name) for name in ("units", "expected", "predicted", "observed", "low", "high")},
        "differs": line.differs,
        "failures_per_million_hours": line.rate,
        "mtbf_hours": 1e6 / line.rate,
        "demand_vmr": line.demand_vmr,
        "rate_cv": line.rate_cv,
    }


def _back_test(project: "Project", args: Namespace) -> None:
    from app.common.formatting import Unit
    from app.demand import predictions, wording
    from app.demand.back_test import back_test

    known = project.setting(predictions.SETTING)
    control = terminal_control()
    test = back_test(project.tables, known, args.months, args.budget, listed_only=args.listed_only, control=control)
    if args.json:
        print_json(asdict(test))
        return
    finding = wording.back_test_finding(test, Unit(project.currency))
    print(finding.sentence, *finding.notes, sep="\n")
    print_listing(finding.listings[0])
