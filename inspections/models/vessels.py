from django.db import models

from inspections.models.access import RestrictedQuerySet
from inspections.models.assets import Asset
from inspections.models.fields import LARGEST_SIZE_MM, Quantity, within


class Vessel(Asset):
    """A thick-walled pressure vessel whose neck may crack."""

    crack_paths = ("vessel",)

    bore_mm = Quantity("bore (mm)", validators=within(1, LARGEST_SIZE_MM))
    wall_mm = Quantity("wall (mm)", validators=within(0.05, LARGEST_SIZE_MM))
    neck_mm = Quantity("neck size T (mm)", validators=within(0.05, LARGEST_SIZE_MM))
    stress_concentration = Quantity("stress concentration Kt", validators=within(1, 20))
    mean_stress_sensitivity = Quantity("mean-stress sensitivity ψ", validators=within(0, 1))
    crack_safety_factor = Quantity("safety factor on crack size", validators=within(1, 100))
    start_factor = Quantity(default=2.0, validators=within(1.001, 1000))
    load = models.JSONField()
    fatigue = models.JSONField()

    objects = RestrictedQuerySet.as_manager()
