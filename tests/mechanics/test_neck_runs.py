import json
import math
import random
from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from lifecalc import InputError, Reading
from lifecalc.neck import LoadLevel, Run, Scatter, design, residual_life, simulate
from lifecalc.neck.distribution import describe, gamma_life, tally_run
from lifecalc.neck.fits import fit_laws
from lifecalc.neck.sampling import draw_chunk
from lifecalc.neck.tally import Tally, tally_chunk
from tests.mechanics.neck_cases import VESSEL, Oracle, with_fatigue, without_scatter


def codes(result):
    return [notice.code for notice in result.notices]


def tally_of(lives):
    samples = draw_chunk(Run(VESSEL, 100), 0)
    return Tally.of(replace(samples, nucleation_cycles=0 * lives.clip(0, 1), growth_cycles=lives))


def test_check_values():
    result = simulate(Run(VESSEL, 500_000, seed=1))
    assert result.mean_cycles == pytest.approx(2_011_100, rel=1e-3)
    assert result.sd_cycles == pytest.approx(455_700, rel=5e-3)
    lives = {life.percent: life.cycles for life in result.gamma_lives}
    assert (lives[50], lives[90]) == pytest.approx((1_926_357, 1_522_820), rel=1.5e-3)
    assert (result.never_fails_share, result.notices) == (0, ())


@pytest.mark.parametrize(
    ("knee_cycles", "c_mm", "runs"),
    [(2500, 3e-3, 600), (100, 4e-2, 3000), (3, 0.5, 4000)],
    ids=["integrated", "stepped", "a few cycles"],
)
def test_agrees_with_cycle_by_cycle_oracle(knee_cycles, c_mm, runs):
    vessel = with_fatigue(
        without_scatter(VESSEL), knee_cycles=Scatter(knee_cycles), forman_c_mm=Scatter(c_mm)
    )
    oracle, rng = Oracle(vessel), random.Random(1)
    lives = np.array([oracle.stepped_life(rng) for _ in range(runs)])
    result = simulate(Run(vessel, 20_000))
    assert result.mean_cycles == pytest.approx(lives.mean(), abs=3.5 * stats.sem(lives))
    assert result.sd_cycles == pytest.approx(lives.std(), rel=3.5 / math.sqrt(2 * runs))


def test_scattered_dimensions_reach_each_life():
    vessel = replace(VESSEL, bore_sd_mm=2, wall_sd_mm=0.5, neck_sd_mm=1)
    drawn = draw_chunk(Run(vessel, 20_000), 0)
    inputs = np.array([drawn.bore_mm, drawn.wall_mm, drawn.neck_mm, drawn.resistance_index])
    assert inputs.std(axis=1) == pytest.approx([2, 0.5, 1, 1], rel=0.02)
    assert np.corrcoef(inputs) == pytest.approx(np.eye(4), abs=0.03)
    assert np.abs(drawn.resistance_index).max() <= 4
    for (bore, wall, neck, index), life in zip(inputs.T[:5], drawn.life_cycles, strict=False):
        oracle = Oracle(replace(VESSEL, bore_mm=bore, wall_mm=wall, neck_mm=neck), index)
        assert life == pytest.approx(oracle.cycles_to(oracle.allowed), rel=2e-3)


def test_chunks_do_not_depend_on_order_repeats_or_storage():
    run = Run(VESSEL, 200_100, seed=7)
    stored = {chunk: json.dumps(tally_chunk(run, chunk).to_json()) for chunk in (2, 1, 0, 2)}
    first, second, third = (Tally.from_json(json.loads(stored[chunk])) for chunk in range(3))
    assert describe(first + second + third) == simulate(run)
    assert first.mean_cycles != second.mean_cycles
    assert third.mean_cycles != tally_chunk(replace(run, seed=8), 2).mean_cycles


def test_merged_tallies_match_the_raw_lives():
    lives = np.random.default_rng(0).lognormal(10, 1, 30_000)
    lives[:3000], lives[-600:] = np.inf, 0
    tally = tally_of(lives[:1000]) + tally_of(lives[1000:9000]) + tally_of(lives[9000:])
    bounded = lives[3000:]
    assert (tally.mean_cycles, tally.sd_cycles) == pytest.approx(
        (bounded.mean(), bounded.std(ddof=1))
    )
    for share in (0.01, 0.05, 0.5, 0.89):
        expected = np.quantile(lives, share, method="inverted_cdf")
        assert tally.quantile(share) == pytest.approx(expected, rel=4e-4)
    assert tally.quantile(0.91) is None
    curves = describe(tally).curves
    expected = [np.mean(lives > edge) for edge in curves.edges_cycles]
    assert curves.reliability == pytest.approx(expected, abs=2e-4)


def test_failure_rate_of_an_exponential_law_is_constant():
    curves = describe(tally_of(np.random.default_rng(0).exponential(1e6, 400_000))).curves
    assert curves.failure_rate_per_cycle[:15] == pytest.approx([1e-6] * 15, rel=0.08)


def test_sampling_error_is_that_of_a_normal_quantile():
    life = gamma_life(tally_of(np.random.default_rng(0).normal(1e6, 1e5, 400_000)), 90)
    expected = 1e5 * math.sqrt(0.09 / 400_000) / stats.norm.pdf(stats.norm.ppf(0.1))
    assert life.standard_error_cycles == pytest.approx(expected, rel=0.15)


@pytest.mark.parametrize(
    ("name", "law", "parameters"),
    [
        ("normal", stats.norm(1e6, 2e5), (1e6, 2e5)),
        ("lognormal", stats.lognorm(0.5, scale=1e6), (1e6, 0.5)),
        ("weibull", stats.weibull_min(2.0, scale=1e6), (2.0, 1e6)),
        ("gamma", stats.gamma(4.0, scale=1e5), (4.0, 1e5)),
    ],
)
def test_the_true_law_fits_best(name, law, parameters):
    lives = law.rvs(40_000, random_state=1)
    best, *_, worst = fit_laws(tally_of(lives))
    assert best.name == name
    assert tuple(best.parameters.values()) == pytest.approx(parameters, rel=0.02)
    assert worst.ks_distance == pytest.approx(stats.kstest(lives, worst.cdf).statistic, abs=1e-3)


def test_loads_below_the_endurance_limit_never_fail():
    result = simulate(Run(replace(VESSEL, load=(LoadLevel(10, 1),)), 1000))
    assert (result.never_fails_share, result.mean_cycles, result.curves) == (1, None, None)
    assert {life.cycles for life in result.gamma_lives} == {None}
    assert codes(result) == ["never_fails"]


def test_samples_that_never_fail_stay_in_the_quantiles():
    # σa (1 + ψ) = 57.63 MPa, which is the endurance limit at x = -0.593.
    vessel = replace(VESSEL, load=(LoadLevel(23, 1),))
    result = simulate(Run(vessel, 100_000))
    assert result.never_fails_share == pytest.approx(stats.norm.sf(-0.593), abs=0.005)
    lives = {life.percent: life.cycles for life in result.gamma_lives}
    oracle = Oracle(vessel, -1.28155)
    assert lives[50] is None
    assert lives[90] == pytest.approx(oracle.cycles_to(oracle.allowed), rel=0.005)
    assert result.curves.reliability[-1] == pytest.approx(result.never_fails_share, abs=0.002)
    assert codes(result) == ["some_never_fail"]


def test_a_start_past_the_allowed_size_leaves_only_nucleation():
    result = simulate(Run(replace(without_scatter(VESSEL), start_factor=500), 1000))
    assert result.mean_cycles == pytest.approx(598_268, rel=1e-3)
    assert codes(result) == ["start_past_allowed"]


def test_a_life_decided_by_a_few_rare_cycles_says_so():
    load = (LoadLevel(5, 0.9999), LoadLevel(36, 0.0001))
    vessel = with_fatigue(replace(VESSEL, load=load), knee_cycles=Scatter(20))
    assert "rare_cycles_govern" in codes(simulate(Run(vessel, 1000)))


def test_a_vessel_without_any_scatter_has_one_life():
    vessel = replace(without_scatter(VESSEL), load=(LoadLevel(32, 1),))
    oracle = Oracle(vessel)
    tally = tally_run(Run(vessel, 100))
    expected = [oracle.cycles_to(oracle.allowed)] * 2
    assert [tally.quantile(0.01), tally.quantile(0.99)] == pytest.approx(expected, rel=1e-4)
    assert describe(tally).laws == ()


@pytest.mark.parametrize(("field", "value"), [("samples", 10_000_001), ("seed", -1)])
def test_limits(field, value):
    with pytest.raises(InputError, match=field):
        replace(Run(VESSEL, 1000), **{field: value})


def magnitudes(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


@pytest.mark.filterwarnings("error")
@settings(max_examples=40)
@given(
    pressure=magnitudes(-2, 4),
    wall=magnitudes(-1, 3),
    c=magnitudes(-29, 2),
    n=st.floats(0.2, 15),
    slope=st.floats(0.2, 100),
    size=magnitudes(-3, 4),
    sizing_sd=st.sampled_from([None, 0, 0.01, 50]),
    cycles=magnitudes(0, 12),
)
def test_no_nan_or_infinity_escapes(pressure, wall, c, n, slope, size, sizing_sd, cycles):
    load = (LoadLevel(pressure / 3, 0.9), LoadLevel(pressure, 0.1))
    vessel = with_fatigue(
        replace(VESSEL, wall_mm=wall, load=load),
        forman_c_mm=Scatter(c, c / 5),
        forman_n=Scatter(n, n / 5),
        sn_slope=Scatter(slope, slope / 5),
    )
    readings = [Reading(cycles / 2, size / 2, sizing_sd), Reading(cycles, size, sizing_sd)]
    results = [
        simulate(Run(vessel, 200)),
        residual_life(vessel, readings),
        design.nominal_life(vessel),
        *design.design_fan(vessel),
        *design.crack_fronts(vessel),
        *design.life_drivers(vessel),
    ]
    text = json.dumps([asdict(result) for result in results])
    assert "NaN" not in text
    assert "Infinity" not in text
