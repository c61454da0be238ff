"""How the log growth rate varies: the covariances that every prior is built from."""

from dataclasses import dataclass

import numpy as np

from lifecalc.basics import Array

# A material's rate curve is not quite a power law: a smooth departure along ln ΔK.
CURVE_SD = 0.15
CURVE_LENGTH = 0.4
# Correlation length, in ln size, of one crack's own scatter along its path.
PATH_LENGTH = 0.25
# Unrecorded changes in service, as the sd of ln rate.
DRIFT_SD = 1.0
JUMP_SD = 1.0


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


def change_covariances(gaps: Array) -> tuple[Array, Array]:
    """Covariance between intervals of a drift over time, and of a jump in the latest interval.

    Both are departures from the mean over the history.
    """
    shares = gaps / gaps.sum()
    middles = np.cumsum(shares) - shares / 2
    centring = np.eye(len(gaps)) - shares
    drift = centring @ np.minimum.outer(middles, middles) @ centring.T
    return DRIFT_SD**2 * drift, JUMP_SD**2 * np.outer(centring[:, -1], centring[:, -1])
