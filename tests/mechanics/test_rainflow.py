from collections import Counter

import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from lifecalc import InputError
from lifecalc.rainflow import MAX_STEPS, binned, count_cycles, spectrum_load


def by_range(points):
    spectrum = count_cycles(points)
    counts = Counter()
    for range_mpa, count in zip(spectrum.ranges_mpa, spectrum.counts, strict=True):
        counts[range_mpa] += count
    return counts


def damage(spectrum, exponent):
    return spectrum.counts @ spectrum.ranges_mpa**exponent


def test_the_astm_example():
    assert by_range([-2, 1, -3, 5, -1, 3, -4, 4, -2]) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([], {}),
        ([3], {}),
        ([1, 4], {3: 0.5}),
        ([2, 2], {}),
        ([2, 2, 2, 2], {}),
        ([1, 2, 3, 7], {6: 0.5}),
        ([1, 1, 5, 5, 5, 1, 1], {4: 1}),
        ([0, 2, 2, 4, 4, 3, 3, 0], {4: 1}),
        ([9, 1, 2, 0], {1: 1, 9: 0.5}),
        (np.array([-(2**62), 2**62, -(2**62)]), {2.0**63: 1}),
        (np.array([0, 200, 0], dtype=np.uint8), {200: 1}),
        ([0, 1e-200, 0], {1e-200: 1}),
    ],
)
def test_short_flat_stepped_and_extreme_histories(points, expected):
    assert by_range(points) == expected


@pytest.mark.parametrize("points", [[1, np.nan], [1, np.inf], [[1, 2]], [-1e308, 1e308]])
def test_what_cannot_be_counted_is_refused(points):
    with pytest.raises(InputError, match="pressures_mpa"):
        count_cycles(points)


@given(st.lists(st.integers(-9, 9), min_size=3, max_size=60))
def test_agrees_with_the_rainflow_package(points):
    expected = Counter()
    for range_mpa, mean_mpa, count, _, _ in rainflow.extract_cycles(points):
        if range_mpa:
            expected[range_mpa, mean_mpa] += count
    spectrum = count_cycles(points)
    cycles = zip(spectrum.ranges_mpa, spectrum.means_mpa, strict=True)
    assert dict(zip(cycles, spectrum.counts, strict=True)) == expected


HISTORIES = {
    "noise": lambda random: random.normal(5, 1, 30_000),
    "drift": lambda random: 500 + random.normal(size=30_000).cumsum(),
    "rare surges": lambda random: np.abs(random.standard_t(2, 30_000)),
    "every scale": lambda random: np.exp(random.uniform(-20, 0, 30_000)) * (np.arange(30_000) % 2),
}


@pytest.mark.parametrize("name", HISTORIES)
def test_binning_keeps_count_damage_largest_range_and_peak(name):
    points = HISTORIES[name](np.random.default_rng(1))
    exact = count_cycles(points)
    few = binned(exact)
    assert few.counts.size <= MAX_STEPS < exact.counts.size
    assert few.cycles == exact.cycles
    assert few.ranges_mpa.max() == pytest.approx(np.ptp(points))
    for exponent in (1, 1.5, 2, 2.7, 3, 4, 5, 7, 10):
        assert damage(few, exponent) == pytest.approx(damage(exact, exponent), rel=0.01)
    assert spectrum_load(exact).peak_pressure_mpa == pytest.approx(points.max())


def test_binning_keeps_equal_ranges_at_different_means_apart():
    random = np.random.default_rng(2)
    ripple = np.arange(4000) % 2 * random.uniform(0.9, 1.1, 4000)
    exact = count_cycles(ripple + np.repeat([1.0, 6.0], 2000))

    def walker_damage(spectrum):
        tops = spectrum.means_mpa + spectrum.ranges_mpa / 2
        return spectrum.counts @ (spectrum.ranges_mpa * tops) ** 2

    assert walker_damage(binned(exact)) == pytest.approx(walker_damage(exact), rel=0.01)


def test_a_load_keeps_ranges_that_dip_below_zero_and_the_larger_peak():
    load = spectrum_load(count_cycles([-0.05, 4, -0.05]), stated_peak_pressure_mpa=6)
    assert load.equivalent_range_mpa(3) == pytest.approx(4.05)
    assert load.peak_pressure_mpa == 6


def test_a_flat_history_is_no_load():
    with pytest.raises(InputError, match="half a cycle"):
        spectrum_load(count_cycles([2, 2]))
