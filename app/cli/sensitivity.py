"""`sparewell sensitivity`."""

import sys
import unicodedata
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from app.cli.common import add_goal, add_model, add_project, print_json, print_warnings, request_of, terminal_control
from app.content import Listing
from app.i18n import _
from app.problems import InputError

if TYPE_CHECKING:
    from app.data.rows import Tables
    from app.store import Study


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
    from dataclasses import replace

    from app import runs, store
    from app.models import model_named
    from app.project import Project
    from app.studies import declaration
    from app.studies.sensitivity import ANALYSIS, VALUES

    with Project.open(args.project) as project:
        request, control = request_of(args, project.currency), terminal_control()
        if args.factor not in (factors := model_named(request.model).factors):
            text = _("The {model} model does not use the factor “{factor}”. Its factors are: {factors}.")
            raise InputError(text.format(model=request.model, factor=args.factor, factors=", ".join(factors) or "-"))
        snapshot = runs.snapshot_for(project.tables, request)
        values = {"factor": args.factor, "scope": _scope(args, project.tables), "values": VALUES.parse(args.values)}
        VALUES.check(values["values"])
        base = runs.solve(snapshot, request, control.part(0, 0.2))
        job = declaration.Job(base, values, project.tables)
        result = ANALYSIS.compute(job, control.part(0.2, 1))
        study = declaration.save(project, ANALYSIS, replace(job, run=store.save_run(project, base)), result)
    print_warnings([*snapshot.warnings, *base.model.notices(snapshot, request.options)])
    _print(study, as_json=args.json)


def _scope(args: Namespace, tables: "Tables") -> dict[str, str]:
    from app.studies.factors import FACTORS
    from app.studies.scopes import check_scope

    scope = {name: value for name in ("equipment", "lcn", "echelon") if (value := getattr(args, name)) is not None}
    for name in scope:
        if name not in FACTORS[args.factor].scopes or (name == "equipment" and "echelon" in scope):
            text = _("--{option} does not go with the factor “{factor}” and the other options. Leave it out.")
            raise InputError(text.format(option=name, factor=args.factor))
    check_scope(scope, tables)
    return scope


def _print(study: "Study", *, as_json: bool) -> None:
    from app.studies.declaration import Stored
    from app.studies.sensitivity import findings
    from app.studies.wording import fault_text

    stored = Stored.of(study.request, study.result)
    if not as_json:
        finding = findings(stored)[0]
        print(finding.sentence, *_lines(finding.listings[0]), sep="\n")
        return
    points = [
        {
            **{name: point[name] for name in ("value", "cost", "availability")},
            "availability_of_base_plan": point["kept"],
            "fault": point["fault"],
        }
        for point in study.result["points"]
    ]
    for point in (point for point in points if point["fault"]):
        print(f"×{point['value']:g}: {fault_text(point['fault'], stored.unit)}", file=sys.stderr)
    print_json(
        {"run": study.run_id, "model": stored.request.model, "factor": stored.values["factor"], "points": points}
    )


def _lines(listing: Listing) -> list[str]:
    def width(text: str) -> int:
        return sum(2 if unicodedata.east_asian_width(letter) == "W" else 1 for letter in text)

    rows = [[field.label for field in listing.fields]]
    rows += [[field.show(cell) for field, cell in zip(listing.fields, row, strict=True)] for row in listing.rows]
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(" " * (room - width(text)) + text for text, room in zip(row, widths, strict=True)) for row in rows
    ]
