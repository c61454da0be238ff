"""Cracks here have ΔK = k √size, so that their true lives have a closed form."""

import json
import math
from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifecalc import InputError, Reading
from lifecalc.calibrated import (
    MaterialPrior,
    Sibling,
    SiblingPrior,
    calibrated_forecast,
    chance_within,
    fit_sibling_prior,
)
from lifecalc.calibrated.history import pooled_history
from lifecalc.calibrated.posterior import ERROR_FACTOR_WEIGHTS, ERROR_FACTORS, draw_posterior
from lifecalc.calibrated.priors import Hypotheses
from lifecalc.calibrated.siblings import MAX_SIBLINGS
from lifecalc.calibrated.track import fit_track
from lifecalc.growth import GrowthPath

BOOK = MaterialPrior(c_mm=1e-8, n=4)
LIMIT_MM = 30.0


def path(k=3.0, tips=1):
    sizes_mm = np.geomspace(0.5, 40, 50)
    return GrowthPath(sizes_mm, k * np.sqrt(sizes_mm), tips)


def true_life(start_mm, end_mm=LIMIT_MM, c_mm=1e-7, k=3.0):
    """With n = 3."""
    return 2 * (start_mm**-0.5 - end_mm**-0.5) / (c_mm * k**3)


def grown(sizes_mm, sd_mm=0.05, **law):
    return [Reading(true_life(sizes_mm[0], size, **law), size, sd_mm) for size in sizes_mm]


def even(sizes_mm, sd_mm=0.05):
    return [Reading(10_000 * index, size, sd_mm) for index, size in enumerate(sizes_mm)]


def forecast(readings, material=BOOK, limit_mm=LIMIT_MM, **options):
    return calibrated_forecast(readings, path(), limit_mm, material, **options)


def codes(result):
    return {notice.code for notice in result.notices}


def width(result):
    return result.upper_cycles / result.lower_cycles


def family(count, largest_mm=29.0, k=3.0):
    rates = 1e-7 * np.exp(0.05 * np.cos(2.4 * np.arange(count)))
    sizes_mm = np.geomspace(4, largest_mm, 8)
    return [Sibling(f"s{i}", grown(sizes_mm, c_mm=c, k=k), path(k)) for i, c in enumerate(rates)]


YOUNG = grown([5, 6, 7, 8])


@pytest.mark.parametrize("c_mm", [1e-14, 1e-8, 1e-3])
@pytest.mark.parametrize("scatter", [(), (0.01, 0.01)])
def test_readings_overrule_book_constants_however_wrong_or_confident(c_mm, scatter):
    result = forecast(grown([5, 7, 9, 11, 13, 15]), MaterialPrior(c_mm, 4, *scatter))
    assert 0.5 * true_life(15) < result.lower_cycles < true_life(15) < result.upper_cycles
    assert result.median_cycles == pytest.approx(true_life(15), rel=0.2)


@pytest.mark.parametrize("sd_mm", [0.05, 0.7])
def test_the_posterior_agrees_with_brute_force_importance_sampling(sd_mm):
    history = pooled_history(even([5, 5.9, 7.2], sd_mm))
    mean = np.log([0.7e-4, 0.9e-4, 1.2e-4, 1, 1])
    covariance = 0.8**2 + 0.25**2 * np.exp(-np.abs(np.subtract.outer(range(5), range(5))))
    prior = Hypotheses(("material",), ("steady",), np.ones(1), mean[None], covariance[None])
    draws = draw_posterior(history, fit_track(history, path()), prior, informative=True)

    samples = np.random.default_rng(1).multivariate_normal(mean, covariance, 400_000)
    grown_mm = np.cumsum(np.exp(samples[:, :2]) * 10_000, axis=1)
    misses_mm = history.sizes_mm - np.column_stack((np.zeros(len(samples)), grown_mm))
    weights = sum(
        weight / factor**2 * np.exp(-3 * misses_mm.var(axis=1) / (2 * (factor * sd_mm) ** 2))
        for factor, weight in zip(ERROR_FACTORS, ERROR_FACTOR_WEIGHTS, strict=True)
    )
    chances = [0.1, 0.5, 0.9]
    expected = np.quantile(samples[:, 2], chances, weights=weights, method="inverted_cdf")
    assert np.quantile(draws.log_rates[0], chances) == pytest.approx(expected, abs=0.05)


def test_the_same_readings_in_any_order_give_the_same_answer():
    assert forecast(YOUNG) == forecast(YOUNG[::-1])


def test_the_stored_table_gives_back_the_chance_at_each_bound():
    result = forecast(YOUNG, confidence=0.93)
    table = json.loads(json.dumps(asdict(result)))["quantiles"]
    lives = (0, result.lower_cycles, result.median_cycles, result.upper_cycles, 1e12)
    chances = [chance_within(table, cycles) for cycles in lives]
    assert chances == pytest.approx([0, 0.07, 0.5, 0.93, 1], abs=1e-4)
    assert result.lower_cycles < forecast(YOUNG).lower_cycles


def test_the_band_holds_the_true_curve():
    ahead = [point for point in forecast(YOUNG).band if point.size_mm > 8.5]
    assert ahead[-1].size_mm == LIMIT_MM
    assert all(p.lower_cycles < true_life(8, p.size_mm) < p.upper_cycles for p in ahead)


def test_no_growth_gives_a_finite_life_that_lengthens_with_the_watch():
    short, long = forecast(even([8] * 3)), forecast(even([8] * 8))
    assert codes(short) == {"growth_within_sizing_error"}
    # Shorter than if one sizing error of growth had hidden in the 20,000 cycles.
    assert short.lower_cycles < true_life(8) * true_life(8, 8.05) ** -1 * 20_000
    assert 2 * short.lower_cycles < long.lower_cycles


def test_a_crack_that_seems_to_shrink_earns_no_longer_life_than_a_still_one():
    shrinking = forecast(even([8.9, 8.6, 8.3, 8]))
    assert shrinking.lower_cycles < forecast(even([8] * 4)).lower_cycles
    assert "sizing_error_raised" in codes(shrinking)


@pytest.mark.parametrize(("index", "factor"), [(0, 25.4), (2, 3), (2, 0.1), (4, 3), (5, 0.1)])
def test_one_wild_reading_is_named_and_gains_no_life(index, factor):
    sizes_mm = [5, 5.5, 6.1, 6.8, 7.6, 8.5]
    clean = forecast(even(sizes_mm))
    sizes_mm[index] *= factor
    wild = forecast(even(sizes_mm))
    assert "reading_discounted" in codes(wild)
    assert 0.3 < wild.lower_cycles / clean.lower_cycles < 1.15


def test_a_jump_in_the_latest_reading_is_believed():
    result = forecast(even([5, 5.1, 5.2, 5.3, 5.4, 9]))
    assert "growth_sped_up" in codes(result)
    assert result.upper_cycles < (LIMIT_MM - 9) / (3.6 / 10_000)


def test_a_stall_is_not_expected_to_last():
    result = forecast(even([5, 6, 7, 8, 8.05, 8.1, 8.15], 0.02))
    assert result.upper_cycles < (LIMIT_MM - 8.15) / (0.05 / 10_000) / 4


@pytest.mark.parametrize("limit_mm", [0, 7, 8])
def test_a_crack_at_or_past_its_limit_has_no_life(limit_mm):
    result = forecast(YOUNG, limit_mm=limit_mm)
    assert (result.upper_cycles, result.chance_within(0)) == (0, 1)


def test_a_limit_within_the_sizing_error_leaves_no_assured_life():
    result = forecast(YOUNG, limit_mm=8.01)
    assert result.lower_cycles == 0 < result.upper_cycles
    assert "limit_within_sizing_error" in codes(result)


def test_without_a_load_range_only_growth_that_was_seen_goes_on():
    still = calibrated_forecast(even([8] * 4), path(0), LIMIT_MM, BOOK)
    assert (still.lower_cycles, still.chance_within(1e30)) == (None, 0)
    growing = calibrated_forecast(YOUNG, path(0), LIMIT_MM, BOOK)
    assert "growth_without_load" in codes(growing)
    assert growing.lower_cycles < true_life(8) < growing.upper_cycles


def test_standing_still_without_load_says_nothing_of_life_under_load():
    loaded = calibrated_forecast(even([8] * 4), path(0), LIMIT_MM, BOOK, future_path=path())
    book_life = (1 / 8 - 1 / LIMIT_MM) / (1e-8 * 3**4)
    assert loaded.lower_cycles < book_life / 10
    assert loaded.median_cycles == pytest.approx(book_life, rel=0.2)


def test_a_future_load_acts_on_the_forecast_only():
    lives = [forecast(YOUNG, future_path=path(k)).lower_cycles for k in (1.5, 2.9, 3, 3.1, 6)]
    assert lives == sorted(lives, reverse=True)
    assert lives[2] == forecast(YOUNG).lower_cycles
    assert lives[0] < true_life(8, k=1.5)
    assert lives[4] < true_life(8, k=6)
    assert forecast(YOUNG, future_path=path(0)).lower_cycles is None


def test_twenty_thousand_readings_are_pooled():
    noise_mm = np.random.default_rng(2).normal(0, 0.2, 20_000)
    readings = [
        Reading(true_life(5, size), size + error, 0.2)
        for size, error in zip(np.linspace(5, 15, 20_000), noise_mm, strict=True)
    ]
    assert len(pooled_history(readings).cycles) <= 16
    result = forecast(readings)
    assert 0.5 * true_life(15) < result.lower_cycles < true_life(15) < result.upper_cycles


def test_repeating_a_reading_at_one_instant_at_best_halves_its_error():
    history = pooled_history([Reading(0, 8, 0.2)] * 100)
    assert history.sds_mm == pytest.approx([0.1])


def test_siblings_under_another_load_sharpen_the_forecast():
    result = forecast(YOUNG, siblings=fit_sibling_prior(family(12, k=3.3)))
    assert (result.prior, result.sibling_count, codes(result)) == ("siblings", 12, set())
    assert result.median_cycles == pytest.approx(true_life(8), rel=0.05)
    assert 0.75 * true_life(8) < result.lower_cycles < true_life(8)


def test_two_growing_tips_are_not_taken_for_a_faster_metal():
    doubled = [Sibling(s.key, s.readings, path(tips=2)) for s in family(12)]
    result = forecast(YOUNG[-1:], siblings=fit_sibling_prior(doubled))
    assert result.median_cycles == pytest.approx(2 * true_life(8), rel=0.1)


def test_bounds_widen_with_few_siblings_with_disagreement_and_beyond_their_sizes():
    many = fit_sibling_prior(family(12))
    usual = forecast(YOUNG, siblings=many)
    few = forecast(YOUNG, siblings=fit_sibling_prior(family(1)))
    short = forecast(YOUNG, siblings=fit_sibling_prior(family(12, largest_mm=9)))
    fast = forecast(grown([5, 6, 7, 8], c_mm=2e-6), siblings=many)
    for result, code in [
        (few, "few_siblings"),
        (short, "beyond_siblings"),
        (fast, "unlike_siblings"),
    ]:
        assert code in codes(result)
        assert width(result) > 1.1 * width(usual)
    assert fast.lower_cycles < true_life(8, c_mm=2e-6) < fast.upper_cycles


def test_a_crack_left_out_of_a_stored_prior_is_as_if_it_had_never_been_in_it():
    itself = Sibling("itself", grown([5, 6, 7, 8], c_mm=4e-7), path(5))
    stored = json.dumps(fit_sibling_prior([itself, *family(4)]).to_json(), allow_nan=False)
    prior = SiblingPrior.from_json(json.loads(stored))
    left_out = forecast(itself.readings, siblings=prior, key="itself")
    never_in = forecast(itself.readings, siblings=fit_sibling_prior(family(4)))
    assert np.array(left_out.quantiles) == pytest.approx(np.array(never_in.quantiles), rel=1e-3)
    assert left_out.sibling_count == 4
    assert forecast(YOUNG, siblings=fit_sibling_prior([itself]), key="itself") == forecast(YOUNG)


def test_only_cracks_that_grew_under_load_make_a_prior():
    useless = [(even([8] * 4), path()), (YOUNG[:1], path()), ([], path()), (YOUNG, path(0))]
    assert fit_sibling_prior(Sibling("s", *crack) for crack in useless) is None
    assert fit_sibling_prior([Sibling("s", YOUNG[:2], path())]) is not None


def test_a_large_group_is_read_only_as_far_as_the_cap():
    siblings = iter(family(MAX_SIBLINGS + 3))
    assert len(fit_sibling_prior(siblings).records) == MAX_SIBLINGS
    assert len(list(siblings)) == 3


@pytest.mark.parametrize("confidence", [0.4, 1, math.nan])
def test_a_bad_confidence_is_refused(confidence):
    with pytest.raises(InputError, match="confidence"):
        forecast(YOUNG, confidence=confidence)


def decades(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


ANY_READINGS = st.lists(
    st.builds(
        Reading,
        cycles=st.sampled_from([0, 1000]) | decades(-3, 12),
        size_mm=st.just(5.0) | decades(-3, 4),
        sizing_sd_mm=st.sampled_from([None, 0]) | decades(-6, 4),
    ),
    min_size=1,
    max_size=24,
)


@pytest.mark.filterwarnings("error")
@given(
    readings=ANY_READINGS,
    others=st.lists(ANY_READINGS, max_size=2),
    k=st.just(0) | decades(-4, 4),
    limit_mm=decades(-2, 5),
    material=st.builds(MaterialPrior, decades(-25, 0), st.floats(0.5, 12), st.none() | st.just(0)),
)
def test_any_input_gives_finite_ordered_lives(readings, others, k, limit_mm, material):
    prior = fit_sibling_prior(Sibling(str(i), other, path()) for i, other in enumerate(others))
    result = calibrated_forecast(readings, path(k), limit_mm, material, siblings=prior)
    json.dumps([asdict(result), prior and prior.to_json()], allow_nan=False)
    lives = [0, *(cycles for _, cycles in result.quantiles)]
    assert lives == sorted(lives)
    assert result.lower_cycles is not None or k == 0
