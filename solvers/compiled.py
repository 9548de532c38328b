"""The one way in which inner loops are compiled: cached on disk, and without the GIL."""

import gc
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from solvers.code_cache import CodeCache
from solvers.compilers import InnerCompiler, KernelCompiler
from solvers.control import announce_compiling

F = TypeVar("F", bound=Callable[..., Any])

_OBJECTS_A_COLLECTION = 500_000  # the compiler makes millions, and sifting them often takes a fifth of its time


class _Compiling(event.Listener):
    """Told of each function, the inner ones within the outer, and always under numba's one lock."""

    def __init__(self) -> None:
        self._thresholds: list[tuple[int, int, int]] = []

    def on_start(self, _event: object) -> None:
        self._thresholds.append(gc.get_threshold())
        gc.set_threshold(_OBJECTS_A_COLLECTION)
        announce_compiling()

    def on_end(self, _event: object) -> None:
        gc.set_threshold(*self._thresholds.pop())


event.register("numba:compile", _Compiling())


def compiled(function: F) -> F:
    return _cached(function)


def kernel(function: F) -> F:
    """As `compiled`, for code that allocates nothing: handing arrays on then costs no reference counting."""
    return _cached(function, _nrt=False, pipeline_class=KernelCompiler)


def inner(function: F) -> F:
    """As `kernel`, for code that only other kernels call. It compiles faster, and must never be called from Python."""
    return cast(F, _dispatcher(function, _nrt=False, no_cpython_wrapper=True, pipeline_class=InnerCompiler))


def inlined(function: F) -> F:
    """As `inner`, for the innermost loops: a call would copy every array's description, and cost more than the work."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "forceinline": True}
    return cast(F, _dispatcher(function, pipeline_class=InnerCompiler, **options))


def _cached(function: F, **options: Any) -> F:
    dispatcher = _dispatcher(function, **options)
    dispatcher._cache = CodeCache(function)
    return cast(F, dispatcher)


def _dispatcher(function: Callable[..., Any], **options: Any) -> Any:
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if template := getattr(dispatcher, "get_call_template", None):
        # numba would compile a function again for each constant that it is called with.
        dispatcher.get_call_template = lambda args, named: template(tuple(map(numba.types.unliteral, args)), named)
    return dispatcher
