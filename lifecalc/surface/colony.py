"""Equal parallel surface cracks in rows, and how they raise each other's stress intensity."""

from dataclasses import dataclass

from lifecalc.basics import InputError, require_positive
from lifecalc.surface.elementwise import FLOAT, Ops, Value

CLOSE_SPACING = 0.8
MERGING_GAP_PER_DEPTH = 0.5
MAX_COUNT = 1000


def inner_factors(along: Value) -> tuple[Value, Value]:
    """Ω1 = 1 + 0.637 [0.1 λ1³ + λ1⁵ (0.026 + 0.069 cos²φ - 0.017 sin²φ)]: deepest, surface."""
    cube, square = 0.637 * along * along * along, along * along
    return 1 + cube * (0.1 + square * (0.026 - 0.017)), 1 + cube * (0.1 + square * (0.026 + 0.069))


def end_factors(along: Value) -> tuple[Value, Value]:
    """Ω1 = 1 + 0.003 λ1 (1 + 0.5 λ1 cos φ): deepest, surface."""
    return 1 + 0.003 * along, 1 + 0.003 * along * (1 + 0.5 * along)


def rows_factor(across: Value) -> Value:
    """Ω2 = 1 - 0.375 λ2² + 0.492 λ2⁴. Below 1, the rows shield each other."""
    square = across * across
    return 1 + square * (0.492 * square - 0.375)


@dataclass(frozen=True)
class Interaction:
    """Factors on a lone crack's K. Each pair is (deepest point, surface).

    `along` and `across` are λ1 and λ2. `inner` and `end` are Ω1 + Ω2 - 1 with shielding, `shear`
    is K_II/K, and `for_life` is what growth and limits use.
    """

    along: float
    across: float
    inner: tuple[float, float]
    end: tuple[float, float]
    shear: float
    for_life: tuple[float, float]


@dataclass(frozen=True)
class Colony:
    """Centres are `spacing_along_mm` apart in a row; rows are `spacing_across_mm` apart.

    The series hold for λ1 = 2c/l1 and λ2 = 2c/l2 below 1; past 1 they keep their value at 1.

    >>> factors = Colony(3, 5, spacing_along_mm=10, spacing_across_mm=16).interaction(8.0)
    >>> [round(factor, 5) for factor in factors.inner]
    [0.97149, 0.98944]
    """

    rows: int
    cracks_per_row: int
    spacing_along_mm: float | None = None
    spacing_across_mm: float | None = None
    credit_shielding: bool = False

    def __post_init__(self) -> None:
        for field, count in (("rows", self.rows), ("cracks_per_row", self.cracks_per_row)):
            if not 1 <= count <= MAX_COUNT or count != int(count):
                raise InputError(field, f"must be a whole number from 1 to {MAX_COUNT}")
        require_positive(
            spacing_along_mm=self.spacing_along_mm, spacing_across_mm=self.spacing_across_mm
        )
        if self.cracks_per_row > 1 and self.spacing_along_mm is None:
            raise InputError("spacing_along_mm", "is needed when a row has more than one crack")
        if self.rows > 1 and self.spacing_across_mm is None:
            raise InputError("spacing_across_mm", "is needed when there is more than one row")

    @property
    def row_span_mm(self) -> float:
        """From the first centre of a row to the last."""
        return (self.cracks_per_row - 1) * (self.spacing_along_mm or 0.0)

    @property
    def rows_span_mm(self) -> float:
        return (self.rows - 1) * (self.spacing_across_mm or 0.0)

    def merging_margin(self, depth_mm: Value, length_mm: Value) -> Value:
        """Zero or more once the gap in a row is at most half the depth."""
        if self.cracks_per_row == 1:
            return -1.0
        return (length_mm + MERGING_GAP_PER_DEPTH * depth_mm) / self.spacing_along_mm - 1

    def spacing_ratios(
        self, length_mm: Value, merged: Value, ops: Ops = FLOAT
    ) -> tuple[Value, Value]:
        """λ1 and λ2; zero in a direction with no neighbour."""
        along = length_mm / self.spacing_along_mm if self.cracks_per_row > 1 else 0.0
        across = length_mm / self.spacing_across_mm if self.rows > 1 else 0.0
        return ops.where(merged, 0.0, along), across

    def life_factors(
        self, length_mm: Value, merged: Value, ops: Ops = FLOAT
    ) -> tuple[Value, Value]:
        """Ω1 + Ω2 - 1 of the worse of an inner and an end crack: deepest, surface."""
        along, across = self.spacing_ratios(length_mm, merged, ops)
        along = ops.minimum(along, 1.0)
        from_rows = rows_factor(ops.minimum(across, 1.0)) - 1
        if not self.credit_shielding:
            from_rows = ops.maximum(from_rows, 0.0)
        inner, end = inner_factors(along), end_factors(along)
        return ops.maximum(inner[0], end[0]) + from_rows, ops.maximum(inner[1], end[1]) + from_rows

    def interaction(self, length_mm: float, merged: bool = False) -> Interaction:
        """If the row has `merged`, `length_mm` is that of the enclosing crack."""
        along, across = self.spacing_ratios(length_mm, merged)
        from_rows = rows_factor(min(across, 1.0)) - 1
        inner, end = inner_factors(min(along, 1.0)), end_factors(min(along, 1.0))
        return Interaction(
            along=along,
            across=across,
            inner=(inner[0] + from_rows, inner[1] + from_rows),
            end=(end[0] + from_rows, end[1] + from_rows),
            shear=0.187 * min(across, 1.0) ** 3,
            for_life=self.life_factors(length_mm, merged),
        )
