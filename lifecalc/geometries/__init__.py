"""Geometries: each gives a crack's stress intensity and its limit."""

from dataclasses import dataclass
from typing import Literal, Protocol, TypeAlias

from lifecalc.basics import Array, Floats, Notice
from lifecalc.loads import Load
from lifecalc.material import Material

Basis: TypeAlias = Literal["yield", "operating"]


@dataclass(frozen=True)
class Limit:
    """The size at which a crack must leave service; `reason` is a code for what sets it."""

    size_mm: float
    reason: str
    notices: tuple[Notice, ...] = ()


class Geometry(Protocol):
    """A crack described by one size, whose K is proportional to the pressure."""

    @property
    def growing_tips(self) -> int:
        """How many tips add to the size."""

    def k_per_mpa(self, size_mm: Floats) -> Array:
        """Stress intensity (MPa√m) under a pressure of 1 MPa."""

    def limit(self, material: Material, load: Load) -> Limit: ...
