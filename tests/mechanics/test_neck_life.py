import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifecalc import InputError
from lifecalc.neck import LoadLevel, Scatter, ShapeTable, nominal_life
from lifecalc.neck.design import (
    FRONT_ANGLES_DEG,
    crack_fronts,
    design_fan,
    life_drivers,
    range_notices,
    start_factor_lives,
)
from tests.mechanics.neck_cases import VESSEL, Oracle, default_y, with_fatigue


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (-1.28155, (0.1781, 20.197, 270_529, 1_252_291, 1_522_820)),
        (0, (0.1511, 17.265, 598_268, 1_328_089, 1_926_357)),
        (1.28155, (0.1264, 15.161, 1_164_802, 1_436_980, 2_601_782)),
    ],
)
def test_check_values(index, expected):
    life = nominal_life(VESSEL, index)
    sizes = (life.threshold_size_mm, life.allowed_size_mm)
    cycles = (life.nucleation_cycles, life.growth_cycles, life.life_cycles)
    assert (*sizes, *cycles) == pytest.approx(expected, rel=1e-3)


@given(
    index=st.floats(-4, 4),
    start_factor=st.floats(1.001, 20),
    safety=st.floats(1, 4),
    low_mpa=st.floats(3, 36),
    top_share=st.sampled_from([0.001, 0.02, 0.5]),
    neck_mm=st.floats(8, 200),
)
def test_growth_matches_adaptive_quadrature(
    index, start_factor, safety, low_mpa, top_share, neck_mm
):
    vessel = replace(
        VESSEL,
        start_factor=start_factor,
        crack_safety_factor=safety,
        neck_mm=neck_mm,
        load=(LoadLevel(low_mpa, 1 - top_share), LoadLevel(36, top_share)),
    )
    oracle = Oracle(vessel, index)
    life = nominal_life(vessel, index)
    assert life.allowed_size_mm == pytest.approx(oracle.allowed, rel=1e-5)
    expected = oracle.growth_cycles() if oracle.start < oracle.allowed else 0
    # The integral leaves out the lag of whole cycles: a few of the rarest load.
    assert life.growth_cycles == pytest.approx(expected, rel=1e-3, abs=10 / top_share)


def test_a_sign_can_be_reversed():
    vessel = with_fatigue(forman_c_mm=Scatter(2e-6, 2e-7, sign=1))
    ratio = nominal_life(vessel, 1).growth_cycles / nominal_life(VESSEL, 1).growth_cycles
    assert ratio == pytest.approx(1.8 / 2.2, rel=1e-4)


def test_a_table_is_interpolated_in_size_and_angle():
    ratios, ys = (0, 0.05, 0.3, 1), (1.2, 0.9, 0.7, 0.8)
    table = ShapeTable(ratios, (0, 90), tuple((y + 0.1, y - 0.1) for y in ys))
    vessel = replace(VESSEL, shape=table)
    oracle = Oracle(vessel, y=lambda ratio: np.interp(ratio, ratios, ys))
    assert nominal_life(vessel).growth_cycles == pytest.approx(oracle.growth_cycles(), rel=1e-3)
    assert range_notices(vessel) == ()


def test_a_short_table_warns():
    vessel = replace(VESSEL, shape=ShapeTable((0, 0.3), (45,), ((0.7,), (0.7,))))
    assert [notice.code for notice in range_notices(vessel)] == ["outside_shape_table"]


def test_a_dip_below_the_threshold_arrests_the_crack():
    table = ShapeTable((0, 0.05, 0.1, 0.3, 1), (45,), ((0.7,), (0.7,), (0.02,), (0.02,), (0.7,)))
    assert nominal_life(replace(VESSEL, shape=table)).life_cycles is None


def test_fan_curves_run_from_nucleation_to_the_allowed_size():
    median = next(curve for curve in design_fan(VESSEL) if curve.percentile == 50)
    oracle = Oracle(VESSEL)
    assert median.sizes_mm[-1] == pytest.approx(17.265, rel=1e-3)
    assert median.cycles[0] == pytest.approx(598_268, rel=1e-3)
    assert median.cycles[20] == pytest.approx(oracle.cycles_to(median.sizes_mm[20]), rel=1e-3)


def test_the_front_leads_at_the_surfaces():
    last = crack_fronts(VESSEL)[-1]
    size_at = dict(zip(FRONT_ANGLES_DEG, last.sizes_mm, strict=True))
    assert (size_at[45], last.cycles) == pytest.approx((17.265, 1_328_089), rel=1e-3)
    middle, surface = Oracle(VESSEL), Oracle(VESSEL, y=lambda ratio: default_y(ratio, 0))
    edges = np.geomspace(middle.start, middle.allowed, 1001)
    expected = middle.start + sum(
        width
        * surface.mean_of(lambda s, a=size: surface.growth(a, s))
        / middle.mean_of(lambda s, a=size: middle.growth(a, s))
        for size, width in zip((edges[1:] + edges[:-1]) / 2, np.diff(edges), strict=True)
    )
    assert size_at[0] == pytest.approx(expected, rel=1e-3)


def test_a_surface_that_reaches_the_toughness_first_ends_the_fronts():
    vessel = replace(VESSEL, crack_safety_factor=1)
    assert [notice.code for notice in range_notices(vessel)] == ["front_reaches_toughness"]
    surface = Oracle(vessel, y=lambda ratio: default_y(ratio, 0))
    assert crack_fronts(vessel)[-1].sizes_mm[FRONT_ANGLES_DEG.index(45)] < surface.allowed
    assert range_notices(VESSEL) == ()


def test_drivers_are_ranked_by_swing():
    drivers = life_drivers(replace(VESSEL, wall_sd_mm=0.3))
    assert [d.name for d in drivers[:2]] == ["resistance_index", "endurance_limit_mpa"]
    by_name = {driver.name: driver for driver in drivers}
    assert by_name["knee_cycles"].above_cycles == pytest.approx(1_926_357 + 59_827, rel=1e-3)
    thinner = Oracle(replace(VESSEL, wall_mm=24.7))
    expected = thinner.cycles_to(thinner.allowed)
    assert by_name["wall_mm"].below_cycles == pytest.approx(expected, rel=1e-3)
    assert "bore_mm" not in by_name


def test_life_for_other_start_factors():
    oracle = Oracle(replace(VESSEL, start_factor=3))
    expected = oracle.cycles_to(oracle.allowed)
    assert start_factor_lives(VESSEL)[3] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("bore_mm", math.nan),
        ("wall_mm", 0),
        ("wall_sd_mm", 6.25),
        ("neck_sd_mm", -1),
        ("start_factor", 1),
        ("crack_safety_factor", 0.9),
        ("mean_stress_sensitivity", math.inf),
        ("load", ()),
        ("load", (LoadLevel(30, 0.5),)),
        ("load", (LoadLevel(math.nan, 1),)),
        ("load", (LoadLevel(30, 1.5), LoadLevel(20, -0.5))),
    ],
)
def test_bad_vessel_names_its_field(field, value):
    with pytest.raises(InputError) as error:
        replace(VESSEL, **{field: value})
    assert error.value.field == field


@pytest.mark.parametrize(
    ("field", "scatter"),
    [
        ("forman_c_mm", Scatter(2e-6, 5e-7)),
        ("sn_slope", Scatter(6, -0.1)),
        ("forman_n", Scatter(2.5, 0.1, sign=0)),
        ("knee_cycles", Scatter(math.nan)),
        ("threshold_mpa_sqrt_m", Scatter(75)),
    ],
)
def test_bad_property_names_its_field(field, scatter):
    with pytest.raises(InputError) as error:
        with_fatigue(**{field: scatter})
    assert error.value.field == field


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (((0.5, 0.1), (45,), ((1,), (1,))), "ratios must rise"),
        (((0, 1), (0, 30), ((1, 1), (1, 1))), "cover 45"),
        (((0, 1), (45,), ((1,), (1, 1))), "one Y for each"),
        (((0, 1), (45,), ((1,), (math.nan,))), "every Y"),
    ],
)
def test_bad_table_says_why(table, cause):
    with pytest.raises(InputError, match=cause):
        ShapeTable(*table)
