"""How long 200 replications take.

python -m tests.benchmarks.simulation
"""

import time
from dataclasses import replace

from solvers.simulation import Settings, simulate
from tests.builders import fleet_of, generated


def main():
    fleet = fleet_of(generated(1000))
    worn = replace(fleet, parts=tuple(replace(part, life="weibull", shape=1.5) for part in fleet.parts))
    simulate(fleet, fleet.on_hand, Settings(1))
    print("| 200 replications | failures in each | seconds | CPU seconds |\n|---|--:|--:|--:|")
    for name, each, settings in (
        ("1,000 lines", fleet, Settings()),
        ("1,000 lines, cannibalizing, all wearing out", worn, Settings(cannibalize=True, lives=True)),
    ):
        wall, cpu = time.perf_counter(), time.process_time()
        outcome = simulate(each, each.on_hand + 20, settings)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        print(f"| {name} | {outcome.demand.sum():,.0f} | {wall:.1f} | {cpu:.1f} |")


if __name__ == "__main__":
    main()
