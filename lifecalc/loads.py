"""The pressure cycles that a pipe sees: one repeated cycle, or a spectrum of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifecalc.basics import (
    Array,
    InputError,
    require_finite,
    require_not_negative,
    require_positive,
)


@dataclass(frozen=True)
class LoadStep:
    """`count` cycles between two pressures. Only the ratio of the steps' counts matters.

    The axial stress acts in phase with the pressure, on top of the stress it causes.
    """

    max_pressure_mpa: float
    min_pressure_mpa: float
    count: float = 1.0
    max_axial_stress_mpa: float = 0.0
    min_axial_stress_mpa: float = 0.0

    def __post_init__(self) -> None:
        require_not_negative(
            max_pressure_mpa=self.max_pressure_mpa, min_pressure_mpa=self.min_pressure_mpa
        )
        require_positive(count=self.count)
        require_finite(
            max_axial_stress_mpa=self.max_axial_stress_mpa,
            min_axial_stress_mpa=self.min_axial_stress_mpa,
        )
        if self.min_pressure_mpa > self.max_pressure_mpa:
            raise InputError("min_pressure_mpa", "must not be above the maximum pressure")
        if self.min_axial_stress_mpa > self.max_axial_stress_mpa:
            raise InputError("min_axial_stress_mpa", "must not be above the maximum axial stress")


@dataclass(frozen=True)
class Load:
    """Steps that repeat in proportion to their counts.

    Limits are checked at the larger of the steps' peak and the stated one.
    """

    steps: tuple[LoadStep, ...]
    stated_peak_pressure_mpa: float = 0.0
    stated_peak_axial_stress_mpa: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "steps", tuple(self.steps))
        if not self.steps:
            raise InputError("steps", "must hold at least one step")
        require_not_negative(stated_peak_pressure_mpa=self.stated_peak_pressure_mpa)
        require_finite(stated_peak_axial_stress_mpa=self.stated_peak_axial_stress_mpa)

    @classmethod
    def constant(cls, *, max_pressure_mpa: float, min_pressure_mpa: float) -> "Load":
        return cls((LoadStep(max_pressure_mpa, min_pressure_mpa),))

    @cached_property
    def max_pressures_mpa(self) -> Array:
        return np.array([step.max_pressure_mpa for step in self.steps], dtype=float)

    @cached_property
    def min_pressures_mpa(self) -> Array:
        return np.array([step.min_pressure_mpa for step in self.steps], dtype=float)

    @cached_property
    def shares(self) -> Array:
        counts = np.array([step.count for step in self.steps], dtype=float)
        return counts / counts.sum()

    @property
    def peak_pressure_mpa(self) -> float:
        return max(float(self.max_pressures_mpa.max()), self.stated_peak_pressure_mpa)

    @property
    def peak_axial_stress_mpa(self) -> float:
        in_steps_mpa = max(step.max_axial_stress_mpa for step in self.steps)
        return max(in_steps_mpa, self.stated_peak_axial_stress_mpa)

    def equivalent_range_mpa(self, exponent: float) -> float:
        """The constant pressure range that does the same damage under a power law."""
        ranges_mpa = self.max_pressures_mpa - self.min_pressures_mpa
        largest_mpa = float(ranges_mpa.max())
        if largest_mpa == 0:
            return 0.0
        mean_power = float(self.shares @ (ranges_mpa / largest_mpa) ** exponent)
        return float(largest_mpa * mean_power ** (1 / exponent))
