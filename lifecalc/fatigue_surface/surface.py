"""The polynomial, the test points it is fitted to, and the range it is declared for."""

import math
from dataclasses import dataclass

import numpy as np

from lifecalc.basics import Array, Floats, InputError, require_finite, require_positive

# In the order of the coefficients b1 to b6.
TERM_SYMBOLS = {
    "constant": "1",
    "lg_cycles": "lg N",
    "factor": "x",
    "factor_lg_cycles": "x lg N",
    "factor_squared": "x²",
    "lg_cycles_squared": "lg²N",
}
TERMS = tuple(TERM_SYMBOLS)
DIRECTIONS = {"rising": 1.0, "falling": -1.0}
SEA_LEVEL_PA = 101325.0
MAX_CYCLES = 1e15
MAX_FACTOR = 1e9
AMPLITUDE_RANGE_MPA = (1e-3, 1e5)


def vacuum_factor(ambient_pressure_pa: float) -> float:
    """x = lg(101325 Pa / p): 0 at sea level, and one more for each tenfold drop in pressure.

    >>> round(vacuum_factor(946.4), 3)
    2.03
    """
    require_positive(ambient_pressure_pa=ambient_pressure_pa)
    return math.log10(SEA_LEVEL_PA) - math.log10(ambient_pressure_pa)


def require_cycles(field: str, *values: float) -> None:
    for cycles in values:
        require_positive(**{field: cycles})
        if not 1 <= cycles <= MAX_CYCLES:
            raise InputError(field, f"must lie between 1 and {MAX_CYCLES:g}")


def require_factor(field: str, *values: float) -> None:
    for factor in values:
        require_finite(**{field: factor})
        if abs(factor) > MAX_FACTOR:
            raise InputError(field, f"must lie within ±{MAX_FACTOR:g}")


@dataclass(frozen=True)
class FatiguePoint:
    """One specimen. A run-out was stopped unbroken: its strength at `cycles` is higher still."""

    cycles: float
    stress_amplitude_mpa: float
    factor: float
    runout: bool = False

    def __post_init__(self) -> None:
        require_cycles("cycles", self.cycles)
        require_positive(stress_amplitude_mpa=self.stress_amplitude_mpa)
        require_factor("factor", self.factor)
        least_mpa, most_mpa = AMPLITUDE_RANGE_MPA
        if not least_mpa <= self.stress_amplitude_mpa <= most_mpa:
            raise InputError(
                "stress_amplitude_mpa", f"must lie between {least_mpa:g} and {most_mpa:g} MPa"
            )


@dataclass(frozen=True)
class DeclaredRange:
    """Where the surface is meant to hold, and which way strength should move with the factor."""

    cycles_range: tuple[float, float]
    factor_range: tuple[float, float]
    factor_direction: str = "rising"

    def __post_init__(self) -> None:
        require_cycles("cycles_range", *self.cycles_range)
        require_factor("factor_range", *self.factor_range)
        for field in ("cycles_range", "factor_range"):
            ends = getattr(self, field)
            if len(ends) != 2 or ends[0] >= ends[1]:
                raise InputError(field, "must be two different numbers, the smaller one first")
        if self.factor_direction not in DIRECTIONS:
            raise InputError("factor_direction", "must be rising or falling")


def term_values(cycles: Floats, factor: Floats) -> Array:
    """The six terms, along a new last axis."""
    lg_n, x = np.broadcast_arrays(np.log10(cycles), np.asarray(factor, dtype=float))
    return np.stack((np.ones_like(x), lg_n, x, x * lg_n, x**2, lg_n**2), axis=-1)


@dataclass(frozen=True)
class FatigueSurface:
    """σa = b1 + b2 lg N + b3 x + b4 x lg N + b5 x² + b6 lg²N, in MPa.

    >>> titanium = FatigueSurface((897.9, -199.6, -9.111, 3.515, -1.154, 12.05))
    >>> round(float(titanium.amplitude_mpa(cycles=1e8, factor=2.030)), 1)
    106.1
    """

    coefficients: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.coefficients) != len(TERMS) or not np.isfinite(self.coefficients).all():
            raise InputError("coefficients", f"must be {len(TERMS)} finite numbers")

    def amplitude_mpa(self, cycles: Floats, factor: Floats) -> Array:
        return np.asarray(term_values(cycles, factor) @ np.array(self.coefficients))

    def weakest_cycles(self, factor: float, fewest: float, most: float) -> float:
        """Where, between two numbers of cycles, the S-N curve at this factor is lowest."""
        _, b2, _, b4, _, b6 = self.coefficients
        candidates = [most, fewest]
        if b6 > 0:
            lg_turn = -(b2 + b4 * factor) / (2 * b6)
            if math.log10(fewest) < lg_turn < math.log10(most):
                candidates.append(10**lg_turn)
        return min(candidates, key=lambda cycles: float(self.amplitude_mpa(cycles, factor)))
