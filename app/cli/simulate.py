"""`sparewell simulate`."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING

from app.cli.common import add_project, given, print_json, print_warnings, terminal_control
from app.common.i18n import _
from app.common.problems import InputError
from app.models import DEFAULT_MODEL, MODEL_NAMES, model_named

if TYPE_CHECKING:
    from app.projects.project import Project
    from app.runs.run import Request
    from app.simulation.figures import Figures, Trial

_MOST_LISTED = 10


def configure(parser: ArgumentParser) -> None:
    add_project(parser)
    plan = parser.add_mutually_exclusive_group()
    plan.add_argument("--stock", type=Path, metavar="FILE", help=_("the plan: lcn, site, quantity"))
    plan.add_argument("--run", type=int, metavar="ID", help=_("the stored run to verify; default: the latest"))
    parser.add_argument(
        "--model",
        choices=MODEL_NAMES,
        help=_("with --stock: simulate the programme as this model assumes it"),
    )
    parser.add_argument("--replications", type=int, metavar="N", help=_("default: 200"))
    parser.add_argument("--seed", type=int, metavar="K", help=_("default: 1"))
    for flag, text in (
        ("--feedback", _("systems that are down do not fail")),
        ("--cannibalize", _("take parts from systems that are down")),
        ("--lives", _("let parts with a Weibull or lognormal life wear out")),
    ):
        parser.add_argument(flag, action=BooleanOptionalAction, help=text)


def run(args: Namespace) -> None:
    from app.projects.project import Project

    with Project.open(args.project) as project:
        figures, lines = _simulate_file(project, args) if args.stock else _verify_run(project, args)
    if args.json:
        print_json(figures)
    else:
        print(*lines, *_detail_lines(figures), sep="\n")


def _detail_lines(figures: "Figures") -> list[str]:
    from app.common.formatting import number, percent

    lines = []
    if len(figures["equipment"]) > 1:
        lines += [f"  {code}: {percent(own['availability'], 2)}" for code, own in figures["equipment"].items()]
    if len(figures["sites"]) > 1:
        lines.append(_("Availability by site") + ":")
        lines += [f"  {code}: {percent(own['availability'], 2)}" for code, own in figures["sites"].items()]
    for shop in figures.get("shops", ()):
        text = _("Shop {shop} at {site}: load {load}, with {queue} units waiting for a bench.")
        shown = {"load": percent(shop["load"]), "queue": number(shop["queue"], 1)}
        lines.append(text.format(shop=shop["code"], site=shop["site"], **shown))
    if figures["downtime"]:
        lines.append(_("Systems waiting, by the part that they wait for:"))
    worst = figures["downtime"][:_MOST_LISTED]
    lines += [f"{number(each['systems_waiting'], 3):>10}  {each['equipment']} {each['lcn']}" for each in worst]
    return lines


def _trial(request: "Request", args: Namespace) -> "Trial":
    from app.simulation import usual_trial

    usual = usual_trial(request)
    return replace(usual, **given(args, asdict(usual)))


def _simulate_file(project: "Project", args: Namespace) -> "tuple[Figures, list[str]]":
    from app import runs, simulation
    from app.importing.plan_file import read_dated_plan

    request = runs.request_for(project, args.model or DEFAULT_MODEL)
    if not model_named(request.model).can_simulate:
        text = _("The {model} model has no stock plan to simulate. Leave out --model, or choose another.")
        raise InputError(text.format(model=request.model))
    snapshot = runs.snapshot_for(project.tables, request)
    trial = _trial(request, args)
    stock, arrivals = read_dated_plan(args.stock, snapshot, request.calendar)
    fleet = snapshot.fleet.with_arrivals(arrivals)
    print_warnings(snapshot.warnings)
    figures = simulation.simulate_plan(snapshot, stock, request.model, trial, terminal_control(), fleet)
    return figures | asdict(trial), [simulation.simulation_sentence(figures, trial)]


def _verify_run(project: "Project", args: Namespace) -> "tuple[Figures, list[str]]":
    from app import simulation
    from app.runs import store

    if args.model:
        raise InputError(_("A stored run has its own model. Leave out --model, or give a plan with --stock."))
    stored = store.load_run(project, args.run)
    trial = _trial(stored.request, args)
    figures = simulation.verify(stored, trial, terminal_control())
    finding = simulation.verification_finding(stored, simulation.save_verification(project, stored, trial, figures))
    return {"run": stored.id} | asdict(trial) | figures, [finding.sentence, *finding.notes]
