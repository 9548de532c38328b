"""`sparewell lora`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.cli.common import add_goal, add_options, add_project, print_json, print_warnings, request_of, terminal_control
from app.cli.tables import print_listing
from app.common.i18n import _

if TYPE_CHECKING:
    from app.lora.figures import Figures


def configure(parser: ArgumentParser) -> None:
    add_project(parser)
    add_goal(parser)
    parser.add_argument("--model", default="steady", help=_("the only one that can be used: steady"))
    add_options(parser)
    parser.add_argument("--apply", action="store_true", help=_("write the chosen levels into the part list"))
    parser.add_argument("--out", type=Path, metavar="FILE", help=_("also write the report: .xlsx, .pdf, .hwpx or .csv"))


def run(args: Namespace) -> None:
    from app.lora import findings, stored
    from app.lora.choosing import choose
    from app.projects.project import Project
    from app.results.json_keys import run_json
    from app.runs.run import with_curve

    control = terminal_control()
    with Project.open(args.project) as project:
        request = request_of(args, project)
        chosen = choose(project.tables, request, control)
        figures = chosen.figures
        study = stored.save(project, request, figures)
        warnings = list(chosen.run.snapshot.warnings)
        if args.out:
            from app.reports import save_report
            from app.reports.lora_report import lora_order

            warnings += save_report(lora_order(project, study), args.out, control).warnings
        applied = study.apply(project) if args.apply else 0
    print_warnings(warnings, findings.cautions(figures))
    if args.json:
        print_json(run_json(with_curve(chosen.run, control)) | _as_json(figures) | {"applied": applied})
        return
    print(findings.sentence(figures, request.unit), findings.bound_sentence(figures, request.unit), sep="\n")
    for listing in (findings.kind_listing(figures, request.unit), *findings.changes(figures, request.unit).listings):
        print_listing(listing)
    print(*findings.basis(figures), findings.scope_sentence(), sep="\n")
    if args.apply:
        print(_("Parts changed: {count:,}.").format(count=applied))
    else:
        print(_("Nothing was changed. Add --apply to use these levels."))


def _as_json(figures: "Figures") -> dict[str, Any]:
    costs = figures.chosen
    repair: dict[str, str] = {}
    parts = []
    for line in figures.lines:
        level = next(iter(line.chosen), "discard")
        repair.setdefault(line.lcn, level)
        today = next(iter(line.today), "discard")
        parts.append({"equipment": line.equipment, "lcn": line.lcn, "today": today, "repair": level})
    return {
        "support_cost": costs.total,
        "costs": {
            "spares": costs.spares + costs.holding,
            "repairs_and_purchases": costs.repairs + costs.purchases,
            "resources": costs.resources + costs.upkeep,
        },
        "repair": repair,
        "parts": parts,
        "placed": [{"resource": each.code, "echelon": each.echelon} for each in figures.resources if each.sites],
        "support_cost_today": figures.today.total if figures.today else None,
        "support_cost_bound": figures.lower_bound,
    }
