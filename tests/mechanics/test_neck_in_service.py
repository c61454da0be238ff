from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from lifecalc import InputError, Reading
from lifecalc.neck import LoadLevel, Scatter, calibrate, residual_life
from lifecalc.neck.residual import forecast_history
from tests.mechanics.neck_cases import VESSEL, Oracle, with_fatigue, without_scatter


def codes(result):
    return [notice.code for notice in result.notices]


def shortest_life_from(size_mm):
    return min(Oracle(VESSEL, x).growth_cycles(size_mm) for x in np.linspace(-4, 4, 17))


def test_check_value():
    result = residual_life(VESSEL, [Reading(1_500_000, 2.0, 0)])
    assert result.calibration.resistance_index == pytest.approx(-0.9324, rel=1e-3)
    assert result.distribution.mean_cycles == pytest.approx(110_802, rel=1e-3)
    assert (result.calibration.fit, result.notices) == ("unique", ())


def test_sizing_error_reaches_both_the_index_and_the_start():
    size_mm = 2.0 + 1.28155 * 0.2
    index = brentq(lambda x: Oracle(VESSEL, x).cycles_to(size_mm) - 1_500_000, -2, 0)
    result = residual_life(VESSEL, [Reading(1_500_000, 2.0, 0.2)])
    assert result.calibration.at(np.array(0.9)) == pytest.approx((index, size_mm), rel=2e-3)
    expected = Oracle(VESSEL, index).growth_cycles(size_mm)
    assert result.life.cycles == pytest.approx(expected, rel=4e-3)


@pytest.mark.parametrize("index", [-3.2, -0.5, 1.7, 3.5])
def test_recovers_a_known_index(index):
    oracle, rng = Oracle(VESSEL, index), np.random.default_rng(3)
    sizes_mm = (0.8, 1.2, 2.0, 3.0)
    readings = [Reading(oracle.cycles_to(a), a + rng.normal(0, 0.05), 0.1) for a in sizes_mm]
    result = residual_life(VESSEL, readings[::-1])
    assert result.calibration.resistance_index == pytest.approx(index, abs=0.03)
    assert result.distribution.mean_cycles == pytest.approx(oracle.growth_cycles(3.0), rel=0.04)


def test_the_90_percent_size_covers_the_truth_nine_times_in_ten():
    oracle, rng = Oracle(VESSEL, 0.4), np.random.default_rng(5)
    truth = [(oracle.cycles_to(size), size) for size in (1.6, 1.8, 2.0)]
    covered = [
        calibrate(VESSEL, [Reading(n, rng.normal(a, 0.15), 0.15) for n, a in truth]).at(0.9)[1] > 2
        for _ in range(150)
    ]
    assert 0.83 < np.mean(covered) < 0.97


def test_repeated_readings_narrow_the_spread_as_the_root_of_their_number():
    one, four = (residual_life(VESSEL, [Reading(1_500_000, 2.0, 0.1)] * n) for n in (1, 4))
    assert four.distribution.sd_cycles / one.distribution.sd_cycles == pytest.approx(0.5, rel=0.03)


def test_history_narrows_and_keeps_the_truth():
    oracle = Oracle(VESSEL, -1)
    sizes_mm = np.geomspace(0.7, 4, 9)
    history = forecast_history(VESSEL, [Reading(oracle.cycles_to(a), a, 0.1) for a in sizes_mm])
    assert (history[0].size_mm, history[-1].size_mm) == (0.7, 4)
    widths = [past.left_cycles[95] - past.left_cycles[5] for past in history]
    assert widths == sorted(widths, reverse=True)
    for past in history:
        assert past.left_cycles[5] < oracle.growth_cycles(past.size_mm) < past.left_cycles[95]


@pytest.mark.parametrize("cycles", [1000, 1e9], ids=["too early", "too late"])
def test_a_reading_that_no_index_explains_gets_the_shortest_life(cycles):
    result = residual_life(VESSEL, [Reading(cycles, 2.0, 0)])
    assert (result.calibration.fit, codes(result)) == ("none", ["no_index_fits"])
    assert result.distribution.mean_cycles == pytest.approx(shortest_life_from(2.0), rel=1e-3)


def test_a_jump_in_the_life_is_not_a_root():
    # The 28 MPa level stops doing damage at x = 2.539.
    before, after = (Oracle(VESSEL, x).cycles_to(2.0) for x in (2.538, 2.540))
    assert after - before > 100_000
    assert calibrate(VESSEL, [Reading((before + after) / 2, 2.0, 0)]).fit == "none"


def test_of_several_indices_the_shorter_life_is_taken():
    vessel = with_fatigue(forman_c_mm=Scatter(2e-6, 2e-7, sign=1))

    def lateness(index):
        return Oracle(vessel, index).cycles_to(2.0) - 2_000_000

    roots = [brentq(lateness, -4, -1), brentq(lateness, -1, 2.5)]
    lives = [Oracle(vessel, index).growth_cycles(2.0) for index in roots]
    result = residual_life(vessel, [Reading(2_000_000, 2.0, 0)])
    assert codes(result) == ["several_indices_fit"]
    assert result.distribution.mean_cycles == pytest.approx(min(lives), rel=1e-3)


def test_a_crack_that_outruns_the_model_has_its_life_cut():
    result = residual_life(VESSEL, [Reading(1_480_000, 1.0, 0), Reading(1_500_000, 2.0, 0)])
    assert codes(result) == ["readings_disagree", "faster_than_model"]
    oracle = Oracle(VESSEL, result.calibration.resistance_index)
    expected = oracle.growth_cycles(2.0) * 20_000 / oracle.growth_cycles(1.0, 2.0)
    assert result.distribution.mean_cycles == pytest.approx(expected, rel=1e-3)


def test_a_shrinking_crack_is_grown_from_its_largest_reading():
    result = residual_life(VESSEL, [Reading(1_480_000, 3.0, 0), Reading(1_500_000, 2.0, 0)])
    assert codes(result) == ["readings_disagree"]
    assert result.distribution.mean_cycles == pytest.approx(shortest_life_from(3.0), rel=1e-3)


def test_without_cycles_since_new_the_shortest_life_stands():
    readings = [Reading(0, 2.0, 0)]
    result = residual_life(VESSEL, readings, 90, calibrate(VESSEL, readings, since_new=False))
    assert codes(result) == ["no_cycle_count"]
    assert result.distribution.mean_cycles == pytest.approx(shortest_life_from(2.0), rel=1e-3)


def test_without_scatter_the_mean_material_is_used():
    result = residual_life(without_scatter(VESSEL), [Reading(1_500_000, 2.0)])
    assert codes(result) == ["no_scatter", "assumed_sizing_error"]
    median = result.distribution.gamma_lives[0].cycles
    assert median == pytest.approx(Oracle(VESSEL).growth_cycles(2.0), rel=2e-3)


@pytest.mark.parametrize("size_mm", [21, 500])
def test_a_crack_past_the_allowed_size_has_no_life(size_mm):
    result = residual_life(VESSEL, [Reading(1_600_000, size_mm, 0.1)])
    assert (result.life.cycles, result.fan) == (0, ())


def test_a_crack_below_the_threshold_does_not_grow():
    result = residual_life(replace(VESSEL, load=(LoadLevel(2, 1),)), [Reading(1e6, 1.0, 0.1)])
    assert result.life.cycles is None
    assert codes(result) == ["no_index_fits", "never_fails"]


def test_the_same_readings_give_the_same_answer():
    readings = [Reading(1_400_000, 1.2, 0.1), Reading(1_500_000, 2.0, 0.1)]
    assert residual_life(VESSEL, readings) == residual_life(VESSEL, readings[::-1])


def test_needs_a_reading():
    with pytest.raises(InputError, match="readings"):
        residual_life(VESSEL, [])
