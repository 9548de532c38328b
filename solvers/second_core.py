"""Compiling on two cores. numba compiles one function at a time, so another process takes a share."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from solvers.control import before_compiling

_ROOT = Path(__file__).resolve().parents[1]
_MOST_WAIT_SECONDS = 30  # its share is the smaller, so it should be done already


@contextmanager
def compiling_beside(warm_up: Callable[[], None]) -> Iterator[None]:
    """If the block has to compile, another process runs `warm_up` meanwhile, and leaves its code in the cache.

    The caller still runs `warm_up` afterwards, so nothing depends on that process.
    """
    started: list[subprocess.Popen[bytes]] = []

    def start() -> None:
        module = warm_up.__module__
        script = f"import sys; sys.path.insert(0, sys.argv[1]); import {module}; {module}.{warm_up.__name__}()"
        command = [sys.executable, "-P", "-c", script, str(_ROOT)]
        quiet = subprocess.DEVNULL
        no_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)
        with suppress(OSError):
            started.append(subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, creationflags=no_console))

    # In the bundle, `sys.executable` is the program itself.
    if (os.cpu_count() or 1) > 1 and sys.executable and not getattr(sys, "frozen", False):
        before_compiling.append(start)
    try:
        yield
        for process in started:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_MOST_WAIT_SECONDS)
    finally:
        with suppress(ValueError):
            before_compiling.remove(start)
        for process in started:
            process.kill()
            process.wait()
