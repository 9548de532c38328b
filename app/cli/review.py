"""`sparewell review`."""

from argparse import ArgumentParser, Namespace

from app.cli.common import add_project, print_json, print_warnings, terminal_control
from app.cli.tables import listing_lines
from app.common.i18n import _


def configure(parser: ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("--budget", type=float, metavar="B", help=_("the money left; default: what the plan kept back"))


def run(args: Namespace) -> None:
    from app.demand.rates import apply_change
    from app.demand.span import start_warnings
    from app.projects.project import Project
    from app.results.json_keys import run_json
    from app.runs import store
    from app.runs.two_buys import REVIEW
    from app.two_buys import wording
    from app.two_buys.job import review_job
    from app.two_buys.review import review

    with Project.open(args.project) as project:
        print_warnings(start_warnings(project))
        reviewed = review(review_job(project, args.budget), terminal_control())
        apply_change(project, reviewed.change, reviewed.surprise)
        stored = store.save_run(project, reviewed.run)
    figures = stored.result.details[REVIEW]
    print_warnings(stored.snapshot.warnings, wording.cautions(figures))
    if args.json:
        print_json(run_json(stored) | {REVIEW: wording.as_json(stored, figures)})
        return
    print(wording.sentence(stored, figures))
    for finding in wording.findings(stored, figures):
        print("", finding.title, finding.sentence, *finding.notes, sep="\n")
        for listing in finding.listings:
            print(*listing_lines(listing), sep="\n")
    print(_("Stored as run {run}.").format(run=stored.id))
