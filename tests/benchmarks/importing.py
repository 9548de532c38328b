"""How long 50,000 parts take to import and export: python -m tests.benchmarks.importing [FILE...]"""

import os
import sys
import tempfile
import time
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

from app.cli.main import main
from app.exporting import export_tables
from tests.builders import generated

ROWS = 50_000


def timed(job, *words):
    wall, cpu = time.perf_counter(), time.process_time()
    with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
        status = main([str(word) for word in words])
    print(f"| {job} | {time.perf_counter() - wall:.1f} | {time.process_time() - cpu:.1f} | {status} |", flush=True)


def run():
    print("| job | seconds | CPU seconds | exit status |\n|---|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        os.environ["SPAREWELL_HOME"] = scratch
        export_tables(generated(ROWS), folder / "tables")
        first, second = folder / "a.sparewell", folder / "b.sparewell"
        timed(f"import {ROWS:,} parts, CSV", "import", first, folder / "tables")
        timed("the same again", "import", first, folder / "tables")
        timed("export, xlsx", "export", first, folder / "all.xlsx")
        timed(f"import {ROWS:,} parts, xlsx", "import", second, folder / "all.xlsx")
        for number, path in enumerate(map(Path, sys.argv[1:])):
            timed(f"import {path.name}", "import", folder / f"{number}.sparewell", path)


if __name__ == "__main__":
    run()
