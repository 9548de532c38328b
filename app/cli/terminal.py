"""Making the terminal behave: any encoding, a reader that goes away, warnings, and argparse's own words."""

import argparse
import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from app.common.alert import alert
from app.common.i18n import N_, _, ngettext
from app.common.problems import InputError

# For consoles that lack them, as the Korean code page 949 lacks the won sign and the en dash.
_STAND_INS = {"₩": "KRW ", "€": "EUR ", "±": "+/-", "…": "...", "×": "x", "³": "3", "≤": "<=", "≥": ">=", "→": "->"}
_STAND_INS |= dict.fromkeys("–—−·", "-") | dict.fromkeys("“”", '"') | dict.fromkeys("‘’", "'")

# Worded as in the standard library, across the versions of Python that Sparewell runs on.
_ARGPARSE_TEXTS = (
    N_("usage: "),
    N_("options"),
    N_("positional arguments"),
    N_("show this help message and exit"),
    N_("%(prog)s: error: %(message)s\n"),
    N_("argument %(argument_name)s: %(message)s"),
    N_("unrecognized arguments: %s"),
    N_("the following arguments are required: %s"),
    N_("one of the arguments %s is required"),
    N_("not allowed with argument %s"),
    N_("ignored explicit argument %r"),
    N_("expected one argument"),
    N_("expected at least one argument"),
    N_("ambiguous option: %(option)s could match %(matches)s"),
    N_("invalid %(type)s value: %(value)r"),
    N_("invalid choice: %(value)r (choose from %(choices)s)"),
)

_LONGEST_ALERT = 1_500  # letters; a message box must fit on the screen


def warn(text: str) -> None:
    print(_("Warning: {text}").format(text=text), file=sys.stderr)


def translate_argparse() -> None:
    """argparse takes its texts from gettext, for which Python ships no Korean."""
    vars(argparse).update(_=_, ngettext=ngettext)


class _Forgiving:
    """A stream that may be missing, as in a windowed program, or lose its reader, as in a pipe to `head`."""

    def __init__(self, stream: TextIO | None, *, holds_results: bool) -> None:
        self._stream = stream
        self._holds_results = holds_results
        self._gone = stream is None
        self.unseen = ""  # the end of what had no stream to go to

    def write(self, text: str) -> int:
        if self._stream is None:
            self.unseen = (self.unseen + text)[-_LONGEST_ALERT:]
        elif not self._gone:
            with self._watched():
                self._stream.write(_encodable(text, self._stream.encoding or "utf-8"))
        return len(text)

    def flush(self) -> None:
        if self._stream and not self._gone:
            with self._watched():
                self._stream.flush()

    def isatty(self) -> bool:
        return bool(self._stream and self._stream.isatty())

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _watched(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._gone = True
            with suppress(OSError, ValueError):  # or Python would fail on the buffered rest as it exits
                os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            # Windows reports a closed pipe as EINVAL.
            if self._holds_results and error.errno not in (errno.EPIPE, errno.EINVAL):
                text = _("The output could not be written ({cause}). Check the disk, and run the command again.")
                raise InputError(text.format(cause=error.strerror)) from error


@contextmanager
def forgiving_output() -> Iterator[None]:
    before = sys.stdout, sys.stderr
    sys.stdout = _Forgiving(sys.stdout, holds_results=True)
    sys.stderr = _Forgiving(sys.stderr, holds_results=False)
    try:
        yield
    finally:
        with suppress(InputError):
            sys.stdout.flush()
        sys.stderr.flush()
        sys.stdout, sys.stderr = before


def show_unseen_fault() -> None:
    """The windowed program has no standard error, so what a failed start wrote there goes in a box."""
    if unseen := getattr(sys.stderr, "unseen", "").strip():
        alert(unseen)


def _encodable(text: str, encoding: str) -> str:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        if len(text) > 1:
            return "".join(_encodable(letter, encoding) for letter in text)
        return _STAND_INS.get(text, "?")
    return text
