"""What a choice of repair levels found, as figures and codes that a study can store."""

import math
from dataclasses import dataclass
from typing import Any

from solvers.fleet import Fleet
from solvers.lora.costs import SupportCost, discounted_years


@dataclass(frozen=True)
class Year:
    """Amounts as they are paid, apart from the last."""

    holding: float
    repairs: float
    purchases: float
    upkeep: float
    discounted: float  # the four together


@dataclass(frozen=True)
class Costs:
    """Over the service life, discounted."""

    spares: float
    holding: float
    repairs: float
    purchases: float
    resources: float
    upkeep: float
    years: list[Year]

    @property
    def total(self) -> float:
        return self.spares + self.holding + self.repairs + self.purchases + self.resources + self.upkeep

    @staticmethod
    def of(cost: SupportCost, fleet: Fleet) -> "Costs":
        yearly = (cost.holding, cost.repairs, cost.purchases, cost.upkeep)
        years = []
        for year in range(math.ceil(max(each.life_years for each in fleet.equipment))):
            lived = [min(max(each.life_years - year, 0.0), 1.0) for each in fleet.equipment]
            worth = [discounted_years(each, year, year + 1) for each in fleet.equipment]
            holding, repairs, purchases, upkeep = (float(amounts @ lived) for amounts in yearly)
            discounted = sum(float(amounts @ worth) for amounts in yearly)
            years.append(Year(holding, repairs, purchases, upkeep, discounted))
        life = [discounted_years(each) for each in fleet.equipment]
        holding, repairs, purchases, upkeep = (float(amounts @ life) for amounts in yearly)
        return Costs(cost.spares, holding, repairs, purchases, cost.resources, upkeep, years)

    @staticmethod
    def from_json(stored: dict[str, Any]) -> "Costs":
        return Costs(**{**stored, "years": [Year(**each) for each in stored["years"]]})


@dataclass(frozen=True)
class LineChoice:
    """A stocked line. A level is the codes of the echelons that repair it, and empty for discard."""

    equipment: str
    lcn: str
    name: str
    nsn: str
    smr: str
    today: list[str]
    chosen: list[str]
    open: bool  # it had a choice
    inside_today: bool  # it goes with a discarded assembly
    inside: bool
    to_write: bool  # its cells do not yet give the chosen level
    repairable: float  # of the units that no entered washout condemns, the share that today's code repairs
    removals: float  # a year
    yearly_today: float  # on repairs and purchases
    yearly: float

    @property
    def changed(self) -> bool:
        return self.open and self.today != self.chosen


@dataclass(frozen=True)
class ResourceChoice:
    code: str
    name: str
    echelon: str
    sites_today: int
    sites: int
    unit_price: float
    yearly_cost: float


@dataclass(frozen=True)
class Terms:
    """Those on which an equipment's support was costed."""

    equipment: str
    target: float
    life_years: float
    discount: float  # a year
    holding: float  # a year


@dataclass(frozen=True)
class Figures:
    chosen: Costs
    today: Costs | None  # None: today's levels cannot reach the target
    lower_bound: float | None
    availability: float
    lines: list[LineChoice]
    resources: list[ResourceChoice]
    terms: list[Terms]
    cautions: dict[str, list[str]]
    before: str  # the fingerprint of the data
    after: str  # and of the data once the choice is applied

    @staticmethod
    def from_json(stored: dict[str, Any]) -> "Figures":
        """The reverse of `dataclasses.asdict`."""
        records: dict[str, Any] = {
            "chosen": Costs.from_json(stored["chosen"]),
            "today": stored["today"] and Costs.from_json(stored["today"]),
            "terms": [Terms(**each) for each in stored["terms"]],
            "lines": [LineChoice(**each) for each in stored["lines"]],
            "resources": [ResourceChoice(**each) for each in stored["resources"]],
        }
        return Figures(**stored | records)
