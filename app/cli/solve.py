"""`sparewell solve`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import TYPE_CHECKING

from app.cli.common import add_goal, add_model, add_project, print_json, print_warnings, request_of, terminal_control
from app.common.i18n import _

if TYPE_CHECKING:
    from app.runs.run import Run
    from solvers.plan import Goal


def configure(parser: ArgumentParser) -> None:
    add_project(parser)
    add_goal(parser)
    parser.add_argument(
        "--verified", action="store_true", help=_("simulate the plan, and tune it until it meets the targets there")
    )
    add = parser.add_argument_group(_("two buys")).add_argument
    add("--first-share", type=float, metavar="S", help=_("the first buy's share of the budget; default: 0.8"))
    add("--review-month", type=float, metavar="M", help=_("the month of the second buy; default: 12"))
    add("--from-month", type=float, metavar="M", help=_("a later buy in this month, on top of the stock held then"))
    add_model(parser)


def run(args: Namespace) -> None:
    from app import runs, simulation
    from app.projects.project import Project
    from app.runs import store

    with Project.open(args.project) as project:
        request = request_of(args, project)
        request = replace(request, goal=_with_two_buys(request.goal, args))
        solved = simulation.solve(runs.snapshot_for(project.tables, request), request, terminal_control())
        print_run(store.save_run(project, solved), as_json=args.json)


def _with_two_buys(goal: "Goal", args: Namespace) -> "Goal":
    """Either flag of the first buy asks for it, with the other at its usual value."""
    from solvers.plan import USUAL_FIRST_SHARE, USUAL_REVIEW_MONTH

    goal = replace(goal, from_month=args.from_month)
    if args.first_share is None and args.review_month is None:
        return goal
    return replace(
        goal,
        first_share=USUAL_FIRST_SHARE if args.first_share is None else args.first_share,
        review_month=USUAL_REVIEW_MONTH if args.review_month is None else args.review_month,
    )


def print_run(stored: "Run", *, as_json: bool) -> None:
    from app import simulation
    from app.results.json_keys import run_json
    from app.results.shops import overloads
    from app.results.summary import sentence
    from app.results.two_buys import policies

    headline = simulation.headline(stored, simulation.carried_verification(stored))
    warnings = overloads(stored)
    if headline.level == "warning":
        warnings.append(headline.sentence)
    print_warnings([*stored.snapshot.warnings, *stored.notices()], warnings)
    if as_json:
        print_json(run_json(stored) | simulation.simulated_keys(stored))
        return
    print(sentence(stored, headline))
    if headline.simulated is not None and headline.level != "warning":
        print(headline.sentence)
    elif headline.simulated is None and simulation.can_verify(stored) and not policies(stored):
        text = _("These figures are calculated. To check them: sparewell simulate PROJECT --run {run}")
        print(text.format(run=stored.id))
    print(_("Stored as run {run}.").format(run=stored.id))
