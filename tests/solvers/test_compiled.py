import gc
import hashlib
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np
import pytest

from solvers import code_cache
from solvers.compiled import inner, kernel
from solvers.reference import by_reference

CALLER = """
from solvers.compiled import kernel
from solvers.probe_inner import step

@kernel
def outer():
    return step()
"""
INNER = "from solvers.compiled import inner\n\n@inner\ndef step():\n    return {}\n"
SCRIPT = """
import sys, solvers
from app.cli.common import terminal_control
solvers.__path__.append(sys.argv[1])
terminal_control()
from solvers.probe_outer import outer
print(outer())
"""


@pytest.fixture
def start(tmp_path):
    """`start(value)` runs a program whose inner kernel returns that: (what it printed, whether it compiled)."""
    (tmp_path / "probe_outer.py").write_text(CALLER, encoding="utf-8")
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}

    def start(value):
        (tmp_path / "probe_inner.py").write_text(INNER.format(value), encoding="utf-8")
        command = [sys.executable, "-c", SCRIPT, tmp_path]
        done = subprocess.run(command, cwd=Path(__file__).parents[2], env=environment, capture_output=True, text=True)
        return done.stdout.strip(), "Preparing" in done.stderr

    return start


def test_the_cache_is_announced_kept_and_renewed_when_an_imported_kernel_changes(start):
    assert [start(1), start(1), start(2)] == [("1", True), ("1", False), ("2", True)]


def test_a_damaged_cache_is_compiled_again_and_mended(start, tmp_path):
    start(1)
    (stored,) = (tmp_path / "cache").iterdir()
    content = bytearray(stored.read_bytes())
    content[len(content) // 2] ^= 1
    stored.write_bytes(content)
    assert [start(1), start(1)] == [("1", True), ("1", False)]


def test_threads_that_declare_kernels_at_once_file_each_under_its_own_sources(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    both_inside = threading.Barrier(2, timeout=60)
    njit = numba.njit
    folders_seen = []

    def meeting(**options):
        both_inside.wait()
        folders_seen.append(numba.config.CACHE_DIR)
        return njit(**options)

    def function_of(module, value):
        names = {"__name__": module}
        exec(f"def same_name(): return {value}", names)
        return names["same_name"]

    functions = [function_of("solvers.control", 1), function_of("solvers.compiled", 2)]
    configured = numba.config.CACHE_DIR
    with monkeypatch.context() as patch, ThreadPoolExecutor(2) as pool:
        patch.setattr(numba, "njit", meeting)
        kernels = list(pool.map(kernel, functions))
    assert folders_seen == [configured, configured]
    assert [each() for each in kernels] == [1, 2]
    reloaded = [kernel(each) for each in functions]
    assert [each() for each in reloaded] == [1, 2]
    assert [sum(each.stats.cache_hits.values()) for each in reloaded] == [1, 1]


def test_shipped_code_is_used_and_code_that_cannot_be_loaded_is_compiled_again(monkeypatch, tmp_path):
    def hits_of_a_new_start():
        started = kernel(answer)
        assert started() == 42
        return sum(started.stats.cache_hits.values())

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "shipped"))
    assert hits_of_a_new_start() == 0
    monkeypatch.setattr(code_cache, "SHIPPED", tmp_path / "shipped")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "own"))
    assert hits_of_a_new_start() == 1
    assert not (tmp_path / "own").exists()
    (shipped,) = (tmp_path / "shipped").iterdir()
    shipped.write_bytes(hashlib.sha256(b"no code").digest() + b"no code")
    assert [hits_of_a_new_start(), hits_of_a_new_start()] == [0, 1]


def test_compiling_clears_away_only_our_own_files_that_are_long_unused(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    ages = {"a" * 24 + ".code": 91, "b" * 24 + ".code": 89, "another program's.code": 91}
    for name, days in ages.items():
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (time.time() - days * 86_400,) * 2)
    kernel(answer)()
    assert [(tmp_path / name).exists() for name in ages] == [False, True, True]


class Branch(NamedTuple):
    leaves: Any
    weight: float


class Tree(NamedTuple):
    sums: Any
    branch: Branch


@inner
def weighted(branch, at):
    return branch.weight * branch.leaves[at]


@inner
def sum_down(tree, at):
    if at < 0:
        return 0.0
    tree.sums[at] = weighted(tree.branch, at) + sum_down(tree, at - 1)
    return tree.sums[at]


def test_inner_functions_share_callees_recur_and_take_tuples_by_reference(monkeypatch, tmp_path):
    def total(tree):
        tree = by_reference(tree)
        return weighted(tree.branch, 0) + sum_down(tree, len(tree.sums) - 1)

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    thresholds = gc.get_threshold()
    for hits in (0, 1):
        tree = Tree(np.zeros(3), Branch(np.array([1.0, 2.0, 4.0]), 10.0))
        started = kernel(total)
        assert started(tree) == 80
        assert tree.sums.tolist() == [10, 30, 70]
        assert sum(started.stats.cache_hits.values()) == hits
    assert gc.get_threshold() == thresholds


def answer():
    return 42
