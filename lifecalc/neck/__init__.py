"""Fatigue life of a thick-walled vessel's neck, by Monte Carlo, at design and in service."""

from lifecalc.neck.calibration import Calibration, calibrate
from lifecalc.neck.design import nominal_life
from lifecalc.neck.distribution import simulate
from lifecalc.neck.residual import residual_life
from lifecalc.neck.sampling import Run
from lifecalc.neck.shape import ShapeTable
from lifecalc.neck.vessel import Fatigue, LoadLevel, Scatter, Vessel

__all__ = [
    "Calibration",
    "Fatigue",
    "LoadLevel",
    "Run",
    "Scatter",
    "ShapeTable",
    "Vessel",
    "calibrate",
    "nominal_life",
    "residual_life",
    "simulate",
]
