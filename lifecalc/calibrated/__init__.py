"""The calibrated forecast: a crack's growth learnt from its own readings and its siblings'."""

from lifecalc.calibrated.forecast import calibrated_forecast
from lifecalc.calibrated.priors import MaterialPrior
from lifecalc.calibrated.result import BandPoint, CalibratedForecast, chance_within
from lifecalc.calibrated.siblings import Sibling, SiblingPrior, fit_sibling_prior

__all__ = [
    "BandPoint",
    "CalibratedForecast",
    "MaterialPrior",
    "Sibling",
    "SiblingPrior",
    "calibrated_forecast",
    "chance_within",
    "fit_sibling_prior",
]
