"""How the time for a demand history grows with its length: python -m tests.benchmarks.history [--rows N]

A dated log of issues is imported and then added again, the project is opened, and rates are learned. The history is
made ten times as long in two ways: with ten times the parts, and with ten times the months.
"""

import argparse
import gc
import os
import tempfile
import time
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

import numpy as np

from app.cli.main import main
from app.common.calendar import month_text
from app.demand.rates import learn, measure_surprise
from app.projects.project import Project
from solvers.control import Control
from tests.builders import generated

FIRST_MONTH = 2000 * 12
MONTHS = 24
STEPS = ("import", "add to it", "open", "fit", "surprise")


def write_log(path, parts, months):
    """One issue of each part in each month."""
    quantities = 1 + np.random.default_rng(1).negative_binomial(1, 0.4, (months, len(parts)))
    lines = ["LCN,Issue date,Quantity issued"]
    for month, issued in enumerate(quantities.tolist()):
        date = month_text(FIRST_MONTH + month)
        lines += [f"{part['lcn']},{date}-15,{units}" for part, units in zip(parts, issued, strict=True)]
    path.write_text("\n".join(lines), encoding="utf-8")


def timed(work, *arguments):
    gc.collect()
    start = time.process_time()
    result = work(*arguments)
    return result, time.process_time() - start


def seconds_of(lines, months):
    """For each of the steps."""
    tables = generated(lines)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SPAREWELL_HOME"] = folder
        path = Path(folder, "history.sparewell")
        log = Path(folder, "issues.csv")
        write_log(log, tables["parts"], months)
        Project.create(path, tables).close()
        with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
            status, importing = timed(main, ["import", str(path), str(log)])
            again, adding = timed(main, ["import", str(path), str(log), "--overlap", "add"])
        project, opening = timed(Project.open, path)
        project.close()
    assert status == again == 0
    assert len(project.tables["history"]) == lines * months
    learning, fitting = timed(learn, project.tables)
    _surprise, measuring = timed(measure_surprise, learning, Control())
    return np.array([importing, adding, opening, fitting, measuring])


def run():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=24_000, help="of the short history")
    parser.add_argument("--repeats", type=int, default=3, help="the fastest counts")
    args = parser.parse_args()
    lines = args.rows // MONTHS
    seconds_of(20, MONTHS)  # loads what the steps import
    sizes = [(lines, MONTHS), (10 * lines, MONTHS), (lines, 10 * MONTHS)]
    rounds = [[seconds_of(*size) for size in sizes] for _repeat in range(args.repeats)]
    fastest = np.min(rounds, axis=0)
    print("Processor seconds, and times those of the first row.\n")
    print("| parts | months | rows |", " | ".join(STEPS), "| all |")
    print("|---:" * (len(STEPS) + 4) + "|")
    first = [*fastest[0], fastest[0].sum()]
    for (parts, months), seconds in zip(sizes, fastest, strict=True):
        cells = [f"{own:.2f} ({own / short:.1f})" for own, short in zip([*seconds, seconds.sum()], first, strict=True)]
        print(f"| {parts:,} | {months} | {parts * months:,} |", " | ".join(cells), "|")


if __name__ == "__main__":
    run()
