"""Mean and variance of the cycles that nucleation and growth take, under a random load order."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from lifecalc.basics import Array
from lifecalc.neck.necks import Mask, Necks

# Longer lives count as unbounded: this is thirty million years at 1 kHz.
LONGEST_CYCLES = 1e18
NODE_COUNTS = (12, 24, 48, 96, 192, 384, 768)
TOLERANCE = 1e-4
PROBE_NECKS = 128
# Arrays of this many values stay in the processor's cache.
BLOCK_VALUES = 12_288
# The lag is a first-order term. Beyond this share of the life it is not trusted, and left out.
LARGEST_LAG_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class Stage:
    """For each neck, the integral ∫ da/E[g] (infinite if it never ends) and its variance.

    Whole cycles take `lag_cycles` longer than the integral: each acts on the size before it, and
    the last overshoots. `relative_error` is the estimated error of the quadrature.
    """

    integral_cycles: Array
    variance: Array
    lag_cycles: Array
    relative_error: float = 0.0

    @property
    def is_smooth(self) -> Mask:
        """Whether the stage is the sum of many small steps."""
        return np.asarray(self.lag_cycles <= LARGEST_LAG_SHARE * self.integral_cycles)

    @property
    def mean_cycles(self) -> Array:
        return self.integral_cycles + np.where(self.is_smooth, self.lag_cycles, 0.0)


def _stage(cycles: Array, variance: Array, lag: Array, relative_error: float = 0.0) -> Stage:
    ends = cycles < LONGEST_CYCLES
    return Stage(
        np.where(ends, cycles, np.inf),
        np.where(ends & (variance > 0) & np.isfinite(variance), variance, 0.0),
        np.where(ends & (lag > 0), lag, 0.0),
        relative_error,
    )


def nucleation(necks: Necks) -> Stage:
    """Stage I: N = 1/E[d] and Var N = Var[d]/E[d]³, d being the damage of one cycle."""
    mean, mean_square = np.zeros(len(necks)), np.zeros(len(necks))
    for pressure_mpa, share in zip(necks.vessel.pressures_mpa, necks.vessel.shares, strict=True):
        damage = necks.damage(pressure_mpa)
        mean += share * damage
        mean_square += share * damage * damage
    with np.errstate(all="ignore"):
        unevenness = mean_square / mean**2
        return _stage(1 / mean, (unevenness - 1) / mean, unevenness / 2)


@cache
def _rule(nodes: int) -> tuple[Array, Array]:
    """Equal panels of 12 Gauss points on 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(NODE_COUNTS[0])
    panels = nodes // len(points)
    positions = (np.arange(panels)[:, np.newaxis] + (points + 1) / 2) / panels
    return positions.reshape(-1, 1), np.tile(weights / 2 / panels, panels)


def _integrals(necks: Necks, floor_mm: Array, start_mm: Array, end_mm: Array, nodes: int) -> Array:
    """Rows of cycles, variance and lag. In log(a - a_th) the pole at the threshold is smooth."""
    positions, weights = _rule(nodes)
    result = np.empty((3, len(necks)))
    step = max(BLOCK_VALUES // nodes, 64)
    for first in range(0, len(necks), step):
        block = slice(first, first + step)
        start_excess_mm = start_mm[block] - floor_mm[block]
        span = np.log((end_mm[block] - floor_mm[block]) / start_excess_mm)
        excess_mm = start_excess_mm * np.exp(positions * span)
        mean, mean_square = necks[block].growth_moments(floor_mm[block] + excess_mm)
        cycles = excess_mm / mean
        unevenness = mean_square / (mean * mean)
        result[0, block] = span * (weights @ cycles)
        result[1, block] = span * (weights @ (cycles * (unevenness - 1)))
        speeding_up = np.log(mean[1:] / mean[:-1]) * (unevenness[1:] + unevenness[:-1])
        result[2, block] = speeding_up.sum(axis=0) / 4 + unevenness[-1] / 2
    return result


def _enough_nodes(necks: Necks, *sizes_mm: Array) -> tuple[int, float]:
    """Doubles the rule on some of the necks, the extreme ones included, until it settles."""
    floor_mm, start_mm, _ = sizes_mm
    extremes = [
        pick(values)
        for values in (start_mm / floor_mm, *sizes_mm)
        for pick in (np.argmin, np.argmax)
    ]
    probe = np.union1d(np.linspace(0, len(necks) - 1, PROBE_NECKS).astype(np.intp), extremes)
    probed = (necks[probe], floor_mm[probe], start_mm[probe], sizes_mm[2][probe])
    coarse = _integrals(*probed, NODE_COUNTS[0])[0]
    for nodes in NODE_COUNTS:
        fine = _integrals(*probed, 2 * nodes)[0]
        errors = np.abs(coarse / fine - 1)[np.minimum(coarse, fine) < LONGEST_CYCLES]
        error = float(np.nan_to_num(errors, nan=0.0, posinf=1.0).max(initial=0.0))
        if error <= TOLERANCE:
            break
        coarse = fine
    return nodes, error


def growth(necks: Necks, start_mm: Array | None = None, end_mm: Array | None = None) -> Stage:
    """Stage II: N = ∫ da/E[g] and Var N = ∫ Var[g]/E[g]³ da, in the 45° direction.

    It runs from the design start size to the allowed size unless others are given. A crack at or
    past the end takes no cycles; one at or below the threshold size never gets there.
    """
    floor_mm = necks.threshold_size_mm()
    start_mm = necks.vessel.start_factor * floor_mm if start_mm is None else start_mm
    end_mm = necks.allowed_size_mm() if end_mm is None else end_mm
    result = np.zeros((3, len(necks)))
    result[0, start_mm < end_mm] = np.inf
    moving = (floor_mm < start_mm) & (start_mm < end_mm)
    error = 0.0
    if moving.any():
        which = slice(None) if moving.all() else moving
        cracks = (necks[which], floor_mm[which], start_mm[which], end_mm[which])
        with np.errstate(all="ignore"):
            nodes, error = _enough_nodes(*cracks)
            result[:, which] = _integrals(*cracks, nodes)
    return _stage(result[0], result[1], result[2], error)


@dataclass(frozen=True, eq=False)
class Paths:
    """Size, mean cycles from the start and their variance; a row per point, a column per neck."""

    sizes_mm: Array
    cycles: Array
    variance: Array


def growth_paths(necks: Necks, start_mm: Array, end_mm: Array, panels: int) -> Paths:
    """The way from a start above the threshold size to the end, by Simpson's rule."""
    floor_mm = necks.threshold_size_mm()
    span = np.log((end_mm - floor_mm) / (start_mm - floor_mm))
    positions = np.linspace(0, 1, 2 * panels + 1)[:, np.newaxis]
    excess_mm = (start_mm - floor_mm) * np.exp(positions * span)

    def accumulated(values: Array) -> Array:
        per_panel = (values[:-1:2] + 4 * values[1::2] + values[2::2]) * span / (6 * panels)
        total = np.cumsum(np.vstack([np.zeros(len(necks)), per_panel]), axis=0)
        return np.clip(np.nan_to_num(total, nan=LONGEST_CYCLES), 0.0, LONGEST_CYCLES)

    with np.errstate(all="ignore"):
        mean, mean_square = necks.growth_moments(floor_mm + excess_mm)
        cycles = excess_mm / mean
        variance = cycles * (mean_square / mean**2 - 1)
        return Paths(floor_mm + excess_mm[::2], accumulated(cycles), accumulated(variance))
