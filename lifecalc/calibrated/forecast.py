"""From readings and a prior to the distribution of the cycles that are left."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lifecalc.basics import Array, InputError, Notice, require_not_negative
from lifecalc.calibrated.group import GroupCurve
from lifecalc.calibrated.history import History, pooled_history
from lifecalc.calibrated.notices import (
    LIMIT_WITHIN_ERROR,
    UNLOADED_GROWTH,
    history_notices,
    posterior_notices,
)
from lifecalc.calibrated.posterior import DRAW_TYPE, DRAWS, Draws, Samples, draw_posterior
from lifecalc.calibrated.priors import MaterialPrior, hypotheses
from lifecalc.calibrated.result import CHANCES, BandPoint, CalibratedForecast
from lifecalc.calibrated.siblings import SiblingPrior
from lifecalc.calibrated.track import LEAST_DELTA_K, fit_track, log_delta_k
from lifecalc.growth import GrowthPath
from lifecalc.readings import Reading

CELLS = 24
LEAST_EXPONENT = 2.0
MAX_CONFIDENCE = 0.999
_EDGES = np.linspace(0, 1, CELLS + 1) ** 1.5
_WITHIN_CELL = (np.arange(6) + 0.5) / 6
_BAND_EDGES = np.arange(2, CELLS + 1, 2)
_CELLS_BEFORE = (np.arange(CELLS) < _BAND_EDGES[:, np.newaxis]).astype(DRAW_TYPE)
_LARGEST_LOG_RATE = 60.0
_DIGITS = 5


def _is_loaded(path: GrowthPath) -> bool:
    return bool(path.delta_k_mpa_sqrt_m.max() > LEAST_DELTA_K)


def _rounded(values: Array) -> list[float]:
    return [float(f"{value:.{_DIGITS}g}") for value in values.tolist()]


def _with_empty_past(history: History) -> History:
    """One inspection, with a copy one cycle earlier so that there is an interval to carry."""
    return replace(
        history,
        cycles=np.array([-1.0, 0.0]),
        sizes_mm=np.repeat(history.sizes_mm[-1], 2),
        sds_mm=np.repeat(history.sds_mm[-1], 2),
    )


def _cell_log_k(path: GrowthPath, future: GrowthPath, edges: Array) -> tuple[Array, Array]:
    """Mean ln ΔK of each cell under the past load, and what the future load adds to it."""
    log_sizes = edges[:-1, np.newaxis] + np.diff(edges)[:, np.newaxis] * _WITHIN_CELL
    log_k = log_delta_k(future, log_sizes).mean(axis=1)
    if future is path:
        return log_k, np.zeros(CELLS)
    shared = np.minimum(log_sizes, np.log(min(path.sizes_mm[-1], future.sizes_mm[-1])))
    step = (log_delta_k(future, shared) - log_delta_k(path, shared)).mean(axis=1)
    return log_k - step, step


def _future_log_rates(draws: Draws, rise: Array, load_step: Array, book_n: float) -> Samples:
    """The drawn rates, less the credit that readings cannot earn.

    A slowing is not expected to last, the rate rises at least as ΔK², and a change of load acts
    by the learnt exponent or the material's, whichever gives the shorter life.
    """
    exponents = np.maximum(draws.exponents, LEAST_EXPONENT)
    by_cell = (
        np.ones(CELLS),
        np.maximum(rise, 0),
        np.maximum(load_step, 0),
        np.minimum(load_step, 0),
    )
    by_draw = (
        np.maximum(draws.changes, 0),
        exponents - draws.exponents,
        np.maximum(exponents, book_n),
        np.minimum(exponents, book_n),
    )
    log_rates = np.array(by_cell, dtype=DRAW_TYPE).T @ np.array(by_draw, dtype=DRAW_TYPE)
    log_rates += draws.log_rates
    return np.asarray(np.clip(log_rates, -_LARGEST_LOG_RATE, _LARGEST_LOG_RATE, out=log_rates))


def _cycles_to_band(log_rates: Samples, edges_mm: Array, starts_mm: Array) -> Samples:
    """Cycles from each drawn size to each of the band's sizes; overwrites `log_rates`.

    The first cell extends downwards.
    """
    widths_mm = np.diff(np.append(0.0, edges_mm[1:])).astype(DRAW_TYPE)[:, np.newaxis]
    ends_mm = (edges_mm[1:] - edges_mm[0]).astype(DRAW_TYPE)[:, np.newaxis]
    cycles = ends_mm - (starts_mm - edges_mm[0]).astype(DRAW_TYPE)
    np.clip(cycles, 0, widths_mm, out=cycles)
    cycles /= np.exp(log_rates, out=log_rates)
    return np.asarray(_CELLS_BEFORE @ cycles)


def _quantiles(ordered: Samples, chances: Array) -> Array:
    count = ordered.shape[-1]
    position = np.clip(chances * count - 0.5, 0, count - 1.000001)
    below = position.astype(int)
    step = ordered[..., below + 1] - ordered[..., below]
    return np.asarray(ordered[..., below] + step * (position - below))


def _grow(
    blank: CalibratedForecast,
    history: History,
    path: GrowthPath,
    future: GrowthPath,
    limit_mm: float,
    material: MaterialPrior,
    curve: GroupCurve | None,
) -> CalibratedForecast:
    has_history = len(history.cycles) > 1
    history = history if has_history else _with_empty_past(history)
    track = fit_track(history, path)
    size_mm, sd_mm = float(history.sizes_mm[-1]), float(history.sds_mm[-1])
    lowest_mm = min(max(size_mm - 3 * sd_mm, size_mm / 2), 0.99 * limit_mm)
    edges = np.log(lowest_mm) + np.log(limit_mm / lowest_mm) * _EDGES
    log_k, load_step = _cell_log_k(path, future, edges)
    middles = (edges[:-1] + edges[1:]) / 2
    prior = hypotheses(track, middles, log_k, path.growing_tips, material, curve, has_history)
    draws = draw_posterior(history, track, prior, has_history)

    rise = log_k - track.intervals.log_k[-1].mean()
    log_rates = _future_log_rates(draws, rise, load_step, material.n)
    log_rates += math.log(future.growing_tips / path.growing_tips)
    edges_mm = np.exp(edges)
    starts_mm = np.maximum(size_mm - draws.size_errors_mm, size_mm / 100)
    ordered = _cycles_to_band(log_rates, edges_mm, starts_mm)
    ordered.sort(axis=1)
    bounds = np.array([1 - blank.confidence, 0.5, blank.confidence])
    rows = np.column_stack((edges_mm[_BAND_EDGES], _quantiles(ordered, bounds)))
    band = tuple(BandPoint(*_rounded(row)) for row in rows)
    chances = np.array(sorted({*CHANCES, *bounds.round(6).tolist()}))
    notices = blank.notices + posterior_notices(draws, curve, band)
    return replace(
        blank,
        lower_cycles=band[-1].lower_cycles,
        median_cycles=band[-1].median_cycles,
        upper_cycles=band[-1].upper_cycles,
        exponent=round(max(float(np.sort(draws.exponents)[DRAWS // 2]), LEAST_EXPONENT), 2),
        sizes_now_mm=tuple(_rounded(_quantiles(np.sort(starts_mm), bounds))),
        quantiles=tuple(
            zip(chances.tolist(), _rounded(_quantiles(ordered[-1], chances)), strict=True)
        ),
        band=band,
        notices=notices if band[-1].lower_cycles else (*notices, LIMIT_WITHIN_ERROR),
    )


def calibrated_forecast(
    readings: Sequence[Reading],
    path: GrowthPath,
    limit_mm: float,
    material: MaterialPrior,
    *,
    siblings: SiblingPrior | None = None,
    key: str | None = None,
    confidence: float = 0.9,
    future_path: GrowthPath | None = None,
) -> CalibratedForecast:
    """The cycles from the latest reading to `limit_mm`, given the readings (Bayes).

    ln(growth per cycle) = level + exponent·ln ΔK + scatter along the path, all unknown. The
    readings are explained under `path`, and growth goes on under `future_path` if that differs.
    `key` names this crack, so that it is left out of `siblings`. The same inputs give the same
    answer. There is no threshold: a crack under any load range is taken to grow.
    """
    require_not_negative(limit_mm=limit_mm)
    if not 0.5 <= confidence <= MAX_CONFIDENCE:
        raise InputError("confidence", f"must lie between 0.5 and {MAX_CONFIDENCE}")
    history = pooled_history(readings)
    future = future_path or path
    curve = siblings.curve_for(key) if siblings and _is_loaded(future) else None
    notices: tuple[Notice, ...] = history_notices(history)
    blank = CalibratedForecast(
        None,
        None,
        None,
        confidence,
        prior="siblings" if curve else "material",
        sibling_count=curve.count if curve else 0,
        shows_growth=history.shows_growth,
        notices=notices,
    )
    if history.latest_mm >= limit_mm:
        spent = tuple((chance, 0.0) for chance in CHANCES)
        return replace(
            blank, median_cycles=0.0, lower_cycles=0.0, upper_cycles=0.0, quantiles=spent
        )
    if _is_loaded(path):
        if not _is_loaded(future):
            return blank
        return _grow(blank, history, path, future, limit_mm, material, curve)

    # With no load range on record, the readings say nothing of growth under one. Growth that
    # they do show has some other cause, and is taken to go on as it would under fatigue.
    options = []
    if _is_loaded(future):
        latest = replace(history, cycles=history.cycles[-1:])
        options.append(_grow(blank, latest, future, future, limit_mm, material, curve))
    if history.shows_growth:
        stand_in = GrowthPath(path.sizes_mm, 10 * np.sqrt(path.sizes_mm / history.latest_mm))
        unexplained = replace(blank, notices=(*notices, UNLOADED_GROWTH))
        generic = MaterialPrior(c_mm=1e-8, n=4)
        options.append(_grow(unexplained, history, stand_in, stand_in, limit_mm, generic, None))
    return min(options, key=lambda option: option.lower_cycles or 0.0, default=blank)
