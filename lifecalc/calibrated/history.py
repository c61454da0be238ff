"""Turns raw readings into a short series of inspections, each with a believable error."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from lifecalc.basics import Array, InputError
from lifecalc.readings import Reading

DEFAULT_SD_SHARE = 0.05
LEAST_SD_SHARE = 0.002
MAX_INSPECTIONS = 16
# Readings of one instant share a gauge and an inspector: averaging at best halves their error.
BEST_POOLING_GAIN = 0.5
WILD_DROP_SDS = 4.0
MIN_READINGS_TO_DISCOUNT = 4
MAX_DISCOUNTED = 20
RESOLVED_SDS = 3.0
# Readings closer together than this share of the whole history are one inspection.
_SAME_INSTANT = 1e-6
_MEDIAN_ABS_NORMAL = 0.6745


@dataclass(frozen=True, eq=False)
class History:
    """Inspections in order, with `cycles` counted from the latest reading (so at most zero).

    `error_factor` is how far the stated errors had to be raised to explain shrinking.
    """

    cycles: Array
    sizes_mm: Array
    sds_mm: Array
    latest_mm: float
    discounted_mm: tuple[float, ...] = ()
    error_factor: float = 1.0

    def trend(self) -> tuple[float, float]:
        """Growth over the whole history by a weighted straight line, and its error (mm)."""
        if len(self.cycles) < 2:
            return 0.0, float(self.sds_mm[0])
        weights = self.sds_mm**-2
        elapsed = self.cycles / (self.cycles[-1] - self.cycles[0])
        elapsed = elapsed - weights @ elapsed / weights.sum()
        precision = weights @ elapsed**2
        rise_mm = self.sizes_mm - self.sizes_mm[0]
        return float((weights * elapsed) @ rise_mm / precision), float(precision**-0.5)

    @property
    def shows_growth(self) -> bool:
        growth_mm, sd_mm = self.trend()
        return growth_mm > RESOLVED_SDS * sd_mm


def _sizing_sds_mm(sizes_mm: Array, stated_mm: Array) -> Array:
    # A wildly small reading must not earn a small error by being small.
    scale_mm = np.maximum(sizes_mm, np.sort(sizes_mm)[len(sizes_mm) // 2])
    floored_mm = np.clip(stated_mm, LEAST_SD_SHARE * scale_mm, 1000 * scale_mm)
    return np.where(np.isnan(stated_mm), DEFAULT_SD_SHARE * scale_mm, floored_mm)


def _expected_mm(cycles: Array, sizes_mm: Array, pair: Array) -> Array:
    """Sizes at two neighbouring readings, from a rising line through the readings around them."""
    around = np.arange(max(int(pair[0]) - 3, 0), min(int(pair[1]) + 4, len(cycles)))
    around = np.setdiff1d(around, pair)
    offsets, logs = cycles[around] - cycles[around].mean(), np.log(sizes_mm[around])
    slope = max(offsets @ logs / (offsets @ offsets), 0.0) if offsets.any() else 0.0
    rise = slope * (cycles[pair.astype(int)] - cycles[around].mean())
    return np.asarray(np.exp(logs.mean() + np.clip(rise, -3, 3)))


def _discount_wild(cycles: Array, sizes_mm: Array, sds_mm: Array) -> tuple[float, ...]:
    """Take the weight off lone readings that imply shrinking, in place; returns their sizes.

    A high latest reading implies no shrinking, so it always counts.
    """
    discounted: list[float] = []
    if len(cycles) < MIN_READINGS_TO_DISCOUNT:
        return ()
    for _ in range(min(1 + len(cycles) // 10, MAX_DISCOUNTED)):
        drops = -np.diff(sizes_mm) / np.hypot(sds_mm[:-1], sds_mm[1:])
        worst = int(np.argmax(drops))
        if drops[worst] < max(WILD_DROP_SDS, 1.5 + np.sqrt(2 * np.log(len(drops)))):
            break
        others = np.delete(drops, worst)
        usual = np.median(others[others > 0]) / _MEDIAN_ABS_NORMAL if others.max() > 0 else 0.0
        if drops[worst] < WILD_DROP_SDS * usual:
            break
        pair = np.array([worst, worst + 1])
        expected_mm = _expected_mm(cycles, sizes_mm, pair)
        which = int(np.argmax(np.abs(np.log(sizes_mm[pair] / expected_mm))))
        wild = worst + which
        rest_mm = np.delete(sizes_mm, wild)
        before_mm = rest_mm[wild - 1] if wild else 0.0
        after_mm = rest_mm[wild] if wild < len(rest_mm) else np.inf
        if before_mm - after_mm > WILD_DROP_SDS * np.hypot(*sds_mm[pair]):
            break  # A lasting step down, not a lone reading.
        discounted.append(float(sizes_mm[wild]))
        sizes_mm[wild] = min(max(expected_mm[which], before_mm), after_mm)
        sds_mm[wild] = max(sizes_mm[wild], 10 * sds_mm[wild])
    return tuple(discounted)


def _groups(cycles: Array, rising_mm: Array) -> Array:
    """A rising group number for each reading; groups get finer towards the latest one."""
    span = -cycles[0]
    instants = np.concatenate(([0], np.cumsum(np.diff(cycles) > _SAME_INSTANT * span)))
    if instants[-1] < MAX_INSPECTIONS:
        return instants
    grown = np.log(rising_mm[-1] / rising_mm)
    to_go = (grown - cycles / span * max(grown[0], 0.1)) / (grown[0] + max(grown[0], 0.1))
    to_go = to_go[np.searchsorted(instants, instants)]
    groups = -np.ceil(np.clip(to_go, 0, 1) ** 0.7 * (MAX_INSPECTIONS - 1))
    groups[instants == instants[-1]] = 0
    return np.unique(groups, return_inverse=True)[1].astype(float)


def pooled_history(readings: Sequence[Reading]) -> History:
    if not readings:
        raise InputError("readings", "must hold at least one reading")
    table = np.array([(r.cycles, r.size_mm, r.sizing_sd_mm) for r in readings], dtype=float)
    cycles, sizes_mm, stated_mm = table[np.lexsort(table.T[::-1])].T
    cycles = cycles - cycles[-1]
    latest_mm = float(sizes_mm[-1])
    sds_mm = _sizing_sds_mm(sizes_mm, stated_mm)
    discounted_mm = _discount_wild(cycles, sizes_mm, sds_mm)

    weights = sds_mm**-2
    rising = isotonic_regression(sizes_mm, weights=weights)
    groups = _groups(cycles, rising.x).astype(int)
    total = np.bincount(groups, weights)
    pooled_cycles = np.bincount(groups, weights * cycles) / total
    pooled_mm = np.bincount(groups, weights * sizes_mm) / total

    # Cracks do not shrink, so whatever a rising curve cannot explain is sizing error.
    freedom = len(sizes_mm) - len(rising.weights)
    misfit = float(weights @ (sizes_mm - rising.x) ** 2)
    error_factor = max(((misfit + 1) / (freedom + 1)) ** 0.5, 1.0)
    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    instants = np.bincount(groups, np.diff(cycles, prepend=-np.inf) > -_SAME_INSTANT * cycles[0])
    best_mm = BEST_POOLING_GAIN * np.minimum.reduceat(sds_mm, starts) / np.sqrt(instants)
    best_mm = np.maximum(best_mm, LEAST_SD_SHARE * pooled_mm)
    pooled_sds_mm = error_factor * np.maximum(total**-0.5, best_mm)
    # Readings of one instant that disagree leave the size as uncertain as they are far apart.
    spread_mm = np.sqrt(np.bincount(groups, weights * (sizes_mm - pooled_mm[groups]) ** 2) / total)
    pooled_sds_mm = np.maximum(pooled_sds_mm, spread_mm * (instants == 1))
    return History(pooled_cycles, pooled_mm, pooled_sds_mm, latest_mm, discounted_mm, error_factor)
