"""What is known of each stream of demand."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvers.fleet import Floats


def ratio(above: Floats, below: Floats, otherwise: float = 0.0) -> Floats:
    return np.divide(above, below, out=np.full(np.shape(above), otherwise), where=below > 0)


@dataclass(frozen=True, eq=False)
class History:
    """Arrays are by stream, with NaN for what is not known. Rates are units demanded for one unit of exposure."""

    demand: Floats  # [stream, month]
    exposure: Floats  # [stream, month]; every stream has some
    price: Floats
    predicted: Floats
    predicted_cv: Floats
    predicted_vmr: Floats

    def months(self, first: int, end: int | None = None) -> "History":
        return replace(self, demand=self.demand[:, first:end], exposure=self.exposure[:, first:end])

    @cached_property
    def units(self) -> Floats:
        return np.asarray(self.demand.sum(1))

    @cached_property
    def total_exposure(self) -> Floats:
        return np.asarray(self.exposure.sum(1))

    @cached_property
    def observed(self) -> Floats:
        return ratio(self.units, self.total_exposure)

    @cached_property
    def dispersion(self) -> Floats:
        """Monthly variance over mean, apart from what a changing exposure explains; 1 where it cannot be told."""
        squares = ((self.demand - self.observed[:, None] * self.exposure) ** 2).sum(1)
        freedom = self.total_exposure - ratio((self.exposure**2).sum(1), self.total_exposure)
        return ratio(squares, self.observed * freedom * (freedom > 1e-9 * self.total_exposure), 1.0)
