import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifecalc.basics import InputError
from lifecalc.paris_units import check_rates, paris_c_mm, plausibility_notices


@pytest.mark.parametrize(
    ("c", "units", "expected"),
    [
        (5.21e-13, "mm_n_per_mm_1_5", 1.65e-8),
        (1.65e-11, "m_mpa_sqrt_m", 1.65e-8),
        (1.65e-8, "mm_mpa_sqrt_m", 1.65e-8),
        (3.6e-10, "in_ksi_sqrt_in", 6.9e-9),
    ],
)
def test_commonly_quoted_steels_convert(c, units, expected):
    assert paris_c_mm(c, 3, units) == pytest.approx(expected, rel=2e-3)


@given(st.floats(1, 8), st.floats(1, 100))
def test_conversion_keeps_the_physical_rate(n, delta_k_ksi):
    rate_mm = 25.4 * 1e-10 * delta_k_ksi**n
    converted = paris_c_mm(1e-10, n, "in_ksi_sqrt_in") * (1.098843 * delta_k_ksi) ** n
    assert converted == pytest.approx(rate_mm, rel=1e-5)


def test_rates_are_shown_at_10_and_30():
    rates = {check.delta_k_mpa_sqrt_m: check.rate_mm_per_cycle for check in check_rates(1e-8, 3)}
    assert rates == pytest.approx({10: 1e-5, 30: 2.7e-4})


@pytest.mark.parametrize(("c", "n"), [(6.9e-9, 3), (1.65e-8, 3), (7.27e-8, 3), (1e-8, 4)])
def test_usual_constants_pass_and_a_factor_of_1000_does_not(c, n):
    assert plausibility_notices(c, n) == ()
    assert "implausibly slow" in plausibility_notices(c / 1000, n)[0].message
    assert "implausibly fast" in plausibility_notices(c, n, "m_mpa_sqrt_m")[0].message


@pytest.mark.parametrize(("c", "hint"), [(5.21e-13, "N/mm^1.5"), (3.6e-10, "ksi√in")])
def test_the_warning_names_the_units_that_would_fit(c, hint):
    (notice,) = plausibility_notices(c, 3)
    assert notice.code == "implausible_growth_rate"
    assert hint in notice.message


@pytest.mark.parametrize(
    ("c", "n", "units", "field"),
    [
        (0, 3, "m_mpa_sqrt_m", "c"),
        (math.inf, 3, "m_mpa_sqrt_m", "c"),
        (1e308, 3, "m_mpa_sqrt_m", "c"),
        (1e-8, 500, "mm_n_per_mm_1_5", "n"),
        (1e-8, 3, "furlongs", "units"),
    ],
)
def test_bad_values_name_their_field(c, n, units, field):
    with pytest.raises(InputError) as error:
        paris_c_mm(c, n, units)
    assert error.value.field == field
