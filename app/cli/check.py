"""`sparewell check`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from app.cli.common import add_model, add_project, print_json, print_warnings, request_of
from app.common.i18n import _
from app.common.problems import InputError, Problem


def configure(parser: ArgumentParser) -> None:
    add_project(parser)
    add_model(parser)


def run(args: Namespace) -> None:
    from app.projects.project import Project
    from app.runs.run import review

    with Project.open(args.project, read_only=True) as project:
        problems = [_with_heading(each) for each in review(project.tables, request_of(args, project))]
    faults = [problem for problem in problems if problem.blocks]
    print_warnings(problems)
    if args.json:
        print_json({"ready": not faults, "problems": [_as_json(problem) for problem in problems]})
    if faults:
        raise InputError(faults)
    if not args.json:
        print(_("The project is ready for a calculation."))


def _with_heading(problem: Problem) -> Problem:
    """Whoever works with files knows a column by its heading there, and not by its label in the window."""
    if not (problem.column and problem.place):
        return problem
    return replace(problem, place=f"{problem.place} [{problem.column}]")


def _as_json(problem: Problem) -> dict[str, Any]:
    return {"blocks": problem.blocks, "table": problem.table, "column": problem.column, "message": str(problem)}
