from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import geom, nbinom

from app.demand.store import buy
from solvers.control import Control
from solvers.demand import Estimate, estimate
from solvers.demand.forecast import availability_forecast, forecast, surprise_of
from solvers.demand.shortage import marginal_stock, shortage
from tests.benchmarks.forecast import made_up, trial
from tests.builders import fleet_of, one_site


def test_the_shortage_is_taken_at_quarter_ends_and_widened_as_stated():
    store, history = made_up(1, parts=1)
    future = history.months(0, 7)
    fitted = Estimate(np.array([2.0]), np.array([3.0]), np.array([0.5]))

    def summed(surprise):
        moments = []
        for mean in (6.0, 12.0):
            variance = mean * (1 + 2 * np.exp(surprise)) + mean**2 * (1.25 * np.exp(surprise) - 1)
            chances = nbinom.pmf(np.arange(3000), mean**2 / (variance - mean), mean / variance)
            owed = np.maximum(np.arange(3000) - 9, 0)
            moments.append((chances @ owed, chances @ owed**2 - (chances @ owed) ** 2))
        return np.mean(moments, axis=0)

    stock = np.array([9])
    assert shortage(store, fitted, future, stock) == pytest.approx(summed(0))
    mean, variance = summed(0.3)
    busier = forecast(store, replace(fitted, rate=np.array([2.2])), future, stock, 0.3).mean
    squares = np.log1p(variance / mean**2) + np.log(summed(0.45)[0] / mean) ** 2 + np.log(busier / mean) ** 2
    factor = np.exp(1.645 * np.sqrt(squares))
    found = forecast(store, fitted, future, stock, 0.3)
    assert (found.low, found.mean, found.high) == pytest.approx((mean / factor, mean, mean * factor))


def test_poisson_demand_is_no_surprise():
    surprises, covered = zip(*map(trial, range(20)), strict=True)
    assert np.median(surprises) <= 0.05
    assert sum(covered) >= 17


def test_rates_that_shift_are_a_surprise():
    store, history = made_up(2, parts=40)
    demand = history.demand.copy()
    demand[:, 27:] = demand[::-1, 27:]
    assert surprise_of(store, replace(history, demand=demand), Control()) > 0.2


def test_a_surprise_counts_by_the_share_of_the_history_that_it_was_fitted_on(monkeypatch):
    monkeypatch.setattr("solvers.demand.forecast._held_out", lambda *_arguments: 1.2)
    assert surprise_of(*made_up(1, parts=1), Control()) == pytest.approx(1.2 * np.mean([18, 24, 27]) / 36)


def test_the_interval_of_availability_follows_from_a_geometric_tail():
    fleet = fleet_of(one_site([{"mtbf_hours": 1000.0, "demand_vmr": 3.0}]))
    result = SimpleNamespace(
        availability=0.8,
        backorders=2.0,
        waiting=np.array([[2.0]]),
        condemned=np.array([30.0]),
        equipment=[SimpleNamespace(systems=10)],
    )
    owed = geom(1 / 3)
    variance = 2.0 * owed.moment(2) / owed.mean()
    factor = np.exp(1.645 * np.sqrt(np.log1p(variance / 2.0**2)))
    found = availability_forecast(fleet, 0.0, lambda _fleet: result)
    assert (found.low, found.mean, found.high) == pytest.approx((8 / (8 + 2 * factor), 0.8, 8 / (8 + 2 / factor)))


def test_a_short_or_coarse_history_has_no_surprise_and_no_lumpiness():
    store, history = made_up(3, parts=30, vmr=6.0)
    assert surprise_of(store, history.months(0, 4), Control()) is None
    assert np.median(estimate(history).vmr) > 3
    coarse = replace(history, spread=np.ones(history.demand.shape, bool))
    assert surprise_of(store, coarse, Control()) is None
    assert set(estimate(coarse).vmr) == {1}


def test_the_trial_plans_are_nearly_the_engines():
    store, history = made_up(4, parts=150)
    fitted = estimate(history)
    budget = store.mean_stock(history, history) @ store.prices
    stock = marginal_stock(store, fitted, history, budget, Control())
    best = buy(store.fleet(fitted, history), budget, Control()).stock[:, 0]
    assert 0.99 * budget < stock @ store.prices <= budget
    assert shortage(store, fitted, history, stock)[0] == pytest.approx(
        shortage(store, fitted, history, best)[0], rel=0.05
    )
