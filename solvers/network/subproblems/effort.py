"""How hard a search looks. Among many families no one's plan matters much, so less will do."""

from dataclasses import dataclass

from solvers.fleet import Ints
from solvers.network.model.build import Network
from solvers.network.subproblems.trials import BRISK, HASTY


@dataclass(frozen=True)
class Effort:
    nodes: int  # in time, for a family whose backorders do not jump
    patience: int  # quantities that a site tries without gain
    turns: int  # of each item in one descent of its family
    light: bool  # the loops around the search also cut corners


@dataclass(frozen=True)
class Efforts:
    quick: Effort  # while the multipliers are being found
    thorough: Effort  # for the plan itself
    curve: Effort


_QUICK = Effort(nodes=5, patience=BRISK, turns=12, light=False)
_THOROUGH = Effort(nodes=10, patience=BRISK, turns=12, light=False)
# With these, a plan costs a few hundredths of a percent more.
_LIGHT_QUICK = Effort(nodes=4, patience=HASTY, turns=2, light=True)
_LIGHT_THOROUGH = Effort(nodes=7, patience=HASTY, turns=12, light=True)
_MANY_CELLS = 1000  # on a list of 400, the light effort can lose 1%


def efforts_for(network: Network, finite: Ints) -> Efforts:
    """`finite` marks the families whose systems down are counted in full."""
    cells = network.layout.cells
    if len(cells) <= _MANY_CELLS:
        return Efforts(_QUICK, _THOROUGH, curve=_QUICK)
    # These give a family more local optima, and a light search would lose some tenths of a percent in them.
    if finite.any() or cells["lateral_days"].any() or network.limited.any():
        return Efforts(_QUICK, _THOROUGH, curve=_LIGHT_QUICK)
    return Efforts(_LIGHT_QUICK, _LIGHT_THOROUGH, curve=_LIGHT_QUICK)
