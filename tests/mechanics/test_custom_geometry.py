import math

import numpy as np
import pytest

from lifecalc import InputError, Load, Material, ParisLaw, Pipe, integrated_life
from lifecalc.geometries.custom import CustomCrack

PIPE = Pipe(outer_diameter_mm=210, wall_mm=10)  # Hoop stress is 10 times the pressure.
LOAD = Load.constant(max_pressure_mpa=10, min_pressure_mpa=0)
STEEL = Material(yield_strength_mpa=400, toughness_mpa_sqrt_m=30)


def test_constant_y_gives_the_textbook_limit_and_life():
    crack = CustomCrack(PIPE, ((0, 1.12),))
    limit = crack.limit(STEEL, LOAD)
    assert limit.size_mm == pytest.approx(1000 * (30 / 112) ** 2 / math.pi)
    assert (limit.reason, limit.notices) == ("toughness", ())
    life = integrated_life(crack, ParisLaw(1e-8, 4), LOAD, 2, 10).cycles
    assert life == pytest.approx((1 / 2 - 1 / 10) / (1e-8 * 112**4 * (math.pi / 1000) ** 2))


@pytest.mark.parametrize(("stated_mm", "reason"), [(5, "size_limit"), (500, "toughness")])
def test_the_first_limit_counts(stated_mm, reason):
    limit = CustomCrack(PIPE, ((0, 1.0),), stated_mm).limit(STEEL, LOAD)
    assert limit.reason == reason
    assert limit.size_mm == pytest.approx(min(stated_mm, 90 / math.pi))


def test_a_peak_of_k_between_two_rows_is_found():
    sizes_mm = np.linspace(0, 90, 900_001)
    k = 100 * np.interp(sizes_mm, [0, 90], [2, 0.01]) * np.sqrt(np.pi * sizes_mm / 1000)
    limit = CustomCrack(PIPE, ((0, 2.0), (90, 0.01))).limit(STEEL, LOAD)
    assert limit.size_mm == pytest.approx(sizes_mm[np.argmax(k >= 30)], abs=1e-3)


def test_leaving_the_table_is_named():
    crack = CustomCrack(PIPE, ((2, 1.0), (10, 1.1)))
    assert [notice.code for notice in crack.limit(STEEL, LOAD).notices] == ["beyond_shape_table"]
    assert [notice.code for notice in crack.start_notices(1)] == ["below_shape_table"]
    assert crack.start_notices(2) == ()


@pytest.mark.parametrize(
    "table",
    [(), ((1, 0),), ((-1, 1),), ((1, math.nan),), ((math.inf, 1),), ((1, 1), (1, 2))],
)
def test_a_bad_table_is_refused(table):
    with pytest.raises(InputError, match="shape_table"):
        CustomCrack(PIPE, table)
