"""The one way in which inner loops are compiled: cached on disk, and without the GIL."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    return cast(F, njit(cache=True, nogil=True, error_model="numpy")(function))


def kernel(function: F) -> F:
    """As `compiled`, for code that allocates nothing: handing arrays on then costs no reference counting."""
    return cast(F, njit(cache=True, nogil=True, error_model="numpy", _nrt=False)(function))
