import random

import pytest

from solvers.compiled import kernel
from solvers.network.model.backorders import backorders as inner_backorders
from tests.solvers.network.reference import moments


@kernel
def backorders(mean, variance, stock, precise):
    return inner_backorders(mean, variance, stock, precise)


@pytest.mark.parametrize("mean", [1e-6, 0.03, 1.0, 7.5, 47.0, 300.0, 900.0, 20_000.0])
@pytest.mark.parametrize("ratio", [1.0, 1.001, 1.7, 40.0])
def test_moments_match_the_summed_law(mean, ratio):
    for deviations in (-9, -2, 0, 1, 3, 7):
        stock = max(round(mean + deviations * max(mean * ratio, 0.3) ** 0.5), 0)
        ebo, vbo, _short, _exact = backorders(mean, mean * ratio, stock, True)
        assert (ebo, vbo) == pytest.approx(moments(mean, mean * ratio, stock), rel=1e-6)


@pytest.mark.parametrize(("mean", "stock"), [(2.0, 4), (500.0, 530), (20_000.0, 20_200)])
def test_a_variance_near_the_mean_makes_no_jump(mean, stock):
    poisson = backorders(mean, mean, stock, True)[0]
    for excess in (1e-15, 1e-12, 1e-9, 1e-6):
        assert backorders(mean, mean * (1 + excess), stock, True)[0] == pytest.approx(poisson, rel=1e-8 + 5 * excess)


def test_each_unit_saves_the_chance_of_running_short():
    rng = random.Random(1)
    for _trial in range(500):
        mean, ratio = rng.lognormvariate(2, 2), 1 + rng.choice([0, rng.lognormvariate(0, 3)])
        stock = rng.randint(0, int(2 * mean) + 60)
        here, _vbo, short, _exact = backorders(mean, mean * ratio, stock, False)
        assert here - backorders(mean, mean * ratio, stock + 1, False)[0] == pytest.approx(short, abs=1e-7)
