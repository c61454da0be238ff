"""Updates the hypotheses with the readings, and draws from the result.

The total growth g is far from Gaussian when it is comparable with the sizing error, so it is
integrated on a grid. Given g, the readings are linear in the shape of the rate curve.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtri

from lifecalc.basics import Array
from lifecalc.calibrated.history import RESOLVED_SDS, History
from lifecalc.calibrated.priors import Hypotheses
from lifecalc.calibrated.track import Track

DRAWS = 1024
# The sizing error may be larger than stated, never smaller.
ERROR_FACTORS = np.array([1.0, 2.0, 4.0])
ERROR_FACTOR_WEIGHTS = np.array([0.9, 0.08, 0.02])
_PRIOR_GRID = np.linspace(-4.5, 4.5, 19)
_READ_GRID = np.sinh(np.linspace(-3.7, 3.7, 33))
_SMALL_GRID = np.linspace(-6, 0, 9)
_LARGEST_LOG = 60.0
_JITTER = 1e-7


@dataclass(frozen=True, eq=False)
class Draws:
    """Equally likely futures, one in each column. The shares are posterior probabilities."""

    log_rates: Array
    exponents: Array
    changes: Array
    size_errors_mm: Array
    source_shares: dict[str, float]
    course_shares: dict[str, float]


@cache
def _normals(draws: int) -> Array:
    """Fixed standard normal numbers: stratified in each row, in opposite pairs, uncorrelated."""
    # Unlike the newer generators, RandomState keeps its stream in every NumPy release.
    random = np.random.RandomState(0)
    half = ndtri((np.argsort(random.rand(96, draws // 2)) + 0.5) / (draws // 2))
    half = np.linalg.solve(np.linalg.cholesky(half @ half.T / (draws // 2)), half)
    return np.stack((half, -half), axis=2).reshape(len(half), draws)


def _growth_grid(history: History, track: Track, centres: Array, sds: Array) -> Array:
    """Values of ln(g / smoothed growth) that cover both the readings and each hypothesis."""
    total_mm = track.smooth_mm.sum()
    sd_mm = history.trend()[1]
    read_mm = np.maximum(total_mm + sd_mm * _READ_GRID, sd_mm * np.linspace(0.05, 0.6, 33))
    read = np.concatenate((np.log(read_mm), np.log(sd_mm) + _SMALL_GRID)) - np.log(total_mm)
    believed = centres[:, np.newaxis] + sds[:, np.newaxis] * _PRIOR_GRID
    grid = np.concatenate((believed, np.broadcast_to(read, (len(sds), len(read)))), axis=1)
    return np.sort(np.clip(grid, -_LARGEST_LOG, _LARGEST_LOG), axis=1)


def _shares(names: tuple[str, ...], probabilities: Array) -> dict[str, float]:
    shares = dict.fromkeys(names, 0.0)
    for name, probability in zip(names, probabilities.tolist(), strict=True):
        shares[name] += probability
    return shares


def draw_posterior(history: History, track: Track, prior: Hypotheses, informative: bool) -> Draws:
    past, total_mm = len(track.gaps), track.smooth_mm.sum()
    shares = track.smooth_mm / total_mm
    whiten = np.linalg.inv(np.linalg.cholesky(track.noise_mm2))
    shape = whiten @ (np.diag(shares) - np.outer(shares, shares))
    offsets = prior.means[:, :past] - np.log(track.smooth_mm / track.gaps)

    # Each hypothesis, split into ln g and the rest given ln g.
    with_level = prior.covariances[:, :, :past] @ shares
    centres, variances = offsets @ shares, with_level[:, :past] @ shares
    slopes = with_level / variances[:, np.newaxis]
    given = (
        prior.covariances[:, :, :past] - slopes[..., np.newaxis] * with_level[:, np.newaxis, :past]
    )
    spreads, axes = np.linalg.eigh(shape @ given[:, :past] @ shape.T)
    spreads = np.maximum(spreads, 0)
    rotate = axes.transpose(0, 2, 1)
    read, even = rotate @ (whiten @ track.read_mm), rotate @ (whiten @ shares)
    shapes = rotate @ shape

    # Axes of the grid: hypothesis, error factor, growth.
    levels = _growth_grid(history, track, centres, np.sqrt(variances))
    away = levels - centres[:, np.newaxis]
    growth_mm = total_mm * np.exp(levels)[:, np.newaxis]
    expected = even[..., np.newaxis] + shapes @ (
        offsets[..., np.newaxis] + slopes[:, :past, np.newaxis] * away[:, np.newaxis]
    )
    misfit = (read[..., np.newaxis] - growth_mm * expected)[:, np.newaxis] ** 2
    variance = (growth_mm**2 * spreads[..., np.newaxis])[:, np.newaxis]
    variance = variance + ERROR_FACTORS[:, np.newaxis, np.newaxis] ** 2
    log_prior = -(away**2 / variances[:, np.newaxis] + np.log(variances)[:, np.newaxis]) / 2
    # Where growth could hide in the sizing error, a vague prior is flat in g rather than in
    # ln g. Otherwise the endless room for slower rates would outvote the fast ones.
    hidden = np.minimum(np.log(growth_mm[:, 0] / (2 * RESOLVED_SDS * history.trend()[1])), 0)
    log_prior += hidden * (np.array(prior.sources) == "vague")[:, np.newaxis]
    log_density = log_prior[:, np.newaxis] - informative * (
        (misfit / variance + np.log(variance)).sum(axis=2) / 2
    )
    log_density += np.log(np.outer(prior.weights, ERROR_FACTOR_WEIGHTS))[..., np.newaxis]
    # The geometric mean of a cell's ends keeps a wide cell beside a sharp peak from counting.
    log_cells = (log_density[..., 1:] + log_density[..., :-1]) / 2
    log_cells += np.log(np.maximum(np.diff(levels), 1e-300))[:, np.newaxis]
    masses = np.exp(log_cells - log_cells.max())
    masses /= masses.sum()

    cumulative = np.cumsum(masses)
    position = (np.arange(DRAWS) + 0.5) / DRAWS
    cells = np.searchsorted(cumulative, position)
    chosen, factor, cell = np.unravel_index(cells, masses.shape)
    from_top = (cumulative[cells] - position) / masses.ravel()[cells]
    level = levels[chosen, cell + 1] * (1 - from_top) + levels[chosen, cell] * from_top

    size = prior.means.shape[1]
    normals = _normals(DRAWS)
    factors = ERROR_FACTORS[factor]
    errors_mm = history.sds_mm[:, np.newaxis] * normals[size : size + past + 1] * factors
    noise = whiten @ np.diff(errors_mm, axis=0)
    latest_link = whiten[:, -1] * history.sds_mm[-1] ** 2
    values = np.empty((size - past, DRAWS))
    bounds = np.searchsorted(chosen, np.arange(len(prior.weights) + 1))
    for index in np.flatnonzero(np.diff(bounds)):
        # Matheron's rule: a draw from the prior, moved by how far it misses the readings.
        own = slice(bounds[index], bounds[index + 1])
        root = np.linalg.cholesky(prior.covariances[index] + _JITTER * np.eye(size))
        draw = root @ normals[:size, own]
        draw += np.outer(slopes[index], level[own] - centres[index] - shares @ draw[:past])
        g_mm = total_mm * np.exp(level[own])
        form = shapes[index] @ (draw[:past] + offsets[index, :, np.newaxis])
        miss = read[index, :, np.newaxis] - rotate[index] @ noise[:, own]
        miss -= g_mm * (even[index, :, np.newaxis] + form)
        miss *= informative / (factors[own] ** 2 + np.outer(spreads[index], g_mm**2))
        values[:, own] = draw[past:] + prior.means[index, past:, np.newaxis]
        values[:, own] += given[index, past:] @ shapes[index].T @ (g_mm * miss)
        errors_mm[-1, own] += factors[own] ** 2 * (rotate[index] @ latest_link @ miss)

    by_hypothesis = masses.sum(axis=(1, 2))
    return Draws(
        log_rates=values[:-2],
        exponents=values[-2],
        changes=values[-1],
        size_errors_mm=errors_mm[-1],
        source_shares=_shares(prior.sources, by_hypothesis),
        course_shares=_shares(prior.courses, by_hypothesis),
    )
