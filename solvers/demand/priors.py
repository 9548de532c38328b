"""What to expect of a part before its own history is read: its predicted rate, or the demand for like parts."""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammaln, logsumexp

from solvers.demand.history import History, ratio
from solvers.fleet import Floats

LEAST_PEERS = 20  # fewer parts than this say too little about each other
_SHAPES = np.geomspace(0.25, 11, 30)  # 1/cv²: no prior is trusted to better than 30%
_STEEPEST = 1.5  # power of the price: keeps a few odd prices from ruling the fit
_USUAL_SHAPE = 1.0  # a prediction may well be out by a factor of two


def like_parts(values: Floats, price: Floats) -> Floats:
    """The mean value of parts at each one's price, as a power of the price. Cheap parts go faster and in bunches."""
    priced = price > 0
    if priced.sum() < LEAST_PEERS or not values.any():
        return np.full(len(values), values.mean())
    logs = np.log(np.where(priced, price, price[priced].min()))
    logs = np.where(np.isnan(price), 0.0, logs - logs[~np.isnan(price)].mean())

    def log_level(power: float) -> float:
        return float(logsumexp(-power * logs, b=values / len(values)))

    # The gamma likelihood, with the level solved for; the penalty holds the power at 0 where prices are alike.
    best = minimize_scalar(lambda power: log_level(power) + power**2 / len(values), bounds=(-_STEEPEST, _STEEPEST))
    return np.asarray(np.exp(log_level(best.x) + best.x * logs))


def rate_priors(history: History, vmr: Floats) -> tuple[Floats, Floats]:
    """The gamma prior of each rate, as the bunches seen and the exposure in which they were seen."""
    predicted = history.predicted > 0
    mean = np.where(predicted, history.predicted, 0.0)
    shape = np.where(predicted, _USUAL_SHAPE, 0.0)
    if len(mean) >= LEAST_PEERS and not predicted.all():
        mean = np.where(predicted, mean, like_parts(history.observed, history.price))
        shape[mean > 0] = _USUAL_SHAPE
    seen = history.units / vmr
    expected = mean * history.total_exposure / vmr
    for group in (predicted, ~predicted & (mean > 0)):
        if group.sum() >= LEAST_PEERS:
            shape[group] = _likeliest_shape(seen[group], expected[group])
    stated = predicted & (history.predicted_cv > 0)
    shape[stated] = 1 / history.predicted_cv[stated] ** 2
    return shape, ratio(shape, mean)


def _likeliest_shape(seen: Floats, expected: Floats) -> float:
    """How closely the list as a whole keeps to its priors."""

    def likelihood(shape: float) -> float:
        terms = gammaln(shape + seen) - gammaln(shape) + shape * np.log(shape)
        return float((terms - (shape + seen) * np.log(shape + expected)).sum())

    return float(max(_SHAPES, key=likelihood))
