"""`sparewell [PROJECT]`: the window."""

import os
import sys
from argparse import REMAINDER, SUPPRESS, ArgumentParser, Namespace
from difflib import get_close_matches
from pathlib import Path

from app.common.i18n import _
from app.common.problems import InputError

_DISPLAYS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("project", nargs="?", type=Path, metavar="PROJECT", help=_("the project file to open"))
    parser.add_argument("rest", nargs=REMAINDER, help=SUPPRESS)  # what follows a mistyped command


def run(args: Namespace) -> int:
    if args.project and not args.project.exists():
        raise InputError(_not_found(args.project))
    if args.rest:
        raise InputError(_("The window opens one project at a time. For the commands, see: sparewell --help"))
    if sys.platform not in ("win32", "darwin") and not any(os.environ.get(name) for name in _DISPLAYS):
        raise InputError(_("There is no display to open the window on. For the commands, see: sparewell --help"))
    try:
        from app.gui.shell.display import explain_failure

        explain_failure()
        from app.gui.shell.application import run as run_window
    except ImportError as error:
        text = _("The window cannot start, because a library is missing: {cause}. Install it, and try again.")
        raise InputError(text.format(cause=error)) from error
    return run_window(args.project, args.language)


def _not_found(path: Path) -> str:
    from app.cli.main import COMMANDS

    word = str(path)
    if path.suffix or path.name != word:
        return _("There is no project file {path}. Check the name and the folder.").format(path=path)
    near = get_close_matches(word.lower(), COMMANDS, n=1)
    if near:
        return _("“{word}” is not a command. Did you mean “{command}”?").format(word=word, command=near[0])
    return _("“{word}” is neither a command nor a file. For the commands, see: sparewell --help").format(word=word)
