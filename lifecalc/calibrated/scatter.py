"""How the log growth rate varies: the covariances that every prior is built from."""

from dataclasses import dataclass

import numpy as np

from lifecalc.basics import Array

# A material's rate curve is not quite a power law: a smooth departure along ln ΔK.
CURVE_SD = 0.25
CURVE_LENGTH = 0.35
# Correlation length, in ln size, of one crack's own scatter along its path.
PATH_LENGTH = 0.3
# Unrecorded changes in service: a drift of ln rate either way, and a lasting step up.
DRIFT_SD = 1.0
STEP_MEAN, STEP_SD = 1.25, 0.25
_STEP_TIMES = (np.arange(6) + 0.5) / 6


@dataclass(frozen=True)
class Scatter:
    """Standard deviations of one crack about its group: ln rate, exponent, ln rate by size."""

    level_sd: float
    exponent_sd: float
    path_sd: float


def curve_covariance(log_k: Array) -> Array:
    """Matérn 3/2."""
    distance = np.abs(log_k[:, np.newaxis] - log_k) * (3**0.5 / CURVE_LENGTH)
    return np.asarray(CURVE_SD**2 * (1 + distance) * np.exp(-distance))


def path_correlation(log_sizes: Array) -> Array:
    distance = np.abs(log_sizes[..., :, np.newaxis] - log_sizes[..., np.newaxis, :])
    return np.asarray(np.exp(-distance / PATH_LENGTH))


def drift_covariance(gaps: Array) -> Array:
    """A random walk over the history, between intervals and about its own mean."""
    shares = gaps / gaps.sum()
    middles = np.cumsum(shares) - shares / 2
    centring = np.eye(len(gaps)) - shares
    return np.asarray(DRIFT_SD**2 * centring @ np.minimum.outer(middles, middles) @ centring.T)


def step_moments(gaps: Array, earliest: float, latest: float) -> tuple[Array, Array]:
    """Mean and covariance of a step up, in each interval and, last, from now on.

    It happens at an unknown moment between two shares of the history.
    """
    shares = gaps / gaps.sum()
    moments = (earliest + (latest - earliest) * _STEP_TIMES)[:, np.newaxis]
    after = np.clip((np.cumsum(shares) - moments) / shares, 0, 1)
    effects = np.log1p(after * np.expm1(STEP_MEAN)) / STEP_MEAN
    effects = np.column_stack((effects, np.ones(len(effects))))
    mean = STEP_MEAN * effects.mean(axis=0)
    squares = (STEP_MEAN**2 + STEP_SD**2) * effects.T @ effects / len(effects)
    return mean, squares - np.outer(mean, mean)
