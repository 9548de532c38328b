"""Faults and warnings in the page, with a way to the first of their cells."""

from collections.abc import Sequence
from functools import partial

from app.common.i18n import _
from app.common.problems import Problem, summary_lines
from app.gui.widgets.notice import Notice
from app.gui.workspace import Workspace

_MOST_LINES = 4


def show_problems(notice: Notice, problems: Sequence[Problem], workspace: Workspace) -> None:
    actions = [
        (_("Go there"), partial(workspace.go_to_cell, each.table, each.row_id, each.column))
        for each in problems[:1]
        if each.table
    ]
    text = "\n".join(summary_lines(problems)[:_MOST_LINES])
    notice.show_text(text, "error" if any(each.blocks for each in problems) else "warning", *actions)
