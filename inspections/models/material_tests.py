"""Constants fitted to a site's own tests."""

from inspections.models.fatigue_surfaces import FatigueSurface
from inspections.models.growth_fits import GrowthFit

__all__ = ["FatigueSurface", "GrowthFit"]
