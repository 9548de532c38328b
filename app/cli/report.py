"""`sparewell report`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.cli.common import add_project, given, print_json, print_warnings, terminal_control
from app.common.i18n import _

if TYPE_CHECKING:
    from app.projects.project import Project
    from app.reports import Order
    from app.reports.settings import ReportSettings

_TEXTS = ("title", "organisation", "currency", "price_year", "top_marking", "foot_marking")


def configure(parser: ArgumentParser) -> None:
    add_project(parser)
    add = parser.add_argument
    add("--out", type=Path, required=True, metavar="FILE", help=_("the file to write: .xlsx, .pdf, .hwpx or .csv"))
    add(
        "--run", type=int, metavar="ID", help=_("the run to report; default: the plan for approval, or else the latest")
    )
    kind = parser.add_mutually_exclusive_group().add_argument
    kind("--issue-lists", nargs="?", const="", metavar="SITE", help=_("write every site's issue list, or one site's"))
    kind("--changes-from", type=int, metavar="ID", help=_("write what changed since this other run"))
    kind("--review", action="store_true", help=_("write the report of the review that made the run"))
    kind("--analysis", type=int, action="append", default=[], metavar="ID", help=_("add a stored analysis; repeatable"))
    kind("--all-analyses", action="store_true", help=_("add all stored analyses"))
    add("--quick", action="store_true", help=_("do not simulate the run or weigh its assumptions, if it lacks those"))
    add(
        "--encoding",
        type=str.lower,
        choices=("utf-8", "cp949"),
        default="utf-8",
        help=_("of a CSV file; default: utf-8"),
    )
    add = parser.add_argument_group(_("in place of the project's report settings")).add_argument
    add("--title", metavar="TEXT", help=_("the report's title"))
    add("--organisation", "--organization", metavar="TEXT", help=_("the office that issues it"))
    add("--currency", metavar="CODE", help=_("the currency's label, such as USD; nothing is converted"))
    add("--price-year", metavar="TEXT", help=_("the year whose prices were entered"))
    add("--vat", choices=("included", "excluded"), help=_("whether those prices include VAT; none is added"))
    add("--annexes", metavar="A,B,C", help=_("the annexes to attach: all, none, or their names with commas between"))
    add("--marking", metavar="TEXT", help=_("the marking for both the top and the foot of each page"))
    add("--top-marking", metavar="TEXT", help=_("the marking for the top of each page"))
    add("--foot-marking", metavar="TEXT", help=_("the marking for the foot of each page"))
    add("--signatures", metavar="A,B,C", help=_("the signature boxes, with commas between; empty for none"))
    add("--remember", action="store_true", help=_("keep these settings in the project"))


def run(args: Namespace) -> None:
    from app.projects.project import Project
    from app.reports import save_report
    from app.reports.settings import save_settings
    from app.runs import store

    with Project.open(args.project, read_only=not args.remember) as project:
        order = _order(project, args)
        order = replace(order, settings=_settings(order.settings, args))
        paper = save_report(order, args.out, terminal_control(), args.encoding, quick=args.quick)
        if args.remember:
            save_settings(project, order.settings)
        latest = store.list_runs(project)[-1].id
    print_warnings(paper.warnings, _cautions(paper.order, latest if args.run is None else None))
    chosen = order.run
    if args.json:
        print_json(
            {"run": chosen.id, "model": chosen.request.model, "file": str(args.out), "fingerprint": chosen.fingerprint}
        )
    else:
        print(_("Saved the report of run {run} as {path}.").format(run=chosen.id, path=args.out))


def _order(project: "Project", args: Namespace) -> "Order":
    from app.reports import order_for
    from app.reports.order import list_analyses
    from app.runs import record, store

    chosen = store.load_run(project, record.plan_to_print(project) if args.run is None else args.run)
    if args.issue_lists is not None:
        return order_for(project, chosen, kind="issue", site=args.issue_lists or None)
    if args.review:
        return order_for(project, chosen, kind="review")
    if args.changes_from is not None:
        return order_for(project, chosen, kind="change", earlier=store.load_run(project, args.changes_from))
    analyses = [study.id for study in list_analyses(project)] if args.all_analyses else args.analysis
    return order_for(project, chosen, analyses)


def _cautions(order: "Order", latest: int | None) -> list[str]:
    """`latest` is the newest run, where the command named none."""
    texts = []
    if latest not in (None, order.run.id):
        text = _("This is run {run}, the plan for approval. For the latest run, add --run {latest}.")
        texts.append(text.format(run=order.run.id, latest=latest))
    if order.trial:
        texts.append(_("This is a trial. The plan for approval is run {run}.").format(run=order.record))
    if order.outdated:
        texts.append(_("The data has changed since this run. The report shows the run as it was calculated."))
    if order.verification and order.headline.level == "warning" and order.kind == "plan":
        texts.append(order.headline.sentence)
    return texts


def _settings(stored: "ReportSettings", args: Namespace) -> "ReportSettings":
    from app.reports.settings import annexes_from, signatures_from

    changes: dict[str, Any] = {}
    if args.marking is not None:
        changes = {"top_marking": args.marking, "foot_marking": args.marking}
    changes |= {name: text.strip() for name, text in given(args, _TEXTS).items()}
    if args.signatures is not None:
        changes["signatures"] = signatures_from(args.signatures)
    if args.annexes is not None:
        changes["annexes"] = annexes_from(args.annexes)
    if args.vat:
        changes["vat"] = args.vat
    return replace(stored, **changes, language=args.language or stored.language)
