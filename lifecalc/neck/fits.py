"""Normal, lognormal, Weibull and gamma laws fitted to a tally by maximum likelihood."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import digamma, gammainc, ndtr

from lifecalc.basics import Array
from lifecalc.neck.tally import BIN_WIDTH, Tally

# Below this the lives differ too little, or are too few, to tell one law from another.
FEWEST_BINS = 10

_CDFS: dict[str, Callable[..., Array]] = {
    "normal": lambda n, mean_cycles, sd_cycles: ndtr((n - mean_cycles) / sd_cycles),
    "lognormal": lambda n, median_cycles, log_sd: ndtr(np.log(n / median_cycles) / log_sd),
    "weibull": lambda n, shape, scale_cycles: -np.expm1(-((n / scale_cycles) ** shape)),
    "gamma": lambda n, shape, scale_cycles: gammainc(shape, n / scale_cycles),
}


@dataclass(frozen=True)
class FittedLaw:
    """`ks_distance` is the largest gap between this law's F and the samples'; less is better."""

    name: str
    parameters: dict[str, float]
    ks_distance: float

    def cdf(self, cycles: Array) -> Array:
        return _cdf(self.name, self.parameters, cycles)


def _cdf(name: str, parameters: dict[str, float], cycles: Array) -> Array:
    with np.errstate(over="ignore", divide="ignore"):
        return _CDFS[name](cycles, **parameters)


def _weibull(logs: Array, weights: Array) -> dict[str, float]:
    below_top = logs - logs[-1]

    def score(log_shape: float) -> float:
        tilted = weights * np.exp(math.exp(log_shape) * below_top)
        return float((tilted / tilted.sum() - weights) @ below_top - math.exp(-log_shape))

    shape = math.exp(brentq(score, -10, 30))
    scale = math.exp(logs[-1] + math.log(weights @ np.exp(shape * below_top)) / shape)
    return {"shape": shape, "scale_cycles": scale}


def _gamma(mean: float, mean_log: float) -> dict[str, float]:
    gap = max(math.log(mean) - mean_log, 1e-12)
    # ln k - ψ(k) lies between 1/(2k) and 1/k.
    shape = brentq(lambda k: math.log(k) - digamma(k) - gap, 0.25 / gap, 2 / gap)
    return {"shape": shape, "scale_cycles": mean / shape}


def fit_laws(tally: Tally) -> tuple[FittedLaw, ...]:
    """The four laws for the lives that are above zero and bounded, the best first."""
    if len(tally.bins) < FEWEST_BINS:
        return ()
    logs, weights = (tally.bins + 0.5) * BIN_WIDTH, tally.counts / tally.counts.sum()
    lives = np.exp(logs)
    mean, mean_log = float(weights @ lives), float(weights @ logs)
    fitted = {
        "normal": {"mean_cycles": mean, "sd_cycles": math.sqrt(weights @ (lives - mean) ** 2)},
        "lognormal": {
            "median_cycles": math.exp(mean_log),
            "log_sd": math.sqrt(weights @ (logs - mean_log) ** 2),
        },
        "weibull": _weibull(logs, weights),
        "gamma": _gamma(mean, mean_log),
    }
    edges = np.exp(BIN_WIDTH * np.stack([tally.bins, tally.bins + 1]))
    observed = np.cumsum(weights) - np.stack([weights, np.zeros_like(weights)])
    laws = (
        FittedLaw(name, parameters, float(np.abs(_cdf(name, parameters, edges) - observed).max()))
        for name, parameters in fitted.items()
    )
    return tuple(sorted(laws, key=lambda law: law.ks_distance))
