"""`sparewell`: picks the command, and turns faults into a message and an exit status.

A command is a module here with `configure(parser)` and `run(args)`. Only the chosen one is imported.
"""

import argparse
import gc
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module

from app import __version__
from app.cli import interrupt, terminal
from app.common import notices
from app.common.i18n import LANGUAGES, N_, _, set_language
from app.common.preferences import preferred_language
from app.common.problems import InputError

COMMANDS = {
    "demo": ("demo", N_("write the demo project")),
    "import": ("import_", N_("read tables or a part list into a project")),
    "export": ("export", N_("write a project's tables as CSV files or one workbook")),
    "check": ("check", N_("list what a calculation still needs")),
    "solve": ("solve", N_("find the best plan for a target or a budget")),
    "evaluate": ("evaluate", N_("give the cost and availability of a plan")),
    "simulate": ("simulate", N_("verify a plan by simulation")),
    "sensitivity": ("sensitivity", N_("see how the plan answers to a change in one factor")),
    "fit": ("fit", N_("estimate failure rates from the demand history")),
    "lora": ("lora", N_("choose where each part is repaired, or that it is discarded")),
    "review": ("review", N_("compare the field with the plan, and give the second buy")),
    "report": ("report", N_("write the report of a run")),
}
FAULT_IN_INPUT = 2
UNEXPECTED_ERROR = 1
_OBJECTS_A_COLLECTION = 50_000  # at Python's 700, collecting garbage takes a fifth of the start


def main(arguments: Sequence[str] | None = None) -> int:
    """Without `arguments` this is the program itself. With them, another program has called it."""
    if arguments is None:
        gc.set_threshold(_OBJECTS_A_COLLECTION)
    # The watcher ends the whole process, which would lose the caller's work.
    watching = interrupt.watching() if arguments is None else nullcontext()
    with watching, terminal.forgiving_output(), notices.heard_by(terminal.warn):
        try:
            return _run(arguments)
        except KeyboardInterrupt:
            return interrupt.INTERRUPTED
        except SystemExit as leaving:  # argparse has said why
            if leaving.code:
                terminal.show_unseen_fault()
            raise
        except InputError as error:
            return _fail(str(error), FAULT_IN_INPUT)
        except Exception as error:
            from app.common.error_log import report_error

            return _fail(report_error(error), UNEXPECTED_ERROR)


def _fail(text: str, status: int) -> int:
    print(text, file=sys.stderr)
    terminal.show_unseen_fault()
    return status


def _run(arguments: Sequence[str] | None) -> int:
    set_language(preferred_language())
    terminal.translate_argparse()
    common = argparse.ArgumentParser(prog="sparewell", add_help=False, allow_abbrev=False)
    common.add_argument("--language", choices=list(LANGUAGES))
    known, words = common.parse_known_args(arguments)
    if known.language:
        set_language(known.language)
    name = words[0] if words and words[0] in COMMANDS else None
    parser = _parser(name)
    module = import_module(f"app.cli.{COMMANDS[name][0] if name else 'window'}")
    module.configure(parser)
    status = module.run(parser.parse_args(words[1:] if name else words, known))
    sys.stdout.flush()
    return int(status or 0)


def _parser(name: str | None) -> argparse.ArgumentParser:
    if name:
        parser = argparse.ArgumentParser(prog=f"sparewell {name}", description=_(COMMANDS[name][1]), allow_abbrev=False)
    else:
        listed = "\n".join(f"  {command:<13}{_(purpose)}" for command, (_module, purpose) in COMMANDS.items())
        parser = argparse.ArgumentParser(
            prog="sparewell",
            description=_("Which spare parts to buy, how many and where to hold them. With no command: the window."),
            epilog=_("commands:") + "\n" + listed,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        parser.add_argument(
            "--version", action="version", version=f"Sparewell {__version__}", help=_("show the version and exit")
        )
    parser.add_argument("--language", choices=list(LANGUAGES), help=_("the language of messages and reports"))
    return parser
