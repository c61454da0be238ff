"""The calibrated forecast's place in an assessment."""

from inspections.assessing.case import Case
from inspections.kinds.base import Analysis, Json


def attach_priors(batch: list[Json]) -> None:
    """Adds to each crack's inputs the sibling prior that applies to it."""


def add_calibrated_forecast(analysis: Analysis, case: Case, future: Case | None) -> None:
    """`analysis` is of `future` if that is given; the readings grew under `case`."""
