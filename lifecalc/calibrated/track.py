"""A smooth rising curve through the inspections, about which the likelihood is linearised."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from lifecalc.basics import Array
from lifecalc.calibrated.history import History
from lifecalc.calibrated.scatter import drift_covariance, path_correlation
from lifecalc.growth import GrowthPath

NODES_PER_INTERVAL = 3
LEAST_DELTA_K = 1e-6
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(NODES_PER_INTERVAL)
_ITERATIONS = 5
# These shape the curve only; the priors proper are applied afterwards.
_USUAL_EXPONENT = 3.0
_LOOSE_LEVEL_SD, _LOOSE_EXPONENT_SD, _LOOSE_PATH_SD, _LOOSE_CHANGE = 10.0, 2.0, 0.25, 0.5


@dataclass(frozen=True, eq=False)
class Intervals:
    """Quadrature nodes, one row for each interval between inspections.

    An interval's log mean rate is `offsets` plus the nodes' log rates weighted by `shares`.
    """

    log_sizes: Array
    log_k: Array
    shares: Array
    offsets: Array

    def averaging(self) -> Array:
        """The matrix that takes values at the nodes to their means over each interval."""
        count = len(self.shares)
        return (np.eye(count)[:, :, np.newaxis] * self.shares).reshape(count, -1)


@dataclass(frozen=True, eq=False)
class Track:
    """Growth in each interval as read and as smoothed, and the covariance of the former."""

    gaps: Array
    read_mm: Array
    smooth_mm: Array
    noise_mm2: Array
    intervals: Intervals


def log_delta_k(path: GrowthPath, log_sizes: Array) -> Array:
    """ln ΔK by interpolation. Beyond the path's ends ΔK goes as the root of the size."""
    known = np.log(path.sizes_mm)
    inside = np.interp(log_sizes, known, np.log(np.maximum(path.delta_k_mpa_sqrt_m, LEAST_DELTA_K)))
    return np.asarray(inside + (log_sizes - np.clip(log_sizes, known[0], known[-1])) / 2)


def _intervals(history: History, growth_mm: Array, path: GrowthPath) -> Intervals:
    weights = history.sds_mm**-2
    sizes_mm = np.concatenate(([0.0], np.cumsum(growth_mm)))
    sizes_mm += weights @ (history.sizes_mm - sizes_mm) / weights.sum()
    edges = np.log(np.maximum(sizes_mm, history.sizes_mm.min() / 2))[:, np.newaxis]
    log_sizes = edges[:-1] + (edges[1:] - edges[:-1]) * (1 + _NODES) / 2
    log_k = log_delta_k(path, log_sizes)
    by_size = _WEIGHTS * np.exp(log_sizes)
    by_size /= by_size.sum(axis=1, keepdims=True)
    by_time = by_size * np.exp(-_USUAL_EXPONENT * log_k)
    by_time /= by_time.sum(axis=1, keepdims=True)
    return Intervals(log_sizes, log_k, by_time, (by_time * np.log(by_time / by_size)).sum(axis=1))


def fit_track(history: History, path: GrowthPath) -> Track:
    """Gauss-Newton on the log rate of each interval, under a loose prior. Needs two inspections."""
    gaps, read_mm = np.diff(history.cycles), np.diff(history.sizes_mm)
    differences = np.diff(np.eye(len(history.cycles)), axis=0)
    noise_mm2 = differences * history.sds_mm**2 @ differences.T

    # A log rate needs some growth: where none shows, linearise about as much as could hide.
    trend_mm, trend_sd_mm = history.trend()
    hidden_mm = min(trend_sd_mm, float(history.sizes_mm.min()) / 2)
    time_shares = gaps / gaps.sum()
    target_mm = read_mm + max(hidden_mm - trend_mm, 0.0) * time_shares
    rising_mm = isotonic_regression(
        np.concatenate(([0.0], np.cumsum(target_mm))), weights=history.sds_mm**-2
    ).x
    growth_mm = 0.8 * np.diff(rising_mm) + 0.2 * max(trend_mm, hidden_mm) * time_shares

    start = _intervals(history, growth_mm, path)
    log_k = (start.shares * start.log_k).sum(axis=1)
    log_k -= log_k.mean()
    mean = np.log(time_shares * growth_mm.sum()) + _USUAL_EXPONENT * log_k
    covariance = (
        _LOOSE_LEVEL_SD**2
        + _LOOSE_EXPONENT_SD**2 * np.outer(log_k, log_k)
        + _LOOSE_PATH_SD**2 * path_correlation(start.log_sizes[:, NODES_PER_INTERVAL // 2])
        + _LOOSE_CHANGE * drift_covariance(gaps)
    )
    for _ in range(_ITERATIONS):
        log_growth = np.log(growth_mm)
        gain = covariance * growth_mm
        misfit_mm = target_mm - growth_mm * (1 + mean - log_growth)
        best = mean + gain @ np.linalg.solve(growth_mm[:, np.newaxis] * gain + noise_mm2, misfit_mm)
        growth_mm = growth_mm * np.exp(np.clip(best - log_growth, -1, 1))
    return Track(gaps, read_mm, growth_mm, noise_mm2, _intervals(history, growth_mm, path))
