"""Check values are the published ones of docs/methods/pipes.md, from an independent quadrature."""

import math
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from lifecalc import (
    InputError,
    Load,
    LoadStep,
    Material,
    ParisLaw,
    Pipe,
    ThroughWallCrack,
    closed_form_life,
    integrated_life,
)

PIPE_A, STEEL_3, GENERIC = Pipe(219, 8), Material(300, 27.9), ParisLaw(1e-8, 4)


def cycle(low, high):
    return Load.constant(min_pressure_mpa=low, max_pressure_mpa=high)


def lives(pipe, load, material, law, length_mm, basis):
    crack = ThroughWallCrack(pipe, basis)
    critical_mm = crack.limit(material, load).size_mm
    return (
        critical_mm,
        integrated_life(crack, law, load, length_mm, critical_mm).cycles,
        closed_form_life(crack, law, load, length_mm, critical_mm),
    )


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ((PIPE_A, cycle(1, 6), STEEL_3, GENERIC, 1, "yield"), (2.7432, 339_725, 338_182)),
        ((PIPE_A, cycle(1, 6), STEEL_3, ParisLaw(1e-7, 2), 1, "yield"), (2.7432, 737_673, 736_168)),
        (
            (Pipe(57, 3), cycle(0, 20), Material(1300, 255.7), GENERIC, 2, "yield"),
            (8.8594, 3203.9, 1933.8),
        ),
        ((PIPE_A, cycle(1, 6), STEEL_3, GENERIC, 10, "operating"), (41.681, 59_714, 24_370)),
        (
            (
                Pipe(508, 9.5),
                cycle(3, 8),
                Material(360, 120, 460),
                ParisLaw(1.65e-8, 3),
                20,
                "operating",
            ),
            (72.261, 32_934, 17_620),
        ),
    ],
    ids="ABCDE",
)
def test_check_cases(inputs, expected):
    assert lives(*inputs) == pytest.approx(expected, rel=1e-4)


def test_the_closed_form_is_continuous_at_an_exponent_of_two():
    near = lives(PIPE_A, cycle(1, 6), STEEL_3, ParisLaw(1e-7, 2 + 1e-12), 1, "yield")
    assert near[2] == pytest.approx(736_168, rel=1e-5)


def test_a_tough_pipe_is_limited_by_collapse_on_both_bases():
    # f = 300/79.125 at the cut-off, and l = 2 sqrt((f² - 1) R t / 1.61).
    expected_mm = 2 * math.sqrt(((300 / 79.125) ** 2 - 1) * 105.5 * 8 / 1.61)
    for basis in ("yield", "operating"):
        limit = ThroughWallCrack(PIPE_A, basis).limit(Material(300, 1000), cycle(1, 6))
        assert (limit.size_mm, limit.reason) == (pytest.approx(expected_mm), "collapse")


def test_an_overloaded_pipe_has_no_critical_length_and_says_why():
    limit = ThroughWallCrack(PIPE_A).limit(STEEL_3, cycle(0, 23))
    assert (limit.size_mm, [notice.code for notice in limit.notices]) == (0, ["pipe_overloaded"])


def test_a_thick_wall_is_warned_of():
    limit = ThroughWallCrack(Pipe(57, 6)).limit(STEEL_3, cycle(0, 5))
    assert [notice.code for notice in limit.notices] == ["thick_wall"]


@pytest.mark.parametrize(
    ("law", "load", "reason"),
    [
        (GENERIC, cycle(6, 6), "no_load_range"),
        (ParisLaw(1e-8, 4, 3.71), cycle(1, 6), "below_threshold"),
    ],
)
def test_a_crack_that_cannot_grow_has_an_unbounded_life(law, load, reason):
    life = integrated_life(ThroughWallCrack(PIPE_A), law, load, 1, 2.7)
    assert (life.cycles, life.unbounded_reason) == (None, reason)


def test_a_threshold_just_below_the_range_changes_nothing():
    # ΔK = 65.9375 sqrt(0.001 π) × 1.00024 = 3.697 at 1 mm.
    law = ParisLaw(1e-8, 4, threshold_mpa_sqrt_m=3.69)
    assert lives(PIPE_A, cycle(1, 6), STEEL_3, law, 1, "yield")[1] == pytest.approx(
        339_725, rel=1e-4
    )


def test_a_spectrum_applies_the_threshold_to_each_cycle():
    def rate_mm(length_mm):
        k = 13.1875 * math.sqrt(math.pi * length_mm / 1000 * (1 + 0.4025 * length_mm**2 / 844))
        return sum(share * 1e-8 * (k * p) ** 4 for p, share in ((5, 0.01), (3, 0.99)) if k * p >= 3)

    load = Load((LoadStep(6, 1, count=1), LoadStep(5, 2, count=99)))
    life = integrated_life(ThroughWallCrack(PIPE_A), ParisLaw(1e-8, 4, 3), load, 1, 2.7)
    expected = quad(lambda length_mm: 1 / rate_mm(length_mm), 1, 2.7, limit=200)[0]
    assert life.cycles == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("build", "field"),
    [
        (lambda: Pipe(100, 50), "wall_mm"),
        (lambda: Pipe(math.nan, 5), "outer_diameter_mm"),
        (lambda: Material(300, 0), "toughness_mpa_sqrt_m"),
        (lambda: Material(300, 30, 200), "tensile_strength_mpa"),
        (lambda: ParisLaw(math.inf, 3), "c_mm"),
        (lambda: LoadStep(1, 2), "min_pressure_mpa"),
        (lambda: ThroughWallCrack(PIPE_A, "other"), "basis"),
    ],
)
def test_bad_input_names_its_field(build, field):
    with pytest.raises(InputError) as refusal:
        build()
    assert refusal.value.field == field


def spread(least, most):
    return st.floats(math.log(least), math.log(most)).map(math.exp)


bases = st.sampled_from(["yield", "operating"])


@given(
    spread(0.01, 100), st.floats(1, 3), st.floats(1.01, 20), st.floats(1, 3), st.floats(1, 6), bases
)
def test_a_longer_crack_or_a_higher_pressure_never_lengthens_the_life(
    length_mm, longer, pressure_mpa, higher, exponent, basis
):
    def life(length_mm, pressure_mpa):
        law = ParisLaw(1e-8, exponent)
        return lives(PIPE_A, cycle(1, pressure_mpa), Material(360, 120), law, length_mm, basis)[1]

    longest = life(length_mm, pressure_mpa) * (1 + 1e-9) + 1e-6
    assert life(length_mm * longer, pressure_mpa) <= longest
    assert life(length_mm, pressure_mpa * higher) <= longest


@given(
    st.builds(lambda wall, ratio: Pipe(wall * ratio, wall), spread(0.05, 1e3), spread(2.001, 1e5)),
    st.builds(lambda high, ratio: cycle(high * ratio, high), spread(1e-3, 2e3), st.floats(0, 1)),
    st.builds(
        lambda low, k, up: Material(low, k, low * up),
        spread(1, 1e4),
        spread(0.1, 1e4),
        spread(1, 50),
    ),
    st.builds(ParisLaw, spread(1e-30, 1), st.floats(0.5, 20), st.floats(0, 10)),
    spread(1e-3, 1e5),
    bases,
)
def test_no_nan_or_infinity_escapes(pipe, load, material, law, length_mm, basis):
    for value in lives(pipe, load, material, law, length_mm, basis):
        assert value is None or 0 <= value < math.inf


def test_lifecalc_loads_without_django(pytestconfig):
    code = "import sys, lifecalc; sys.exit('django' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", code], cwd=pytestconfig.rootpath) == 0
