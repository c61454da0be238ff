"""What is believed before a crack's readings: a weighted set of Gaussian hypotheses."""

import math
from dataclasses import dataclass

import numpy as np

from lifecalc.basics import Array, require_not_negative, require_positive
from lifecalc.calibrated.group import GroupCurve
from lifecalc.calibrated.scatter import (
    Scatter,
    change_covariances,
    curve_covariance,
    path_correlation,
)
from lifecalc.calibrated.track import Track

DECADE = math.log(10)
USUAL_EXPONENT = 4.0
# Book constants: good to a decade where no readings can test them, else hardly believed.
BOOK = Scatter(level_sd=DECADE, exponent_sd=2.0, path_sd=0.15)
VAGUE = Scatter(level_sd=4 * DECADE, exponent_sd=2.0, path_sd=0.15)
# Test coupons are not the pipe, so a fitted scatter is added to this one.
COUPON_TO_SERVICE = Scatter(level_sd=0.3 * DECADE, exponent_sd=1.5, path_sd=0.15)
# What a crack unlike its siblings adds to their scatter.
STRAY = Scatter(level_sd=0.7, exponent_sd=1.0, path_sd=0.15)
STRAY_WEIGHT = 0.1
VAGUE_WEIGHT = 0.1
# Variance of ln rate gained per unit of ln size beyond the sizes that siblings reached.
BEYOND_VARIANCE = 0.1
STEADY_DRIFT_JUMP_WEIGHTS = (0.85, 0.1, 0.05)


@dataclass(frozen=True)
class MaterialPrior:
    """Paris constants (mm per cycle, MPa√m) and, if they were fitted to tests, their scatter."""

    c_mm: float
    n: float
    log10_rate_sd: float | None = None
    n_sd: float | None = None

    def __post_init__(self) -> None:
        require_positive(c_mm=self.c_mm, n=self.n)
        require_not_negative(log10_rate_sd=self.log10_rate_sd, n_sd=self.n_sd)


@dataclass(frozen=True, eq=False)
class Hypotheses:
    """Gaussians over the log rate of each past interval and each future cell, then the
    exponent, then the present departure from the history's mean rate.

    `sources` says where each comes from: `siblings`, `stray`, `material` or `vague`.
    """

    sources: tuple[str, ...]
    weights: Array
    means: Array
    covariances: Array


def _beyond_covariance(log_sizes: Array, reached: tuple[float, float]) -> Array:
    below, above = np.maximum(reached[0] - log_sizes, 0), np.maximum(log_sizes - reached[1], 0)
    return BEYOND_VARIANCE * (np.minimum.outer(below, below) + np.minimum.outer(above, above))


def hypotheses(
    track: Track,
    future_log_sizes: Array,
    future_log_k: Array,
    growing_tips: int,
    material: MaterialPrior,
    siblings: GroupCurve | None,
    has_history: bool,
) -> Hypotheses:
    nodes, past = track.intervals, len(track.gaps)
    log_sizes = np.concatenate((nodes.log_sizes.ravel(), future_log_sizes))
    log_k = np.concatenate((nodes.log_k.ravel(), future_log_k))
    points, size = len(log_k), past + len(future_log_k) + 2
    # Takes values at the points, followed by an exponent, to the hypotheses' own variables.
    gather = np.zeros((size, points + 1))
    gather[:past, : nodes.log_k.size] = nodes.averaging()
    gather[past:-1, nodes.log_k.size :] = np.eye(len(future_log_k) + 1)
    at_points = gather[:, :-1]
    level, slope = at_points.sum(axis=1), gather @ np.append(log_k, 1.0)
    along = at_points @ path_correlation(log_sizes) @ at_points.T
    base = level * math.log(growing_tips)
    base[:past] += nodes.offsets

    def own(scatter: Scatter, centre_log_k: float) -> Array:
        lever = slope - centre_log_k * level
        return np.asarray(
            np.outer(scatter.level_sd**2 * level, level)
            + np.outer(scatter.exponent_sd**2 * lever, lever)
            + scatter.path_sd**2 * along
        )

    here = float(nodes.log_k.mean())
    curve = at_points @ curve_covariance(log_k) @ at_points.T
    book = base + level * math.log(material.c_mm) + material.n * slope
    # A low book exponent would promise little acceleration, which nothing has shown yet.
    steep = book + max(USUAL_EXPONENT - material.n, 0) * (slope - here * level)
    fallback = ("vague", steep, curve + own(VAGUE, here))
    if not has_history:
        fallback = ("material", steep, curve + own(BOOK, here))

    if siblings is not None:
        mean, covariance = siblings.at(log_k)
        covariance[:-1, :-1] += _beyond_covariance(log_sizes, siblings.reached_log_sizes)
        mean = base + gather @ mean
        alike = gather @ covariance @ gather.T + own(siblings.scatter, siblings.centre_log_k)
        choices = [("siblings", mean, alike), ("stray", mean, alike + own(STRAY, here)), fallback]
        vague_weight = VAGUE_WEIGHT if has_history else VAGUE_WEIGHT / 5
        weights = [1 - STRAY_WEIGHT - vague_weight, STRAY_WEIGHT, vague_weight]
    elif material.log10_rate_sd is not None:
        fitted = Scatter(min(material.log10_rate_sd, 3) * DECADE, min(material.n_sd or 0, 2), 0)
        covariance = curve + own(COUPON_TO_SERVICE, here) + own(fitted, here)
        choices = [("material", (book + steep) / 2, covariance), fallback]
        weights = [1 - VAGUE_WEIGHT, VAGUE_WEIGHT]
    else:
        choices, weights = [fallback], [1.0]

    changes = np.zeros((3, size, size))
    changing = np.append(np.arange(past), size - 1)
    source = np.append(np.arange(past), past - 1)
    for change, covariance in zip(changes[1:], change_covariances(track.gaps), strict=True):
        change[changing[:, np.newaxis], changing] = covariance[source[:, np.newaxis], source]
    sources, means, covariances = zip(*choices, strict=True)
    return Hypotheses(
        sources=tuple(name for name in sources for _ in changes),
        weights=np.outer(weights, STEADY_DRIFT_JUMP_WEIGHTS).ravel(),
        means=np.repeat(means, len(changes), axis=0),
        covariances=(np.array(covariances)[:, np.newaxis] + changes).reshape(-1, size, size),
    )
