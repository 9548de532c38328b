"""`sparewell evaluate`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from app.cli.common import add_model, add_project, request_of, terminal_control
from app.cli.solve import print_run
from app.common.i18n import _


def configure(parser: ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("--stock", type=Path, required=True, metavar="FILE", help=_("the plan: lcn, site, quantity"))
    add_model(parser)


def run(args: Namespace) -> None:
    from app import runs
    from app.importing.plan_file import read_dated_plan
    from app.projects.project import Project
    from app.runs import store
    from app.runs.forecast import with_forecast

    control = terminal_control()
    with Project.open(args.project) as project:
        request = request_of(args, project)
        snapshot = runs.snapshot_for(project.tables, request)
        stock, arrivals = read_dated_plan(args.stock, snapshot, request.calendar)
        evaluated = runs.evaluate(snapshot, request, stock, control, arrivals)
        print_run(store.save_run(project, with_forecast(evaluated, control)), as_json=args.json)
