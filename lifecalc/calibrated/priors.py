"""What is believed before a crack's readings: a weighted set of Gaussian hypotheses."""

import math
from dataclasses import dataclass

import numpy as np

from lifecalc.basics import Array, require_not_negative, require_positive
from lifecalc.calibrated.group import GroupCurve
from lifecalc.calibrated.scatter import (
    Scatter,
    curve_covariance,
    drift_covariance,
    path_correlation,
    step_moments,
)
from lifecalc.calibrated.track import Track

DECADE = math.log(10)
# Metals mostly show exponents near 3, and the upturn below supplies part of a steeper one.
USUAL_EXPONENT, BOOK_EXPONENT_ALLOWANCE = 3.3, 0.7
# Book constants: good to a decade where no readings can test them, else hardly believed.
BOOK = Scatter(level_sd=DECADE, exponent_sd=1.4, path_sd=0.17)
VAGUE = Scatter(level_sd=4 * DECADE, exponent_sd=1.4, path_sd=0.17)
# Test coupons are not the pipe, so a fitted scatter is added to this one.
COUPON_TO_SERVICE = Scatter(level_sd=0.5 * DECADE, exponent_sd=1.2, path_sd=0.17)
# What a crack unlike its siblings adds to their scatter.
STRAY = Scatter(level_sd=0.7, exponent_sd=1.0, path_sd=0.15)
STRAY_WEIGHT = 0.1
VAGUE_WEIGHT = 0.1
# Variance of ln rate gained per unit of ln size beyond the sizes that siblings reached.
BEYOND_VARIANCE = 0.1
# Growth outruns any power law as fracture nears: ln rate gains this much by the limit.
UPTURN_MEAN, UPTURN_SD, UPTURN_POWER = 0.4, 0.3, 6.0
COURSE_WEIGHTS = {"steady": 0.4, "drift": 0.05, "early_step": 0.275, "late_step": 0.275}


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

    Each has a source (`siblings`, `stray`, `material` or `vague`) and a course over time.
    """

    sources: tuple[str, ...]
    courses: tuple[str, ...]
    weights: Array
    means: Array
    covariances: Array


def _beyond_covariance(log_sizes: Array, reached: tuple[float, float]) -> Array:
    below, above = np.maximum(reached[0] - log_sizes, 0), np.maximum(log_sizes - reached[1], 0)
    return BEYOND_VARIANCE * (np.minimum.outer(below, below) + np.minimum.outer(above, above))


def _courses(gaps: Array, size: int) -> tuple[Array, Array]:
    """What each of `COURSE_WEIGHTS` adds to a hypothesis's mean and covariance."""
    past = len(gaps)
    means, covariances = np.zeros((4, past + 1)), np.zeros((4, past + 1, past + 1))
    held = np.append(np.arange(past), past - 1)
    covariances[1] = drift_covariance(gaps)[held[:, np.newaxis], held]
    last_share = gaps[-1] / gaps.sum()
    late = 1 - min(0.4, 2 * last_share)
    means[2], covariances[2] = step_moments(gaps, 0.2, late)
    means[3], covariances[3] = step_moments(gaps, late, 1 - min(0.15, last_share / 2))
    place = np.eye(size)[np.append(np.arange(past), size - 1)]
    return means @ place, place.T @ covariances @ place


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
    nearness = np.exp(UPTURN_POWER * np.minimum(log_sizes - future_log_sizes[-1], 0))
    upturn = at_points @ nearness
    curve += np.outer(UPTURN_SD**2 * upturn, upturn)
    book = base + level * math.log(material.c_mm) + material.n * slope + UPTURN_MEAN * upturn
    # A low book exponent would promise little acceleration, which nothing has shown yet.
    steep = book + max(USUAL_EXPONENT - material.n, -BOOK_EXPONENT_ALLOWANCE) * (
        slope - here * level
    )
    fallback = ("vague", steep, curve + own(VAGUE, here))
    if not has_history:
        fallback = ("material", steep, curve + own(BOOK, here))

    if siblings is not None:
        mean, covariance = siblings.at(log_k)
        covariance[:-1, :-1] += _beyond_covariance(log_sizes, siblings.reached_log_sizes)
        seen = math.exp(UPTURN_POWER * min(siblings.reached_log_sizes[1] - future_log_sizes[-1], 0))
        mean = base + gather @ mean + UPTURN_MEAN * at_points @ np.maximum(nearness - seen, 0)
        alike = gather @ covariance @ gather.T + own(siblings.scatter, siblings.centre_log_k)
        choices = [("siblings", mean, alike), ("stray", mean, alike + own(STRAY, here)), fallback]
        vague_weight = VAGUE_WEIGHT if has_history else VAGUE_WEIGHT / 5
        weights = [1 - STRAY_WEIGHT - vague_weight, STRAY_WEIGHT, vague_weight]
    elif material.log10_rate_sd is not None:
        fitted = Scatter(min(material.log10_rate_sd, 3) * DECADE, min(material.n_sd or 0, 2), 0)
        covariance = curve + own(COUPON_TO_SERVICE, here) + own(fitted, here)
        choices = [("material", (book + steep) / 2, covariance), fallback]
        weights = [0.5, 0.5]
    else:
        choices, weights = [fallback], [1.0]

    shifts, spreads = _courses(track.gaps, size)
    if not has_history:
        shifts, spreads = np.zeros_like(shifts), np.zeros_like(spreads)
    sources, means, covariances = zip(*choices, strict=True)
    return Hypotheses(
        sources=tuple(source for source in sources for _ in COURSE_WEIGHTS),
        courses=tuple(COURSE_WEIGHTS) * len(sources),
        weights=np.outer(weights, list(COURSE_WEIGHTS.values())).ravel(),
        means=(np.array(means)[:, np.newaxis] + shifts).reshape(-1, size),
        covariances=(np.array(covariances)[:, np.newaxis] + spreads).reshape(-1, size, size),
    )
