"""This checkout beside an older one, on Linux: `python -m tests.benchmarks.side_by_side CHECKOUT [GROUP ...]`.

Each solve is for a 90% target with its whole curve, on every core, in a process of its own. The two checkouts take
turns, and the best time of each counts.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve()
ROUNDS = 3
# (model, lines, sites). A number is of unlike sites; "like" has four kinds of site, and "late" has unequal
# branches, three fieldings, and repair and resupply that start late.
PROBLEMS = {
    "lists": [
        *((model, lines, "like") for model in ("steady", "oasis") for lines in (500, 1000, 10_000)),
        ("time-phased", 1000, "like"),
        ("time-phased", 10_000, "like"),
        ("time-phased", 1000, "late"),
        ("cannibalize", 1000, "one"),
    ],
    "sites": [(model, 1000, sites) for model in ("oasis", "time-phased") for sites in (20, 200)],
    "largest": [("oasis", 100_000, "like"), ("time-phased", 100_000, "like")],
}


def python_in(checkout, *words, **variables):
    environment = {**os.environ, "PYTHONPATH": str(checkout), **variables}
    done = subprocess.run([sys.executable, "-P", *map(str, words)], env=environment, check=True, capture_output=True)
    return done.stdout


def solve_row(checkouts, problem, rounds):
    script = HERE.with_name("one_solve.py")
    turns = [[json.loads(python_in(each, script, *problem)) for each in checkouts] for _round in range(rounds)]
    old, new = (min(own, key=lambda run: run["seconds"]) for own in zip(*turns, strict=True))
    model, lines, sites = problem
    cost = f"{new['cost'] / old['cost'] - 1:+.2%}"
    return row(f"`{model}`, {lines:,} lines, {sites}", old["seconds"], new["seconds"], new["megabytes"], cost)


def demo_seconds(checkout, *flags, compiled):
    """Of the whole command."""
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder, "demo.sparewell")
        variables = {} if compiled else {"NUMBA_CACHE_DIR": folder}
        python_in(checkout, "-m", "app", "demo", project)
        start = time.perf_counter()
        python_in(checkout, "-m", "app", "solve", project, "--target", "0.9", *flags, **variables)
        return time.perf_counter() - start


def demo_rows(checkouts, rounds):
    turns = [[demo_seconds(each, compiled=False) for each in checkouts] for _round in range(rounds)]
    yield row("`solve` on the demo, with nothing compiled", *map(min, zip(*turns, strict=True)))
    verified = min(demo_seconds(checkouts[1], "--verified", compiled=True) for _round in range(rounds + 1))
    yield f"| `solve --verified` on the demo | | {verified:.2f} | | | |"


def row(work, old, new, megabytes="", cost=""):
    return f"| {work} | {old:.2f} | {new:.2f} | {new / old:.2f} | {megabytes} | {cost} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("groups", nargs="*", default=["demo", *PROBLEMS], help="demo, lists, sites or largest")
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    args = parser.parse_args()
    checkouts = args.checkout.resolve(), HERE.parents[2]
    print("| Work | Older, s | Now, s | Ratio | Peak memory, MB | Cost against the older |")
    print("|---|--:|--:|--:|--:|--:|")
    for group in args.groups:
        rows = (solve_row(checkouts, problem, args.rounds) for problem in PROBLEMS.get(group, []))
        for line in demo_rows(checkouts, args.rounds) if group == "demo" else rows:
            print(line, flush=True)


if __name__ == "__main__":
    main()
