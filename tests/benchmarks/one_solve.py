"""Times one solve, in whichever checkout is on the path, and prints JSON. `side_by_side` runs it.

It uses only what release 1.0.0 has too.
"""

import json
import resource
import sys
import time

from app.models import model_named
from solvers.control import Control
from solvers.plan import Goal, Options
from tests.benchmarks.engine import with_unlike_sites
from tests.benchmarks.models import pool
from tests.builders import fleet_of, generated

REPEATS_UNDER = 2  # seconds


def tables_for(lines, sites):
    if sites == "one":
        return pool(lines)
    tables = generated(lines, uneven=sites == "late", late=sites == "late")
    return with_unlike_sites(tables, int(sites)) if sites.isdigit() else tables


def main(name, lines, sites):
    model = model_named(name)
    fleet = fleet_of(tables_for(int(lines), sites))
    model.warm_up()
    model.solve(fleet_of(pool(20)), Goal(0.9), Options(), Control())
    times = []
    while sum(times) < REPEATS_UNDER:
        start = time.perf_counter()
        cost = model.solve(fleet, Goal(0.9), Options(), Control()).cost
        times.append(time.perf_counter() - start)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(json.dumps({"seconds": min(times), "cost": cost, "megabytes": megabytes}))


if __name__ == "__main__":
    main(*sys.argv[1:])
