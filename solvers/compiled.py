"""The one way in which inner loops are compiled: cached on disk, and without the GIL."""

import hashlib
import os
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

from solvers.control import before_compiling

F = TypeVar("F", bound=Callable[..., Any])


class _Announcer(event.Listener):
    def on_start(self, _event: object) -> None:
        while before_compiling:
            before_compiling.pop()()

    def on_end(self, _event: object) -> None:
        pass


event.register("numba:compile", _Announcer())


def compiled(function: F) -> F:
    return _compile(function)


def kernel(function: F) -> F:
    """As `compiled`, for code that allocates nothing: handing arrays on then costs no reference counting."""
    return _compile(function, _nrt=False)


def inner(function: F) -> F:
    """As `kernel`, for code that only other kernels call. It compiles faster, and must never be called from Python."""
    return _dispatcher(function, _nrt=False, no_cpython_wrapper=True)


def _dispatcher(function: F, **options: bool) -> F:
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if template := getattr(dispatcher, "get_call_template", None):
        # numba would compile a function again for each constant that it is called with.
        dispatcher.get_call_template = lambda args, named: template(tuple(map(numba.types.unliteral, args)), named)
    return cast(F, dispatcher)


def _compile(function: F, **options: bool) -> F:
    """The cache is in the user's folder, since the program's may be read-only."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("Sparewell", appauthor=False)
    configured, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(Path(root, _stamp(function.__module__)))
    try:
        return _dispatcher(function, cache=True, **options)
    except RuntimeError:  # nowhere to write: compile at each start
        return _dispatcher(function, **options)
    finally:
        numba.config.CACHE_DIR = configured


@cache
def _stamp(name: str) -> str:
    """A hash of a module and of the solver modules that it imports.

    numba watches only a function's own file, so after an upgrade it would run old code from the others.
    """
    path = Path(getattr(sys.modules.get(name), "__file__", None) or "")
    if not path.is_file() or path.name == "__init__.py":
        return ""
    source = path.read_bytes()
    imported = [_stamp(other.decode()) for other in re.findall(rb"^from (solvers[\w.]*) import", source, re.MULTILINE)]
    return hashlib.sha256(source + "".join(imported).encode()).hexdigest()[:12]
