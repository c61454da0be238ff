from math import pi, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifecalc import InputError, Load, LoadStep, Pipe
from lifecalc.surface import Colony, SurfaceCrack
from lifecalc.surface.elementwise import ARRAY
from lifecalc.surface.newman_raju import k_per_mpa
from tests.mechanics.surface_oracle import DEEPEST, SURFACE, newman_raju

PIPE = Pipe(210, 10)


@pytest.mark.parametrize(
    ("a", "c", "deepest", "surface"),
    [(2, 4, 7.290, 5.742), (5, 25, 17.843, 9.476), (8, 40, 29.292, 17.344), (4, 2, 4.733, 7.550)],
)
def test_check_values(a, c, deepest, surface):
    assert np.multiply(k_per_mpa(a, c, 10), 100) == pytest.approx([deepest, surface], abs=6e-4)


@pytest.mark.parametrize(("aspect", "published"), [(1, 0.662541), (0.5, 0.895963)])
def test_published_shallow_crack(aspect, published):
    deepest, _ = k_per_mpa(1, 1 / aspect, 1e6)
    assert deepest / sqrt(pi / 1000) == pytest.approx(published, abs=1e-6)


@pytest.mark.parametrize("aspect", [0.02, 0.2, 0.7, 1, 1.01, 1.3, 1.7, 2])
def test_both_branches_match_the_published_form(aspect):
    depths = np.linspace(0.1, 8, 9)
    expected = [[newman_raju(a, a / aspect, 10, phi) for a in depths] for phi in (DEEPEST, SURFACE)]
    assert np.array(k_per_mpa(depths, depths / aspect, 10, ARRAY)) == pytest.approx(
        np.array(expected), rel=1e-12
    )


@pytest.mark.parametrize(("depth", "gap"), [(0.1, 1e-6), (4, 4e-4), (8, 2.5e-3)])
def test_branches_meet_at_a_semicircle(depth, gap):
    """The published fits differ there by 0.00167 e² + 0.00394 e⁴ in M."""
    narrow, long = (k_per_mpa(depth, depth * (1 + side), 10) for side in (-1e-9, 1e-9))
    assert narrow == pytest.approx(long, rel=gap)


@given(st.floats(0.01, 9.99), st.floats(0.01, 20))
def test_out_of_range_is_real_and_never_below_the_extrapolated_equations(depth, aspect):
    for k, phi in zip(k_per_mpa(depth, depth / aspect, 10), (DEEPEST, SURFACE), strict=True):
        assert isinstance(k, float)
        assert k >= newman_raju(depth, depth / aspect, 10, phi) * (1 - 1e-12)


@pytest.mark.parametrize(
    ("orientation", "side", "stress"),
    [
        ("axial", "outer", 100),
        ("axial", "inner", 110),
        ("circumferential", "outer", 80),
        ("circumferential", "inner", 90),
    ],
)
def test_stress_on_the_crack(orientation, side, stress):
    load = Load((LoadStep(10, 5, max_axial_stress_mpa=30, min_axial_stress_mpa=15),))
    crack = SurfaceCrack(PIPE, orientation, side)
    assert crack.peak_stress_mpa(load) == pytest.approx(stress)
    assert np.ravel(crack.stress_cycles_mpa(load)) == pytest.approx([stress, stress / 2])


def test_ligament_factors():
    bulging = sqrt(1 + 1.61 * 20**2 / 1000)
    assert SurfaceCrack(PIPE).ligament_factor(5, 40) == pytest.approx((1 - 0.5 / bulging) / 0.5)
    assert SurfaceCrack(PIPE, "circumferential").ligament_factor(5, 40) == pytest.approx(1.5)


def test_colony_check_values():
    factors = Colony(3, 5, 10, 16).interaction(8)
    assert (factors.along, factors.across) == (0.8, 0.5)
    assert factors.inner == pytest.approx((0.97149, 0.98944), abs=1e-5)
    assert factors.end[1] == pytest.approx(0.94036, abs=1e-5)
    assert factors.shear == pytest.approx(0.023375)


def test_shielding_is_credited_only_on_request():
    shielding = 0.375 / 4 - 0.492 / 16
    credited = Colony(3, 5, 10, 16, credit_shielding=True).interaction(8)
    assert credited.for_life == pytest.approx((0.97149, 0.98944), abs=1e-5)
    assert Colony(3, 5, 10, 16).interaction(8).for_life == pytest.approx(
        (0.97149 + shielding, 0.98944 + shielding), abs=1e-5
    )


def test_rows_closer_than_a_crack_length_keep_the_factor_at_one():
    assert Colony(2, 1, None, 4).interaction(40).for_life == pytest.approx((1.117, 1.117))


@pytest.mark.parametrize(
    ("build", "field"),
    [
        (lambda: Colony(0, 2, 5), "rows"),
        (lambda: Colony(1, 2.5, 5), "cracks_per_row"),
        (lambda: Colony(1, 2), "spacing_along_mm"),
        (lambda: Colony(2, 1), "spacing_across_mm"),
        (lambda: Colony(2, 2, float("nan"), 1), "spacing_along_mm"),
        (lambda: SurfaceCrack(PIPE, "spiral"), "orientation"),
        (lambda: SurfaceCrack(PIPE, side="top"), "side"),
        (lambda: SurfaceCrack(PIPE, max_depth_ratio=1), "max_depth_ratio"),
        (lambda: SurfaceCrack(PIPE, colony=Colony(100, 1, None, 10)), "colony"),
    ],
)
def test_bad_input_names_its_field(build, field):
    with pytest.raises(InputError) as refusal:
        build()
    assert refusal.value.field == field
