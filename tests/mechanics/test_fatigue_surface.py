import csv
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from lifecalc.basics import InputError
from lifecalc.fatigue_surface.adequacy import check_adequacy
from lifecalc.fatigue_surface.endurance import endurance_limit
from lifecalc.fatigue_surface.fit import MAX_POINTS, fit_fatigue_surface
from lifecalc.fatigue_surface.surface import (
    TERMS,
    DeclaredRange,
    FatiguePoint,
    FatigueSurface,
    vacuum_factor,
)

PUBLISHED = (897.9, -199.6, -9.111, 3.515, -1.154, 12.05)
SOUND = (900.0, -170.0, 14.0, 0.5, -0.8, 9.0)
RANGE = DeclaredRange((1e5, 1e8), (0, 8))


def polynomial(b, lg_n, x):
    return b[0] + b[1] * lg_n + b[2] * x + b[3] * x * lg_n + b[4] * x**2 + b[5] * lg_n**2


def exact_points(b, levels, lg_cycles=(5, 5.5, 6, 6.5, 7, 7.5, 8)):
    return [FatiguePoint(10**n, polynomial(b, n, x), x) for x in levels for n in lg_cycles]


def censored_points(seed, count=240, scatter_mpa=10.0):
    """Each specimen has its own strength, and survives if the rig cannot reach it."""
    random = np.random.default_rng(seed)
    lg_n, x = random.uniform(5, 8, count), random.choice([0.0, 3.0, 5.0, 8.0], count)
    strength = polynomial(SOUND, lg_n, x) + random.normal(0, scatter_mpa, count)
    ceiling = np.where(lg_n > 6.5, polynomial(SOUND, lg_n, x), np.inf)
    return [
        FatiguePoint(10**n, min(own, most), level, runout=bool(own > most))
        for n, own, most, level in zip(lg_n, strength, ceiling, x, strict=True)
    ]


def codes(result):
    return {notice.code for notice in result.notices}


@pytest.fixture(scope="module")
def titanium():
    return fit_fatigue_surface(exact_points(PUBLISHED, (0, 7.892)), RANGE)


def test_vacuum_factor_matches_the_paper():
    assert vacuum_factor(101325) == 0
    assert vacuum_factor(1.3e-3) == pytest.approx(7.892, abs=5e-4)
    with pytest.raises(InputError, match="above zero"):
        vacuum_factor(0)


def test_two_levels_give_back_the_published_coefficients_with_a_warning(titanium):
    assert titanium.surface.coefficients == pytest.approx(PUBLISHED, rel=1e-3)
    assert not titanium.identifiable
    assert titanium.undetermined_terms == ("factor", "factor_squared")
    assert codes(titanium) == {"curvature_not_determined"}


def test_published_endurance_limit_rests_on_the_undetermined_curvature(titanium):
    limit = endurance_limit(titanium, factor=2.030, cycles=1e8)
    assert limit.stress_amplitude_mpa == pytest.approx(106.1, rel=1e-3)
    assert limit.cautious_mpa == pytest.approx(92.4, rel=1e-3)
    assert (limit.determined, limit.extrapolated, limit.standard_error_mpa) == (False, False, None)
    assert endurance_limit(titanium, factor=7.892, cycles=1e6).determined


def test_without_the_square_the_same_points_give_92_4(titanium):
    terms = set(TERMS) - {"factor_squared"}
    fit = fit_fatigue_surface(titanium.points, RANGE, terms)
    assert fit.identifiable
    assert fit.surface.coefficients[4] == 0
    assert endurance_limit(fit, 2.030, 1e8).stress_amplitude_mpa == pytest.approx(92.4, rel=1e-3)
    assert "straight" in fit.checks.flattens_with_factor.where


def test_both_failures_of_the_published_surface_are_found():
    checks = check_adequacy(FatigueSurface(PUBLISHED), RANGE)
    assert "rises with N at lg N = 8 for x > 1.93" in checks.falls_with_cycles.where
    assert "falls with x at lg N = 5 for x > 3.67" in checks.monotonic_in_factor.where
    assert not checks.falls_with_cycles.passed
    assert not checks.monotonic_in_factor.passed
    assert checks.flattens_with_factor.passed
    assert checks.falls_with_cycles.region[0] == pytest.approx((1e8, 6.8 / 3.515))


def test_the_declared_direction_decides_the_factor_checks():
    mirrored = FatigueSurface((900.0, -170.0, -14.0, -0.5, 0.8, 9.0))
    falling = check_adequacy(mirrored, DeclaredRange((1e5, 1e8), (0, 8), "falling"))
    assert all(check.passed and check.where is None for check in vars(falling).values())
    rising = check_adequacy(mirrored, RANGE)
    assert "whole range" in rising.monotonic_in_factor.where
    assert "steepens" in rising.flattens_with_factor.where


@given(st.tuples(*[st.integers(-30, 30)] * 5))
def test_checks_agree_with_differences_on_a_grid(shifts):
    b = np.array(SOUND) + np.array([0, *shifts]) * [0, 1.01, 0.31, 0.051, 0.021, 0.11]
    lg_n, x = np.meshgrid(np.linspace(5, 8, 7), np.linspace(0, 8, 7))
    along_n = polynomial(b, lg_n + 1e-3, x) - polynomial(b, lg_n - 1e-3, x)
    along_x = polynomial(b, lg_n, x + 1e-3) - polynomial(b, lg_n, x - 1e-3)
    checks = check_adequacy(FatigueSurface(tuple(b)), RANGE)
    assert checks.falls_with_cycles.passed == (along_n < 0).all()
    assert checks.monotonic_in_factor.passed == (along_x > 0).all()


def test_three_levels_recover_an_exact_surface_even_with_a_run_out():
    points = [*exact_points(SOUND, (0, 4, 8)), FatiguePoint(1e8, 50, 4, runout=True)]
    fit = fit_fatigue_surface(points, RANGE)
    assert fit.surface.coefficients == pytest.approx(SOUND, rel=1e-6)
    assert fit.identifiable
    assert not fit.notices


def test_a_factor_far_from_zero_is_still_determined():
    kelvin = (600.0, -60.0, -0.2, 0.01, 5e-5, 2.0)
    declared = DeclaredRange((1e5, 1e8), (873, 893), "falling")
    fit = fit_fatigue_surface(exact_points(kelvin, (873, 883, 893)), declared)
    assert fit.surface.coefficients == pytest.approx(kelvin, rel=1e-6)


def test_noisy_censored_points_give_the_known_surface_without_bias():
    truth_mpa = polynomial(SOUND, 7.5, 3)
    censored, dropped, errors, scatters = [], [], [], []
    for seed in range(40):
        points = censored_points(seed)
        fit = fit_fatigue_surface(points, RANGE)
        limit = endurance_limit(fit, 3, 10**7.5)
        censored.append(limit.stress_amplitude_mpa - truth_mpa)
        errors.append(limit.standard_error_mpa)
        scatters.append(fit.scatter_mpa)
        naive = fit_fatigue_surface([point for point in points if not point.runout], RANGE)
        dropped.append(naive.surface.amplitude_mpa(10**7.5, 3) - truth_mpa)
    assert abs(np.mean(censored)) < 0.6
    assert np.mean(dropped) < -6
    assert np.mean(errors) == pytest.approx(np.std(censored), rel=0.3)
    assert np.mean(scatters) == pytest.approx(10, rel=0.03)


def test_censored_fit_matches_a_general_optimiser():
    points = censored_points(seed=1, count=60)
    lg_n = np.log10([point.cycles for point in points])
    x, stress, runout = (
        np.array([getattr(point, name) for point in points])
        for name in ("factor", "stress_amplitude_mpa", "runout")
    )

    def misfit(guess):
        law = stats.norm(polynomial(guess, lg_n - 6.5, x - 4), math.exp(guess[6]))
        return -np.where(runout, law.logsf(stress), law.logpdf(stress)).sum()

    best = optimize.minimize(misfit, [200, -50, 10, 0, 0, 5, 2.5]).x
    fitted = fit_fatigue_surface(points, RANGE).surface.amplitude_mpa(10**lg_n, x)
    assert fitted == pytest.approx(polynomial(best, lg_n - 6.5, x - 4), abs=0.01)


def test_the_error_is_a_mean_over_failures():
    points = [FatiguePoint(n, s, x) for n in (1e5, 1e6) for x in (0, 1) for s in (80, 120)]
    points.append(FatiguePoint(1e6, 1, 0, runout=True))
    fit = fit_fatigue_surface(points, RANGE, ["constant"])
    assert fit.mean_error_percent == pytest.approx((25 + 100 / 6) / 2, rel=1e-4)
    assert not fit.within_allowed_error
    assert "error_above_allowed" in codes(fit)


def test_run_outs_alone_do_not_make_a_third_level(titanium):
    points = [*titanium.points, FatiguePoint(1e8, 300, 4, runout=True)]
    fit = fit_fatigue_surface(points, RANGE)
    assert codes(fit) == {"curvature_not_determined", "runouts_not_used"}
    assert fit.surface.coefficients == pytest.approx(titanium.surface.coefficients)


def test_two_numbers_of_cycles_leave_the_bend_of_the_curve_open():
    fit = fit_fatigue_surface(exact_points(SOUND, (0, 2, 4, 8), (5, 8)), RANGE)
    assert fit.undetermined_terms == ("constant", "lg_cycles", "lg_cycles_squared")
    assert "terms_not_determined" in codes(fit)


def test_nearly_equal_levels_do_not_pass_for_three():
    points = [
        FatiguePoint(10**n, polynomial(SOUND, n, x) + noise, x)
        for x in (0, 7.89, 7.892)
        for n in (5, 6, 7, 8)
        for noise in (-3, 3)
    ]
    fit = fit_fatigue_surface(points, RANGE)
    assert "terms_within_scatter" in codes(fit)
    assert "value_uncertain" in codes(endurance_limit(fit, 4, 1e7))


@pytest.mark.parametrize(
    ("factor", "cycles", "extrapolated"),
    [(0, 1e8, False), (4, 9e6, False), (4, 2e7, True), (8, 1e8, True), (9, 1e5, True)],
)
def test_a_value_outside_the_hull_of_the_failures_is_extrapolated(factor, cycles, extrapolated):
    points = exact_points(SOUND, [0]) + exact_points(SOUND, (2, 8), (5, 5.5, 6))
    limit = endurance_limit(fit_fatigue_surface(points, RANGE), factor, cycles)
    assert limit.extrapolated == ("extrapolated" in codes(limit)) == extrapolated


def test_the_cautious_value_ignores_a_curve_that_turns_upwards():
    fit = fit_fatigue_surface(exact_points(PUBLISHED, (0, 4, 8)), RANGE)
    limit = endurance_limit(fit, 0, 1e10)
    assert limit.cautious_mpa == pytest.approx(897.9 - 199.6**2 / (4 * 12.05))
    assert codes(limit) == {"extrapolated", "outside_declared_range", "rises_with_cycles"}


def test_no_amplitude_is_given_where_the_surface_is_negative(titanium):
    with pytest.raises(InputError, match=r"factor: .*no positive amplitude"):
        endurance_limit(titanium, 100, 1e8)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([], "0 is too few"),
        (exact_points(SOUND, (0, 8), (5, 6)), "4 is too few for 6"),
        (exact_points(SOUND, [3]), "two or more levels"),
        (exact_points(SOUND, range(8), [6]), "two or more numbers of cycles"),
        ([FatiguePoint(1e7, 90, x, runout=True) for x in range(9)], "run-outs do not count"),
        ([FatiguePoint(1e7, 90, 0)] * (MAX_POINTS + 1), "at most 2000"),
    ],
)
def test_unusable_points_get_a_clear_message(points, message):
    with pytest.raises(InputError, match=f"points: .*{message}"):
        fit_fatigue_surface(points, RANGE)


def test_a_surface_forced_through_every_point_is_refused():
    with pytest.raises(InputError, match="4 is too few for 4"):
        fit_fatigue_surface(exact_points(SOUND, (0, 8), (5, 6)), RANGE, TERMS[:4])


@pytest.mark.parametrize(
    ("build", "field"),
    [
        (lambda: FatiguePoint(0, 100, 0), "cycles"),
        (lambda: FatiguePoint(1e6, -1, 0), "stress_amplitude_mpa"),
        (lambda: FatiguePoint(1e6, 100, math.nan), "factor"),
        (lambda: DeclaredRange((1e8, 1e5), (0, 8)), "cycles_range"),
        (lambda: DeclaredRange((1e5, 1e8), (2, 2)), "factor_range"),
        (lambda: fit_fatigue_surface(exact_points(SOUND, (0, 8)), RANGE, ["cube"]), "terms"),
    ],
)
def test_bad_values_name_their_field(build, field):
    with pytest.raises(InputError) as error:
        build()
    assert error.value.field == field


ANY_POINT = st.builds(
    FatiguePoint,
    st.sampled_from([1, 1e4, 1e5, 1e7, 1e15]),
    st.floats(1e-3, 1e5),
    st.sampled_from([-1e9, -1, 0, 1e-200, 0.5, 300]),
    st.sampled_from([False, False, True]),
)


@given(st.lists(ANY_POINT, min_size=10, max_size=20), st.sets(st.sampled_from(TERMS), min_size=1))
def test_any_points_give_finite_numbers_or_a_message(points, terms):
    try:
        fit = fit_fatigue_surface(points, RANGE, terms)
    except InputError as error:
        assert error.field == "points"
    else:
        errors = [error for error in fit.standard_errors if error is not None]
        assert np.isfinite([*errors, fit.scatter_mpa, fit.mean_error_percent]).all()


def test_real_tests_at_three_stress_ratios_miss_the_default_error(public_data):
    with public_data("fatigue_tests_by_stress_ratio.csv").open() as file:
        rows = list(csv.DictReader(file))
    cycles, stress, ratio, event = (
        np.array([float(row[name]) for row in rows])
        for name in ("cycles", "stress_amplitude", "R", "event_code")
    )
    points = list(map(FatiguePoint, cycles, stress, ratio, event == 2))
    declared = DeclaredRange((5e3, 1e7), (-1, 0.5), "falling")
    fit = fit_fatigue_surface(points, declared)

    def misfit(guess):
        law = stats.norm(polynomial(guess, np.log10(cycles) - 6, ratio), math.exp(guess[6]))
        return -np.where(event == 2, law.logsf(stress), law.logpdf(stress)).sum()

    best = optimize.minimize(misfit, [40, -10, -20, 0, 0, 5, 1.5]).x
    misses = np.abs(1 - polynomial(best, np.log10(cycles) - 6, ratio) / stress)
    assert fit.mean_error_percent == pytest.approx(100 * misses[event == 1].mean(), rel=1e-3)
    assert fit.identifiable
    assert not fit.within_allowed_error
    assert not fit.checks.falls_with_cycles.passed
