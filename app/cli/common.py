"""Arguments and output that commands share."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.cli.terminal import warn
from app.common.i18n import _
from app.common.problems import Problem, summary_lines
from app.models import DEFAULT_MODEL, MODEL_NAMES
from app.models.options import OPTIONS

if TYPE_CHECKING:
    from app.projects.project import Project
    from app.runs.run import Request
    from solvers.control import Control


def add_project(parser: ArgumentParser, *, with_json: bool = True) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT", help=_("the project file"))
    if with_json:
        parser.add_argument("--json", action="store_true", help=_("print one JSON object"))


def add_model(parser: ArgumentParser) -> None:
    parser.add_argument("--model", choices=MODEL_NAMES, default=DEFAULT_MODEL, help=_("default: time-phased"))
    add_options(parser)


def add_options(parser: ArgumentParser) -> None:
    for name, option in OPTIONS.items():
        text = _(option.help).replace("%", "%%")  # argparse reads % as a placeholder
        if option.limits:
            parser.add_argument(option.flag, dest=name, type=_number_or_word, help=text)
        elif option.choices:
            parser.add_argument(option.flag, dest=name, choices=list(dict(option.choices)), help=text)
        else:
            value = not option.flag.startswith("--no-")
            parser.add_argument(option.flag, dest=name, action="store_const", const=value, help=text)


def add_goal(parser: ArgumentParser) -> None:
    parser.add_argument("--target", type=float, metavar="A", help=_("the availability to reach, such as 0.9"))
    parser.add_argument("--budget", type=float, metavar="B", help=_("the most to spend"))
    parser.add_argument(
        "--equipment-target",
        type=_code_and_number,
        action="append",
        default=[],
        metavar="CODE=A",
        help=_("a target of its own for one equipment"),
    )
    parser.add_argument("--worst-month", type=float, metavar="A", help=_("the least availability in any month"))
    parser.add_argument("--site-target", type=float, metavar="A", help=_("the least availability at any site"))


def given(args: Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Those of the named arguments that were on the command line."""
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def request_of(args: Namespace, project: "Project") -> "Request":
    """From the arguments of `add_model` and, where the command has them, `add_goal`."""
    from app.runs.run import request_for
    from solvers.plan import Goal, Options

    options = Options(**given(args, OPTIONS))
    goal = Goal()
    if "target" in args:
        goal = Goal(
            target=args.target,
            budget=args.budget,
            targets=dict(args.equipment_target),
            worst_month=args.worst_month,
            site_target=args.site_target,
            verified=getattr(args, "verified", False),
        )
    return request_for(project, args.model, goal, options)


def terminal_control() -> "Control":
    """Shows progress on standard error, if a person is watching it, and says why a first run is slow."""
    from solvers.control import Control, before_compiling

    text = _("Preparing the solvers. The first time, this takes a minute or two.")
    before_compiling[:] = [lambda: print(text, file=sys.stderr, flush=True)]

    def show(fraction: float) -> None:
        print(f"{fraction:4.0%}" if fraction < 1 else "    ", end="\r", file=sys.stderr, flush=True)

    return Control(show if sys.stderr.isatty() else None)


def print_warnings(problems: Iterable[Problem], texts: Iterable[str] = ()) -> None:
    """Like problems share a line. `texts` are warnings that belong to no cell."""
    warnings = [problem for problem in problems if not problem.blocks]
    warnings += [Problem(text, blocks=False) for text in texts]
    for line in summary_lines(warnings):
        warn(line)


def print_json(value: dict[str, Any]) -> None:
    print(json.dumps(value, allow_nan=False))


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _code_and_number(text: str) -> tuple[str, float]:
    code, _equals, value = text.rpartition("=")
    number = _number_or_word(value)
    if not code or isinstance(number, str):
        raise ArgumentTypeError(_("give a code and a number, such as TV1=0.9"))
    return code, number
