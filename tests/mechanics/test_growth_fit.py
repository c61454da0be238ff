import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from lifecalc.basics import InputError
from lifecalc.growth_fit import RatePoint, fit_paris
from lifecalc.laws.crack_opening import CrackOpeningLaw
from lifecalc.opening_fit import fit_crack_opening

DELTA_K = np.geomspace(10, 30, 200)
RISER = CrackOpeningLaw(1.0, 1.0, 0.00147, 0.021, 2.1e5, 900, stress_ratio=0.5)


def points(delta_k, rates_mm):
    return list(map(RatePoint, delta_k, rates_mm))


def noise(lg_sd):
    return 10 ** np.random.default_rng(7).normal(0, lg_sd, len(DELTA_K))


def riser_rate_mm(delta_k, a_cycles_per_m, m):
    opening_mm = 1000 * (delta_k / 0.5) ** 2 / (2.1e5 * 900)
    lam = 1 - opening_mm / 0.021
    return 1000 / (a_cycles_per_m * ((0.93 / (0.93 - lam)) ** m - 1))


def codes(fit):
    return {notice.code for notice in fit.notices}


@given(st.floats(-11, -6), st.floats(1.5, 7))
def test_exact_points_give_back_their_constants(lg_c, n):
    delta_k = np.array([5, 7, 9, 11])
    fit = fit_paris(points(delta_k, 10**lg_c * delta_k**n))
    assert (math.log10(fit.mean.c_mm), fit.mean.n) == pytest.approx((lg_c, n))
    assert fit.scatter.band_factor == pytest.approx(1)


def test_constants_and_their_errors_match_an_independent_regression():
    rates_mm = 1.65e-8 * DELTA_K**3 * noise(0.1)
    fit = fit_paris(points(DELTA_K, rates_mm))
    line = stats.linregress(np.log10(DELTA_K), np.log10(rates_mm))
    assert (math.log10(fit.mean.c_mm), fit.mean.n) == pytest.approx((line.intercept, line.slope))
    assert fit.n_standard_error == pytest.approx(line.stderr)
    assert fit.lg_c_standard_error == pytest.approx(line.intercept_stderr)
    assert fit.scatter.lg_rate_sd == pytest.approx(0.1, rel=0.15)
    assert not fit.notices


def test_the_upper_curve_lies_two_standard_deviations_above_the_mean():
    delta_k = np.array([10, 10, 20, 20])
    fit = fit_paris(points(delta_k, 1e-8 * delta_k**3 * 10 ** np.array([0.1, -0.1, 0.1, -0.1])))
    assert fit.upper.c_mm / 1e-8 == pytest.approx(10 ** (2 * math.sqrt(0.04 / 2)))
    assert fit.upper.n == pytest.approx(3)


def test_the_range_leaves_out_a_near_threshold_tail():
    table = points(DELTA_K, 1e-8 * DELTA_K**3 * np.minimum(DELTA_K / 15, 1) ** 6)
    assert "points_bend" in codes(fit_paris(table))
    fit = fit_paris(table, (15, None))
    assert fit.mean.n == pytest.approx(3)
    assert fit.scatter.points_used == np.sum(DELTA_K >= 15)
    assert not fit.notices


@pytest.mark.parametrize(
    ("table", "code"),
    [
        (points(DELTA_K[::40], 1e-8 * DELTA_K[::40] ** 3), "few_points"),
        (points(DELTA_K[:30], 1e-8 * DELTA_K[:30] ** 3), "narrow_range"),
        (points(DELTA_K, 3e-8 * DELTA_K**3 * noise(0.5)), "wide_scatter"),
        (points(DELTA_K, 1e-11 * DELTA_K**3), "implausible_growth_rate"),
    ],
)
def test_doubtful_tables_get_a_notice(table, code):
    assert codes(fit_paris(table)) == {code}


@pytest.mark.parametrize(
    ("table", "chosen", "message"),
    [
        (points([10, 20], [1e-5, 1e-4]), (None, None), "points: must hold at least 4"),
        (points([10] * 5, [1e-5] * 5), (None, None), "points: .*two or more values"),
        (points(DELTA_K, 1e-3 / DELTA_K), (None, None), "points: .*must rise"),
        (points(DELTA_K, 1e-6 * DELTA_K), (40, 50), "delta_k_range: .*holds 0"),
        (points(DELTA_K, 1e-6 * DELTA_K), (20, 10), "delta_k_range: .*smaller one first"),
        (points(DELTA_K, 1e-6 * DELTA_K), (math.nan, 10), "delta_k_range: .*finite"),
    ],
)
def test_unusable_tables_get_a_clear_message(table, chosen, message):
    with pytest.raises(InputError, match=message):
        fit_paris(table, chosen)


@pytest.mark.parametrize("rate_mm", [0, -1e-5, math.inf, 1e300])
def test_a_rate_must_be_a_positive_and_possible_number(rate_mm):
    with pytest.raises(InputError, match="rate_mm_per_cycle"):
        RatePoint(10, rate_mm)


@given(st.floats(3, 7), st.floats(0.3, 4))
def test_exact_points_give_back_a_and_m(lg_a, m):
    delta_k = DELTA_K[::20]
    fit = fit_crack_opening(points(delta_k, riser_rate_mm(delta_k, 10**lg_a, m)), RISER)
    assert (fit.mean.a_cycles_per_m, fit.mean.m) == pytest.approx((10**lg_a, m), rel=1e-5)


def test_a_and_m_match_a_general_optimiser_on_noisy_points():
    rates_mm = riser_rate_mm(DELTA_K, 9.75e4, 1.2) * noise(0.1)
    fit = fit_crack_opening(points(DELTA_K, rates_mm), RISER)
    (lg_a, m), _ = optimize.curve_fit(
        lambda k, lg_a, m: np.log10(riser_rate_mm(k, 10**lg_a, m)),
        DELTA_K,
        np.log10(rates_mm),
        [5, 1],
    )
    assert (fit.mean.a_cycles_per_m, fit.mean.m) == pytest.approx((10**lg_a, m), rel=1e-4)
    assert fit.upper.a_cycles_per_m == pytest.approx(10 ** (lg_a - 0.2), rel=0.07)


@pytest.mark.parametrize(
    "change", [{"threshold_opening_mm": 0.003}, {"critical_opening_mm": 0.015}]
)
def test_openings_that_contradict_the_tests_are_refused(change):
    table = points(DELTA_K, riser_rate_mm(DELTA_K, 9.75e4, 1.2))
    with pytest.raises(InputError) as error:
        fit_crack_opening(table, replace(RISER, **change))
    assert error.value.field in change


def test_points_that_the_opening_law_cannot_follow_get_a_notice():
    fit = fit_crack_opening(points(DELTA_K, 1e-6 * DELTA_K), RISER)
    assert "exponent_at_limit" in codes(fit)


@pytest.fixture(scope="module")
def steels(public_data):
    with public_data("pipeline_steel_growth_rates.csv").open() as file:
        rows = list(csv.DictReader(file))

    def select(**wanted):
        return [
            RatePoint(float(row["delta_K_MPa_sqrt_m"]), float(row["dadN_mm_per_cycle"]))
            for row in rows
            if wanted.items() <= row.items()
        ]

    return select


def test_pipeline_steels_in_air_agree_with_the_usual_ferritic_line(steels):
    fit = fit_paris(steels(environment="air"))
    assert fit.mean.n == pytest.approx(3, abs=0.2)
    assert fit.mean.c_mm * 20**fit.mean.n == pytest.approx(6.9e-9 * 20**3, rel=0.1)
    assert not fit.notices


def test_hydrogen_is_far_faster_and_mixing_it_with_air_is_noticed(steels):
    hydrogen = fit_paris(steels(grade="X70", environment="H2"))
    assert hydrogen.mean.c_mm * 20**hydrogen.mean.n > 10 * 6.9e-9 * 20**3
    assert "points_bend" in codes(hydrogen)
    assert "wide_scatter" in codes(fit_paris(steels()))
