"""One store with no resupply: as a fleet to buy for, and as it fared under the demand that really came."""

from dataclasses import dataclass

import numpy as np

from solvers.demand.estimate import Estimate
from solvers.demand.history import Flags, History, ratio
from solvers.fleet import DAYS_PER_MONTH, Deployment, Echelon, Equipment, Fleet, Floats, Ints, Item, Part, Site

# With so many systems, no more than 2% can ever be down.
_LEAST_SYSTEMS = 1000
_SYSTEMS_PER_UNIT = 50
_MOST_SYSTEMS = 1e12
QUARTER = 3  # months


@dataclass(frozen=True, eq=False)
class Store:
    """Arrays are by stream, but for `prices` and `lead_days`, which are by item."""

    items: Ints
    equipment: Ints
    repaired: Floats  # the share that comes back
    repair_days: Floats
    prices: Floats
    lead_days: Floats | None = None  # only a later buy waits for them

    def fleet(self, estimate: Estimate, future: History) -> Fleet:
        """So many systems share the demand that the best availability is simply the fewest backorders."""
        months = future.demand.shape[1]
        expected = estimate.rate * future.total_exposure
        systems = int(min(_LEAST_SYSTEMS + _SYSTEMS_PER_UNIT * expected.sum(), _MOST_SYSTEMS))
        owners, first, owner_of = np.unique(self.equipment, return_index=True, return_inverse=True)
        shares = ratio(future.exposure[first], future.total_exposure[first, None])
        equipment = tuple(_equipment(str(code), own) for code, own in zip(owners, shares, strict=True))
        parts = tuple(
            Part(
                equipment=int(owner_of[at]),
                lcn=str(at),
                parent=-1,
                item=int(self.items[at]),
                installed=1.0,
                rate=float(expected[at] / systems / months),
                rtd=(1.0,),
                mtd=(float(self.repaired[at]),),
                repair_days=float(self.repair_days[at]),
                demand_vmr=float(estimate.vmr[at]),
                rate_cv=float(estimate.cv[at]),
            )
            for at in range(len(self.items))
        )
        lines = np.unique(self.items, return_index=True)[1].tolist()
        leads = np.zeros(len(lines)) if self.lead_days is None else self.lead_days
        items = tuple(Item(*each) for each in zip(lines, self.prices.tolist(), leads.tolist(), strict=True))
        fielded = tuple(Deployment(owner, 0, 0.0, systems) for owner in range(len(owners)))
        nothing = np.zeros((len(items), 1), np.int64)
        return Fleet(equipment, (Echelon("", 0.0),), (Site("", 0),), fielded, parts, items, nothing)

    def units_out(self, demand: Floats) -> Floats:
        """[item, month]: units condemned or still in repair at each month's end. Demand is even within a month."""
        total = np.column_stack([np.zeros(len(demand)), np.cumsum(demand, 1)])
        then = np.maximum(np.arange(1, total.shape[1]) - self.repair_days[:, None] / DAYS_PER_MONTH, 0.0)
        month = np.minimum(then.astype(np.int64), demand.shape[1] - 1)
        back = np.take_along_axis(total, month, 1) + (then - month) * np.take_along_axis(demand, month, 1)
        out = np.zeros((len(self.prices), demand.shape[1]))
        np.add.at(out, self.items, total[:, 1:] - self.repaired[:, None] * back)
        return out

    def backorders(self, stock: Ints, demand: Floats) -> Floats:
        """Units owed at each month's end. `stock` is by item, or as [item, month] where more arrives."""
        held = stock.reshape(len(self.prices), -1)
        return np.asarray(np.maximum(self.units_out(demand) - held, 0.0).sum(0))

    def mean_stock(self, past: History, future: History) -> Ints:
        """What the demand would take, if it went on at its mean."""
        return np.round(self.units_out(past.observed[:, None] * future.exposure).max(1)).astype(np.int64)

    def streams(self, chosen: Flags) -> "Store":
        kept, items = np.unique(self.items[chosen], return_inverse=True)
        return Store(items, self.equipment[chosen], self.repaired[chosen], self.repair_days[chosen], self.prices[kept])


def quarter_ends(months: int) -> slice:
    """With less than a quarter, the last month."""
    return slice(min(QUARTER, months) - 1, None, QUARTER)


def quarterly_mean(by_month: Floats) -> float:
    return float(by_month[quarter_ends(len(by_month))].mean())


def _equipment(code: str, shares: Floats) -> Equipment:
    """Runs one hour in a mean month, shared out over the months as its exposure is."""
    hours = np.round(shares * len(shares) * 12, 9).tolist()
    changes = tuple((float(month), now) for month, now in enumerate(hours) if month and now != hours[month - 1])
    return Equipment(code, hours[0], len(shares), len(shares), changes)
