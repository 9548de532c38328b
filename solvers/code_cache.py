"""Compiled code on disk, in place of numba's own cache.

numba's takes its folder from a global, watches only a function's own file, ties a bundle's code to the program
that compiled it, and fails for good on a damaged file. Here a file is named for all that its code depends on, and
carries a checksum, so any thread, process or copy of the program may share it.
"""

import hashlib
import os
import pickle
import re
import sys
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

SHIPPED = Path(__file__).with_name("precompiled")  # only the bundle has it; see packaging/precompile.py
UNUSED_DAYS = 90  # after which a file is taken to belong to an older version

_SECONDS_PER_DAY = 86_400
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_NAME_DIGITS = 24
_OWN_FILE = re.compile(r"[0-9a-f]{24,32}\.(code|tmp)")
_SOLVER_IMPORT = re.compile(rb"^from (solvers[\w.]*) import", re.MULTILINE)


def cache_folder() -> Path:
    """The user's own, since the program's may be read-only."""
    if moved := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(moved)
    return platformdirs.user_cache_path("Sparewell", appauthor=False)


class CodeCache(NullCache):
    """The cache of one function. Where nothing can be written, it is compiled at each start."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._stamp = source_stamp(function.__module__)

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # all that loaded code needs; `context.refresh` would import the whole compiler
        name = self._file_name(signature, context.codegen())
        if shipped := _load(SHIPPED / name, context):
            return shipped
        path = cache_folder() / name
        with suppress(OSError):
            os.utime(path)  # it is in use, so pruning spares it
        return _load(path, context)

    def save_overload(self, signature: Any, result: Any) -> None:
        if not self._stamp or result.library.has_dynamic_globals:
            return
        payload = dumps(result._reduce())
        path = cache_folder() / self._file_name(signature, result.codegen)
        draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            draft.replace(path)
        except OSError:
            with suppress(OSError):
                draft.unlink()
        _prune(path.parent)

    def _file_name(self, signature: Any, codegen: Any) -> str:
        toolchain = (numba.__version__, llvmlite.__version__, sys.implementation.cache_tag, codegen.magic_tuple())
        key = repr((self._name, self._stamp, str(signature), toolchain))
        return f"{hashlib.sha256(key.encode()).hexdigest()[:_NAME_DIGITS]}.code"


def _load(path: Path, context: Any) -> Any:
    """None if the file is missing or unusable: the function is then compiled again, and its file replaced."""
    try:
        stored = path.read_bytes()
        payload = stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(payload).digest() == stored[:_CHECKSUM_BYTES]:
            return CompileResult._rebuild(context, *pickle.loads(payload))
    except Exception:
        pass
    return None


@cache
def _prune(folder: Path) -> None:
    """Once in a program's life, and only if it compiles: the folder grows at no other time."""
    oldest = time.time() - UNUSED_DAYS * _SECONDS_PER_DAY
    with suppress(OSError):
        for path in folder.iterdir():
            with suppress(OSError):
                if _OWN_FILE.fullmatch(path.name) and path.stat().st_mtime < oldest:
                    path.unlink()


@cache
def source_stamp(module: str) -> str:
    """A hash of a module and of the solver modules that it imports; empty if its source is not at hand.

    It follows only lines of the form `from solvers.a.b import name`, and stops at a package. So a kernel must import
    another by its module's full path, or stale code will run.
    """
    path = Path(getattr(sys.modules.get(module), "__file__", None) or "")
    if not path.is_file() or path.name == "__init__.py" or module == __name__:
        return ""
    source = path.read_bytes()
    imported = [source_stamp(other.decode()) for other in _SOLVER_IMPORT.findall(source)]
    return hashlib.sha256(source + "".join(imported).encode()).hexdigest()
