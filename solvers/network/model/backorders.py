"""Backorders of a pipeline X with a given mean and variance: negative binomial, or Poisson where the two agree.

With β = variance/mean − 1, p = P(X = S) and q = P(X > S), Stein's identity gives both moments in closed form:

    EBO = (mean − S)·q + (mean + β·S)·p
    E[B²] = (mean − S + β)·EBO + (mean + β·S)·(q + p)

So only p and q are needed, and the law passes smoothly into Poisson as β goes to 0.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.compiled import inlined, inner

UNLIMITED = 1 << 40
"""A stock that never runs out."""

_EMPTY = 1e-200  # a mean below this is none
_POISSON = 1e-14  # and so is a β below this
_FROM_ZERO = 48  # up to this stock the recursion from P(X = 0) is the quicker way
_RECIPROCALS = 1 / np.arange(1, _FROM_ZERO + 1)
_SMALL_STOCK = 8  # up to this it is quicker even than asking whether the answer is plain
# Beyond √56 standard deviations a tail holds under 1e-11. The upper tail is longer, by so many β and units.
_FAR_SQUARED = 56.0
_SKEW_BETAS = 25.0
_SKEW_UNITS = 10.0
_LONG_TAIL = 30.0  # with β over 1/30 of the stock, the upper tail takes more terms than the lower
_ENDLESS_TAIL = 1000.0  # with β over this, it is never summed
_CANCELLING = 1e-4  # 1 − P(X ≤ S) below this has lost figures
# Below these a short series is exact to rounding, and quicker than a call.
_LOG_SERIES = 1e-3
_EXP_SERIES = 0.016
_STIRLING_FROM = 50.0
_NEGLIGIBLE_ABOVE = 1e-13  # of a sum
_NEGLIGIBLE_BELOW = 1e-15
_UNDERFLOW = 1e-250


class Tail(NamedTuple):
    """Of the backorders B = max(X − S, 0)."""

    ebo: float
    vbo: float
    p_above: float  # P(X > S)
    p_equal: float  # P(X = S)


@inlined
def backorders(mean: float, variance: float, stock: int, precise: bool) -> Tail:
    """Without `precise`, values are right to about 1e-11."""
    if stock >= UNLIMITED:
        return Tail(0.0, 0.0, 0.0, 0.0)
    if mean <= _EMPTY:
        return Tail(0.0, 0.0, 0.0, 1.0 if stock == 0 else 0.0)
    beta = variance / mean - 1.0
    if beta < _POISSON:
        beta = 0.0
    if not precise and stock > _SMALL_STOCK:
        margin = stock - mean - _SKEW_BETAS * beta - _SKEW_UNITS
        if margin > 0 and margin**2 > _FAR_SQUARED * variance:
            return Tail(0.0, 0.0, 0.0, 0.0)
        if stock < mean and (mean - stock) ** 2 > _FAR_SQUARED * variance:
            return Tail(mean - stock, mean * (1.0 + beta), 1.0, 0.0)
    if stock > _FROM_ZERO or precise:
        return _any_tail(mean, beta, stock, precise)
    q, p = _chances_from_zero(mean, beta, stock)
    return _tail(mean, beta, stock, q, p)


@inlined
def _chances_from_zero(mean: float, beta: float, stock: int) -> tuple[float, float]:
    """P(X > S) and P(X = S)."""
    p = _exp_minus(mean * _log1p_over(beta))
    below = p
    shrink = 1.0 / (1.0 + beta)
    for x in range(stock):
        p *= (mean + beta * x) * shrink * _RECIPROCALS[x]
        below += p
    return max(1.0 - below, 0.0), p


@inner
def _any_tail(mean: float, beta: float, stock: int, precise: bool) -> Tail:
    if stock <= _FROM_ZERO:
        q, p = _chances_from_zero(mean, beta, stock)
    else:
        p = math.exp(_log_mass(mean, beta, stock))
        if stock > mean and _LONG_TAIL * beta < stock:
            q = _sum_above(mean, beta, stock, p)
        else:
            q = max(1.0 - _sum_below(mean, beta, stock, p), 0.0)
    if precise and q < _CANCELLING and beta < _ENDLESS_TAIL:
        q = _sum_above(mean, beta, stock, p)
    return _tail(mean, beta, stock, q, p)


@inlined
def with_one_more(mean: float, variance: float, stock: int, tail: Tail) -> Tail:
    """The tail at `stock` + 1, from that at `stock`."""
    beta = max(variance / max(mean, _EMPTY) - 1.0, 0.0)
    p = tail.p_equal * (mean + beta * stock) / ((1.0 + beta) * (stock + 1))
    return _tail(mean, beta, stock + 1, max(tail.p_above - p, 0.0), p)


@inlined
def with_one_fewer(mean: float, variance: float, stock: int, tail: Tail) -> Tail:
    beta = max(variance / max(mean, _EMPTY) - 1.0, 0.0)
    p = tail.p_equal * (1.0 + beta) * stock / max(mean + beta * (stock - 1), _EMPTY)
    return _tail(mean, beta, stock - 1, tail.p_above + tail.p_equal, p)


@inlined
def _tail(mean: float, beta: float, stock: int, q: float, p: float) -> Tail:
    spread = mean + beta * stock
    ebo = max((mean - stock) * q + spread * p, 0.0)
    vbo = (mean - stock + beta - ebo) * ebo + spread * (q + p)
    return Tail(ebo, max(vbo, ebo), q, p)


@inlined
def _exp_minus(x: float) -> float:
    if x < _EXP_SERIES:
        return 1.0 - x * (1.0 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x * (1 / 120 - x * (1 / 720))))))
    return math.exp(-x)


@inlined
def _log1p_over(x: float) -> float:
    if x < _LOG_SERIES:
        return 1.0 - x * (1 / 2 - x * (1 / 3 - x * (1 / 4 - x * (1 / 5))))
    return math.log(1.0 + x) / x


@inner
def _log_mass(mean: float, beta: float, x: int) -> float:
    if beta == 0.0:
        return x * math.log(mean) - mean - math.lgamma(x + 1.0)
    r = mean / beta
    if r < _STIRLING_FROM:
        rising = math.lgamma(r + x) - math.lgamma(r) - x * math.log(r)
    else:  # the difference of two huge lgammas would lose every figure
        rising = (r + x - 0.5) * math.log1p(x / r) - x + _stirling(r + x) - _stirling(r)
    return rising + x * math.log(mean) - (r + x) * math.log1p(beta) - math.lgamma(x + 1.0)


@inner
def _stirling(z: float) -> float:
    inverse = 1.0 / (z * z)
    return (1 / 12 - inverse * (1 / 360 - inverse / 1260)) / z


@inner
def _sum_above(mean: float, beta: float, x: int, p: float) -> float:
    total = 0.0
    shrink = 1.0 / (1.0 + beta)
    while p > _NEGLIGIBLE_ABOVE * total and p > _UNDERFLOW:
        p *= (mean + beta * x) * shrink / (x + 1)
        total += p
        x += 1
    return total


@inner
def _sum_below(mean: float, beta: float, x: int, p: float) -> float:
    total = p
    # Where the mode is 0 the terms grow all the way down, however small the first.
    while x > 0 and (p > _NEGLIGIBLE_BELOW * total or mean <= beta):
        x -= 1
        p *= (1.0 + beta) * (x + 1) / (mean + beta * x)
        total += p
    return total
