"""The shape factor Y(a/T, α) of a corner crack, and the size at which K reaches a given value."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from lifecalc.basics import Array, InputError

GOVERNING_ANGLE_DEG = 45.0
MAX_TABLE_ROWS = 100
MAX_TABLE_ANGLES = 19


class Shape:
    """Y against the size ratio a/T. K is proportional to Y·√(a/T), called the intensity here."""

    def y(self, ratio: Array, angle_deg: float = GOVERNING_ANGLE_DEG) -> Array:
        raise NotImplementedError

    @property
    def knots(self) -> tuple[float, ...]:
        """The size ratios at which Y has a corner. It is constant beyond the last."""
        raise NotImplementedError

    def intensity(self, ratio: Array, angle_deg: float = GOVERNING_ANGLE_DEG) -> Array:
        return self.y(ratio, angle_deg) * np.sqrt(ratio)

    def ratio_at(self, intensity: Array) -> Array:
        """The smallest size ratio with this intensity at 45°."""
        log_intensities, log_ratios = self._inverse
        return np.exp(np.interp(np.log(intensity), log_intensities, log_ratios))

    @cached_property
    def _inverse(self) -> tuple[Array, Array]:
        # Y is constant towards both ends, so one straight piece in logarithms covers each.
        corners = [1e-200, *(knot for knot in self.knots if knot > 0), 1e200]
        ratios = np.union1d(np.geomspace(1e-7, max(1.0, *self.knots), 4096), corners)
        return np.maximum.accumulate(np.log(self.intensity(ratios))), np.log(ratios)


@dataclass(frozen=True)
class QuarterCircle(Shape):
    """Newman and Raju's quarter-circular corner crack, with r = min(a/T, 1):

    Y = (1.05 + 0.37538 r² - 0.25 r⁴) [1 + (0.08 + 0.4 r²)(1 - sin α)³]
        [1 + (0.08 + 0.15 r²)(1 - cos α)³] / √2.464

    >>> QuarterCircle().y(np.array([0.0, 1.0])).round(3).tolist()
    [0.672, 0.762]
    """

    @property
    def knots(self) -> tuple[float, ...]:
        return (1.0,)

    def y(self, ratio: Array, angle_deg: float = GOVERNING_ANGLE_DEG) -> Array:
        angle = math.radians(angle_deg)
        first_face, second_face = (1 - math.sin(angle)) ** 3, (1 - math.cos(angle)) ** 3
        r2 = np.minimum(ratio, 1.0) ** 2
        return (
            (1.05 + r2 * (0.37538 - 0.25 * r2))
            * (1 + 0.08 * first_face + 0.4 * first_face * r2)
            * (1 + 0.08 * second_face + 0.15 * second_face * r2)
            / math.sqrt(2.464)
        )


@dataclass(frozen=True)
class ShapeTable(Shape):
    """An engineer's Y: `values[i][j]` at `size_ratios[i]` and `angles_deg[j]`.

    Linear between entries, and constant beyond the first and last.
    """

    size_ratios: tuple[float, ...]
    angles_deg: tuple[float, ...]
    values: tuple[tuple[float, ...], ...]

    def __post_init__(self) -> None:
        if cause := self._fault():
            raise InputError("shape_table", cause)

    def _fault(self) -> str | None:
        if not 2 <= len(self.size_ratios) <= MAX_TABLE_ROWS:
            return f"needs 2 to {MAX_TABLE_ROWS} size ratios"
        if not 1 <= len(self.angles_deg) <= MAX_TABLE_ANGLES:
            return f"needs 1 to {MAX_TABLE_ANGLES} angles"
        if not _rises_within(self.size_ratios, 10):
            return "size ratios must rise, between 0 and 10"
        if not _rises_within(self.angles_deg, 90):
            return "angles must rise, between 0° and 90°"
        if not self.angles_deg[0] <= GOVERNING_ANGLE_DEG <= self.angles_deg[-1]:
            return "angles must cover 45°, the direction that governs"
        if [len(row) for row in self.values] != [len(self.angles_deg)] * len(self.size_ratios):
            return "needs one Y for each size ratio and angle"
        if not all(0.001 <= y <= 100 for row in self.values for y in row):
            return "every Y must be between 0.001 and 100"
        return None

    @property
    def knots(self) -> tuple[float, ...]:
        return self.size_ratios

    def y(self, ratio: Array, angle_deg: float = GOVERNING_ANGLE_DEG) -> Array:
        column = self._governing if angle_deg == GOVERNING_ANGLE_DEG else self._column(angle_deg)
        return np.interp(ratio, self.size_ratios, column)

    @cached_property
    def _governing(self) -> Array:
        return self._column(GOVERNING_ANGLE_DEG)

    def _column(self, angle_deg: float) -> Array:
        return np.array([np.interp(angle_deg, self.angles_deg, row) for row in self.values])


def _rises_within(values: tuple[float, ...], largest: float) -> bool:
    return all(0 <= v <= largest for v in values) and all(a < b for a, b in pairwise(values))


QUARTER_CIRCLE = QuarterCircle()
