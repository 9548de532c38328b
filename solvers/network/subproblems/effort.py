"""How hard a search looks. Among many families no one's plan matters much, so less will do."""

from dataclasses import dataclass

from solvers.network.subproblems.trials import BRISK, HASTY


@dataclass(frozen=True)
class Effort:
    nodes: int  # in time, for a family whose backorders do not jump
    patience: int  # quantities that a site tries without gain
    turns: int  # of each item in one descent of its family


@dataclass(frozen=True)
class Efforts:
    quick: Effort  # while the multipliers are being found, and for the curve
    thorough: Effort  # for the plan itself
    light: bool  # families are perturbed only once, and the knapsack is slim


_FULL = Efforts(
    quick=Effort(nodes=5, patience=BRISK, turns=12),
    thorough=Effort(nodes=10, patience=BRISK, turns=12),
    light=False,
)
# Plans cost a few hundredths of a percent more than with the full effort.
_LIGHT = Efforts(
    quick=Effort(nodes=4, patience=HASTY, turns=2),
    thorough=Effort(nodes=7, patience=HASTY, turns=12),
    light=True,
)
_MANY_CELLS = 1000  # on a list of 400, the light effort can lose 1%


def efforts_for(cells: int) -> Efforts:
    return _LIGHT if cells > _MANY_CELLS else _FULL
