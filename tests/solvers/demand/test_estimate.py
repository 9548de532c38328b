import numpy as np
import pytest
from scipy import stats

from solvers.demand import History, compare, estimate, plain_estimate
from solvers.demand.priors import rate_priors
from solvers.demand.replay import Store, quarterly_mean


def history(demand, exposure=1.0, price=np.nan, predicted=np.nan, cv=np.nan):
    demand = np.array(demand, float)
    known = (np.broadcast_to(value, len(demand)).astype(float) for value in (price, predicted, cv, np.nan))
    return History(demand, np.broadcast_to(exposure, demand.shape).astype(float), *known)


def test_the_plain_estimates():
    months = [0, 6, 0, 0, 3, 0, 1, 2]
    plain, vmr = plain_estimate(history([months])), np.var(months, ddof=1) / 1.5
    assert (plain.rate[0], plain.vmr[0], plain.cv[0] ** 2) == pytest.approx((1.5, vmr, vmr / 12))


def test_steady_demand_gives_the_gamma_poisson_posterior():
    fitted = estimate(history([[2, 3, 2, 1, 2, 2]], predicted=0.5, cv=0.5))
    posterior = stats.gamma(4 + 12, scale=1 / (4 / 0.5 + 6))
    assert (fitted.rate[0], fitted.cv[0] * fitted.rate[0]) == pytest.approx((posterior.mean(), posterior.std()))
    assert fitted.vmr[0] == 1


def test_without_a_prediction_a_short_list_goes_by_its_means_and_never_by_zero():
    assert estimate(history([[2, 3, 1, 2], [0, 0, 0, 0]])).rate.tolist() == [2, 0.125]


def test_a_growing_fleet_is_not_taken_for_lumpy_demand():
    exposure = np.arange(36.0)
    fitted = estimate(history(np.random.default_rng(1).poisson(3 * exposure, (300, 36)), exposure))
    assert (fitted.vmr == 1).mean() > 0.97
    assert fitted.rate == pytest.approx(3, rel=0.1)
    assert fitted.half_life is None


def test_a_long_history_gives_the_true_lumpiness():
    fitted = estimate(history(np.random.default_rng(2).negative_binomial(1, 0.2, (100, 200))))
    assert (fitted.rate.mean(), fitted.vmr.mean()) == pytest.approx((4, 5), rel=0.05)


def test_like_parts_bring_estimates_nearer_to_the_truth():
    random = np.random.default_rng(3)
    price = random.lognormal(5, 2, 1000)
    true = price**-0.5 * random.gamma(4, 1 / 4, 1000)
    seen = history(random.poisson(true[:, None], (1000, 12)), price=price)
    errors = [np.mean((each.rate - true) ** 2 / true) for each in (estimate(seen), plain_estimate(seen))]
    assert errors[0] < 0.6 * errors[1]


def test_old_months_count_less_once_demand_has_shifted():
    random = np.random.default_rng(4)
    true = 3 * np.exp(np.cumsum(random.normal(0, 0.12, (200, 48)), 1))
    seen = history(random.poisson(true))
    errors = [np.abs(np.log(each.rate / true[:, -1])).mean() for each in (estimate(seen), plain_estimate(seen))]
    assert errors[0] < 0.8 * errors[1]


def test_lumpiness_is_raised_for_few_months_and_the_uncertainty_with_it():
    months = [0, 6, 0, 0, 3, 0, 1, 2]
    pooled = (4 * np.var(months, ddof=1) / np.mean(months) + 1) / 5
    vmr = 1 + (pooled - 1) * (1 + 4 / 4)
    fitted = estimate(history([months]))
    assert (fitted.vmr[0], fitted.cv[0] ** 2) == pytest.approx((vmr, vmr / sum(months)))


def test_one_pair_proves_no_lumpiness():
    fitted = estimate(history([[0] * 23 + [2], [0] * 23 + [3]]))
    assert (fitted.vmr > 1).tolist() == [False, True]


def test_the_dispersion_of_two_unlike_months_is_pearsons_statistic():
    pearson = stats.chisquare([4, 4], [2, 6]).statistic
    assert history([[4, 4]], np.array([100, 300])).dispersion == pytest.approx([pearson])


def test_discounted_months_are_as_uncertain_as_their_weighted_mean():
    months = np.array([20.0] * 12 + [60.0] * 24)
    fitted = estimate(history([months]))
    weights = 0.5 ** (np.arange(36)[::-1] / fitted.half_life)
    rate = np.average(months, weights=weights)
    variance = fitted.vmr[0] * rate * (weights @ weights) / weights.sum() ** 2
    assert (fitted.rate[0], fitted.cv[0] * rate) == pytest.approx((rate, np.sqrt(variance)))


def test_the_prior_is_as_firm_as_the_list_keeps_to_its_predictions():
    random = np.random.default_rng(6)
    true = 2 * random.gamma(4, 1 / 4, (1000, 1))
    in_threes = history(3 * random.poisson(true / 3, (1000, 24)), predicted=2)
    shape, exposure = rate_priors(in_threes, np.full(1000, 3.0))
    assert (shape[0], shape[0] / exposure[0]) == pytest.approx((4, 2), rel=0.15)


def test_the_interval_is_garwoods():
    compared = compare(history([[10], [0]]), np.ones(2))
    assert [*compared.low, *compared.high] == pytest.approx([4.795, 0, 18.390, 3.689], abs=1e-3)


@pytest.mark.parametrize("vmr", [1.0001, 4.0])
def test_among_many_parts_only_real_differences_are_marked(vmr):
    true = np.full(2000, 2.0)
    true[:20], true[20:40] = 8.0, 0.05
    seen = history(
        np.random.default_rng(5).negative_binomial(true[:, None] / (vmr - 1), 1 / vmr, (2000, 48)), predicted=2
    )
    differs = compare(seen, estimate(seen).vmr).differs
    assert differs[:20].sum() == 20
    assert differs[20:40].sum() <= -18
    assert np.count_nonzero(differs[40:]) <= 6


@pytest.mark.parametrize("seed", range(30))
def test_any_history_gives_figures_that_a_plan_can_use(seed):
    random = np.random.default_rng(seed)
    shape = random.choice([1, 3, 40]), random.choice([1, 2, 30])
    exposure = random.choice([0, 1e-3, 1e4], shape)
    exposure[:, -1] = 5
    demand = random.choice([0, 0, 0, 0.5, 3, 1e7], shape) * (exposure > 0) * (seed % 5 > 0)
    seen = history(demand, exposure, *(random.choice([np.nan, 0, 0.01, 90], shape[0]) for _ in range(3)))
    fitted = estimate(seen)
    compared = compare(seen, fitted.vmr)
    assert np.isfinite([fitted.rate, fitted.vmr, fitted.cv, compared.high]).all()
    assert ((fitted.rate > 0) & (fitted.vmr >= 1)).all()
    assert ((compared.low <= seen.observed) & (seen.observed <= compared.high)).all()


def test_the_replay_counts_what_is_condemned_or_in_repair():
    store = Store(np.array([0, 0, 1]), np.zeros(3, int), np.array([0, 0, 0.5]), np.full(3, 365 / 8), np.ones(2))
    demand = np.array([[1, 0, 2, 0, 0, 0], [0, 0, 1, 0, 0, 3], [4, 0, 0, 0, 8, 0]], float)
    assert store.units_out(demand) == pytest.approx(np.array([[1, 1, 4, 4, 4, 7], [4, 3, 2, 2, 10, 8]]))
    assert quarterly_mean(store.backorders(np.array([3, 5]), demand)) == pytest.approx((1 + 4 + 3) / 2)
