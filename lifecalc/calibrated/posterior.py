"""Updates the hypotheses with the readings, and draws from the result.

The total growth g is far from Gaussian when it is comparable with the sizing error, so it is
integrated on a grid. Given g, the readings are linear in the shape of the rate curve.
"""

from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from lifecalc.basics import Array
from lifecalc.calibrated.history import RESOLVED_SDS, History
from lifecalc.calibrated.priors import Hypotheses
from lifecalc.calibrated.track import Track

DRAWS = 1024
# Ample beside the sampling error, and the largest arrays take half the time.
DRAW_TYPE = np.float32
Samples: TypeAlias = NDArray[np.floating]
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

    log_rates: Samples
    exponents: Samples
    changes: Samples
    size_errors_mm: Array
    source_shares: dict[str, float]
    course_shares: dict[str, float]


@cache
def _normals(draws: int, kind: type) -> Samples:
    """Fixed standard normal numbers: stratified in each row, in opposite pairs, uncorrelated."""
    # Unlike the newer generators, RandomState keeps its stream in every NumPy release.
    random = np.random.RandomState(0)
    half = ndtri((np.argsort(random.rand(96, draws // 2)) + 0.5) / (draws // 2))
    half = np.linalg.solve(np.linalg.cholesky(half @ half.T / (draws // 2)), half)
    return np.stack((half, -half), axis=2).reshape(len(half), draws).astype(kind)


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


class _Update:
    """Each hypothesis split into its level, ln(g / smoothed growth), and the rest given that.

    The readings are turned onto axes along which, given the level, they are independent.
    """

    def __init__(
        self, history: History, track: Track, prior: Hypotheses, informative: bool
    ) -> None:
        self.history, self.track, self.prior, self.informative = history, track, prior, informative
        self.past = past = len(track.gaps)
        self.total_mm = track.smooth_mm.sum()
        self.shares = shares = track.smooth_mm / self.total_mm
        self.offsets = prior.means[:, :past] - np.log(track.smooth_mm / track.gaps)

        with_past = prior.covariances[:, :, :past]
        with_level = with_past @ shares
        self.centres, self.variances = self.offsets @ shares, with_level[:, :past] @ shares
        self.slopes = with_level / self.variances[:, np.newaxis]
        self.given = with_past - self.slopes[..., np.newaxis] * with_level[:, np.newaxis, :past]

        whiten = np.linalg.inv(np.linalg.cholesky(track.noise_mm2))
        shape = np.diag(shares) - np.outer(shares, shares)
        spreads, axes = np.linalg.eigh(whiten @ shape @ self.given[:, :past] @ (whiten @ shape).T)
        self.spreads = np.maximum(spreads, 0)[..., np.newaxis]
        self.turn = axes.transpose(0, 2, 1) @ whiten
        self.read = self.turn @ track.read_mm[:, np.newaxis]
        self.even, self.shapes = self.turn @ shares[:, np.newaxis], self.turn @ shape

    def weigh(self) -> tuple[Array, Array]:
        """Each hypothesis's grid of levels, and probabilities by hypothesis, error factor, cell."""
        variances = self.variances[:, np.newaxis]
        levels = _growth_grid(self.history, self.track, self.centres, np.sqrt(self.variances))
        away = levels - self.centres[:, np.newaxis]
        growth_mm = self.total_mm * np.exp(levels)[:, np.newaxis]
        moved = self.slopes[:, : self.past, np.newaxis] * away[:, np.newaxis]
        expected = self.even + self.shapes @ (self.offsets[..., np.newaxis] + moved)
        misfit, of_shape = (self.read - growth_mm * expected) ** 2, growth_mm**2 * self.spreads
        totals = (of_shape + factor**2 for factor in ERROR_FACTORS)
        deviances = np.stack([(misfit / t + np.log(t)).sum(axis=1) for t in totals], axis=1)

        log_prior = -(away**2 / variances + np.log(variances)) / 2
        # Where growth could hide in the sizing error, a vague prior is flat in g rather than in
        # ln g. Otherwise the endless room for slower rates would outvote the fast ones.
        plain_mm = 2 * RESOLVED_SDS * self.history.trend()[1]
        is_vague = np.array(self.prior.sources)[:, np.newaxis] == "vague"
        log_prior += is_vague * np.minimum(np.log(growth_mm[:, 0] / plain_mm), 0)
        log_density = log_prior[:, np.newaxis] - self.informative * deviances / 2
        log_density += np.log(np.outer(self.prior.weights, ERROR_FACTOR_WEIGHTS))[..., np.newaxis]
        # The geometric mean of a cell's ends keeps a wide cell beside a sharp peak from counting.
        log_cells = (log_density[..., 1:] + log_density[..., :-1]) / 2
        log_cells += np.log(np.maximum(np.diff(levels), 1e-300))[:, np.newaxis]
        masses = np.exp(log_cells - log_cells.max())
        return levels, masses / masses.sum()

    def draw(self, index: int, own: slice, levels: Array, factors: Array) -> tuple[Samples, Array]:
        """The future variables and the latest sizing error, for one hypothesis's draws.

        By Matheron's rule: a draw from the prior, moved by how far it misses the readings.
        """
        past, size = self.past, self.prior.means.shape[1]
        normals, sds_mm = _normals(DRAWS, np.float64)[:, own], self.history.sds_mm
        slopes, shapes, turn = self.slopes[index], self.shapes[index], self.turn[index]
        root = np.linalg.cholesky(self.prior.covariances[index] + _JITTER * np.eye(size))
        root -= slopes[:, np.newaxis] * (self.shares @ root[:past])
        growth_mm, away = self.total_mm * np.exp(levels), levels - self.centres[index]
        rates = root[:past, :past] @ normals[:past] + slopes[:past, np.newaxis] * away
        expected = self.even[index] + shapes @ (rates + self.offsets[index, :, np.newaxis])
        errors_mm = sds_mm[:, np.newaxis] * normals[size : size + past + 1] * factors
        miss = self.read[index] - growth_mm * expected - turn @ (errors_mm[1:] - errors_mm[:-1])
        miss *= self.informative / (factors**2 + self.spreads[index] * growth_mm**2)

        gains = np.column_stack((self.prior.means[index], slopes, self.given[index] @ shapes.T))
        causes = np.vstack((np.ones_like(away), away, growth_mm * miss))
        values = root[past:].astype(DRAW_TYPE) @ _normals(DRAWS, DRAW_TYPE)[:size, own]
        values += gains[past:].astype(DRAW_TYPE) @ causes.astype(DRAW_TYPE)
        return values, errors_mm[-1] + (factors * sds_mm[-1]) ** 2 * (turn[:, -1] @ miss)


def draw_posterior(history: History, track: Track, prior: Hypotheses, informative: bool) -> Draws:
    """Draws from the prior alone if the readings are not `informative`."""
    update = _Update(history, track, prior, informative)
    grid, masses = update.weigh()
    cumulative = np.cumsum(masses)
    position = (np.arange(DRAWS) + 0.5) / DRAWS
    cells = np.searchsorted(cumulative, position)
    chosen, factor, cell = np.unravel_index(cells, masses.shape)
    from_top = (cumulative[cells] - position) / masses.ravel()[cells]
    levels = grid[chosen, cell + 1] * (1 - from_top) + grid[chosen, cell] * from_top

    values = np.empty((prior.means.shape[1] - update.past, DRAWS), dtype=DRAW_TYPE)
    errors_mm = np.empty(DRAWS)
    bounds = np.searchsorted(chosen, np.arange(len(prior.weights) + 1))
    for index in np.flatnonzero(np.diff(bounds)).tolist():
        own = slice(bounds[index], bounds[index + 1])
        values[:, own], errors_mm[own] = update.draw(
            index, own, levels[own], ERROR_FACTORS[factor[own]]
        )
    by_hypothesis = masses.sum(axis=(1, 2))
    return Draws(
        log_rates=values[:-2],
        exponents=values[-2],
        changes=values[-1],
        size_errors_mm=errors_mm,
        source_shares=_shares(prior.sources, by_hypothesis),
        course_shares=_shares(prior.courses, by_hypothesis),
    )
