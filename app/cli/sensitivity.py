"""`sparewell sensitivity`."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from app.cli.common import (
    add_goal,
    add_model,
    add_project,
    given,
    print_json,
    print_warnings,
    request_of,
    terminal_control,
)
from app.cli.tables import listing_lines
from app.common.i18n import _
from app.common.problems import InputError
from app.models import model_named

if TYPE_CHECKING:
    from app.checks.snapshot import Snapshot
    from app.projects.project import Project
    from app.runs.run import Run
    from app.runs.store import Study

_BASE_SHARE = 0.2  # of the progress shown, for the plan that the others are compared with


def configure(parser: ArgumentParser) -> None:
    add_project(parser)
    add_goal(parser)
    factors = "failure-rate, price, repair-time, ship-time, lead-time, usage, fleet-size, period"
    parser.add_argument("--factor", required=True, metavar="F", help=factors)
    parser.add_argument("--values", required=True, metavar="0.5,1,2", help=_("the multiples to try"))
    parser.add_argument("--equipment", metavar="CODE", help=_("change only this equipment"))
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--lcn", help=_("change only this part and the parts that it holds"))
    where.add_argument("--echelon", metavar="CODE", help=_("change only this echelon"))
    add_model(parser)


def run(args: Namespace) -> None:
    from app import runs
    from app.analyses import declaration
    from app.analyses.kinds.sensitivity import ANALYSIS, VALUES
    from app.projects.project import Project

    with Project.open(args.project) as project:
        request = request_of(args, project)
        control = terminal_control()
        factors = model_named(request.model).factors
        if args.factor not in factors:
            text = _("The {model} model does not use the factor “{factor}”. Its factors are: {factors}.")
            raise InputError(text.format(model=request.model, factor=args.factor, factors=", ".join(factors)))
        snapshot = runs.snapshot_for(project.tables, request)
        values = {"factor": args.factor, "scope": _scope(args, snapshot), "values": VALUES.parse(args.values)}
        VALUES.check(values["values"])
        base = runs.solve(snapshot, request, control.part(0, _BASE_SHARE))
        job = declaration.Job(base, values, project.tables)
        result = ANALYSIS.compute(job, control.part(_BASE_SHARE, 1))
        base = replace(base, id=_stored_as(project, base))
        study = declaration.save(project, ANALYSIS, replace(job, run=base), result)
    print_warnings([*snapshot.warnings, *base.model.notices(snapshot, request.options)])
    _print(study, as_json=args.json)


def _stored_as(project: "Project", base: "Run") -> int | None:
    """The base is not stored: as the latest run, it would take the place of the user's plan in the next report."""
    from app.runs import store

    same = (base.request, base.fingerprint, base.result.cost)
    for entry in reversed(store.list_runs(project)):
        if entry.solved and (entry.request, entry.fingerprint, entry.cost) == same:
            return entry.id
    return None


def _scope(args: Namespace, snapshot: "Snapshot") -> dict[str, str]:
    from app.analyses.factors import FACTORS
    from app.analyses.scopes import check_scope

    scope = given(args, ("equipment", "lcn", "echelon"))
    allowed = () if snapshot.fleet.groups else FACTORS[args.factor].scopes
    for name in scope:
        if name not in allowed or (name == "equipment" and "echelon" in scope):
            text = _("--{option} does not go with the factor “{factor}” and the other options. Leave it out.")
            raise InputError(text.format(option=name, factor=args.factor))
    check_scope(scope, snapshot.tables)
    return scope


def _print(study: "Study", *, as_json: bool) -> None:
    from app.analyses.declaration import Stored
    from app.analyses.kinds.sensitivity import findings
    from app.analyses.wording import fault_text

    stored = Stored.of(study.request, study.result)
    if not as_json:
        finding = findings(stored)[0]
        print(finding.sentence, *listing_lines(finding.listings[0]), sep="\n")
        return
    points = study.result["points"]
    for point in points:
        if point["fault"]:
            print(f"×{point['value']:g}: {fault_text(point['fault'], stored.unit)}", file=sys.stderr)
    model = stored.request.model
    listed = [_point_json(point, model) for point in points]
    print_json({"run": study.run_id, "model": model, "factor": stored.values["factor"], "points": listed})


def _point_json(point: dict[str, Any], model: str) -> dict[str, Any]:
    keys = {name: point[name] for name in ("value", "cost", "availability")}
    keys["availability_of_base_plan"] = point["kept"]
    if model_named(model).follow:  # its plan is a rule, whose cost moves with the factor
        keys["cost_of_base_plan"] = point["kept_cost"]
    return keys | {"fault": point["fault"]}
