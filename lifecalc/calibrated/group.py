"""The linear algebra of a sibling group: a shared curve of ln rate against ln ΔK.

The curve is a level, an exponent and a smooth departure held on a fixed lattice of ln ΔK.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from lifecalc.basics import Array
from lifecalc.calibrated.history import pooled_history
from lifecalc.calibrated.scatter import Scatter, curve_covariance, path_correlation
from lifecalc.calibrated.track import LEAST_DELTA_K, NODES_PER_INTERVAL, fit_track
from lifecalc.growth import GrowthPath
from lifecalc.readings import Reading

LATTICE_STEP = 0.08
# Before any sibling is seen: the rate at 10 MPa√m is all but unknown, the exponent 4 ± 2.
_PIVOT_LOG_K, _LOG_RATE, _LOG_RATE_SD = np.log(10.0), np.log(1e-4), 10.0
_EXPONENT, _EXPONENT_SD = 4.0, 2.0
_LATTICE_ENDS = np.log([0.1, 1000.0])
# A size counts as reached once this many siblings have been there.
_REACHED_BY = 3
_DIGITS = 6


@dataclass(frozen=True, eq=False)
class Record:
    """One sibling's log rate per tip in each interval, with its nodes and its sizing error.

    The error of an interval is `end_errors` times that of its closing inspection, less
    `start_errors` times that of its opening one, both standard normal.
    """

    log_rates: Array
    start_errors: Array
    end_errors: Array
    log_sizes: Array
    log_k: Array
    shares: Array

    def to_json(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name).tolist() for field in fields(self)}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Record":
        return cls(*(np.array(stored[field.name], dtype=float) for field in fields(cls)))


def record_of(readings: Sequence[Reading], path: GrowthPath) -> Record | None:
    """None unless the crack is under load and has grown by clearly more than its sizing error."""
    if len(readings) < 2 or path.delta_k_mpa_sqrt_m.max() <= LEAST_DELTA_K:
        return None
    history = pooled_history(readings)
    if not history.shows_growth:
        return None
    track = fit_track(history, path)
    nodes = track.intervals
    log_rates = np.log(track.smooth_mm / track.gaps / path.growing_tips) - nodes.offsets
    # Any error this large means "says nothing"; the cap keeps the algebra well conditioned.
    scale_mm = np.maximum(track.smooth_mm, np.hypot(history.sds_mm[:-1], history.sds_mm[1:]) / 1e3)
    parts = (
        log_rates + (track.read_mm - track.smooth_mm) / scale_mm,
        history.sds_mm[:-1] / scale_mm,
        history.sds_mm[1:] / scale_mm,
        nodes.log_sizes,
        nodes.log_k,
        nodes.shares,
    )
    return Record(*(part.round(_DIGITS) for part in parts))


def _lattice(log_k: Array) -> Array:
    """The whole-number knots that enclose these values."""
    ends = np.clip([log_k.min(), log_k.max()], *_LATTICE_ENDS) / LATTICE_STEP
    return np.arange(np.floor(ends[0]), np.floor(ends[1]) + 2)


def _features(log_k: Array, knots: Array) -> Array:
    position = np.clip(log_k, *_LATTICE_ENDS)[..., np.newaxis] / LATTICE_STEP
    hats = np.maximum(1 - np.abs(position - knots), 0)
    line = np.stack((np.ones_like(log_k), log_k - _PIVOT_LOG_K), axis=-1)
    return np.concatenate((line, hats), axis=-1)


def _curve_prior(knots: Array) -> Array:
    covariance = np.diag([_LOG_RATE_SD**2, _EXPONENT_SD**2] + [1e-8] * len(knots))
    covariance[2:, 2:] += curve_covariance(knots * LATTICE_STEP)
    return covariance


def _prior_log_rate(log_k: Array) -> Array:
    return np.asarray(_LOG_RATE + _EXPONENT * (log_k - _PIVOT_LOG_K))


@dataclass(frozen=True, eq=False)
class GroupCurve:
    """What `count` siblings say about the shared curve, in information form."""

    count: int
    scatter: Scatter
    knots: Array
    information: Array
    score: Array
    centre_log_k: float
    reached_log_sizes: tuple[float, float]

    def at(self, log_k: Array) -> tuple[Array, Array]:
        """Mean and covariance of the curve at each ln ΔK and, last, of its exponent."""
        own = _lattice(log_k)
        knots = np.arange(min(own[0], self.knots[0]), max(own[-1], self.knots[-1]) + 1)
        seen = np.concatenate(([0, 1], 2 + self.knots - knots[0])).astype(int)
        rows = np.vstack((_features(log_k, knots), np.eye(1, len(knots) + 2, 1)))
        prior = _curve_prior(knots)
        system = np.eye(len(seen)) + self.information @ prior[np.ix_(seen, seen)]
        solved = np.linalg.solve(system, np.column_stack((self.score, self.information)))
        spread = rows @ prior
        link = spread[:, seen]
        mean = np.append(_prior_log_rate(log_k), _EXPONENT) + link @ solved[:, 0]
        covariance = spread @ rows.T - link @ solved[:, 1:] @ link.T
        return mean, (covariance + covariance.T) / 2


@dataclass(frozen=True, eq=False)
class Group:
    """Records padded to one length, so that all siblings are solved at once."""

    knots: Array
    design: Array
    noise: Array
    unit_covariances: Array
    centres_log_k: Array
    log_size_ranges: Array

    @classmethod
    def of(cls, records: Sequence[Record]) -> "Group":
        count, length = len(records), max(len(record.log_rates) for record in records)
        log_rates, start, end = np.zeros((3, count, length))
        log_sizes, log_k, shares = np.zeros((3, count, length, NODES_PER_INTERVAL))
        for index, record in enumerate(records):
            used = np.s_[index, : len(record.log_rates)]
            log_rates[used], start[used] = record.log_rates, record.start_errors
            end[used], shares[used] = record.end_errors, record.shares
            log_sizes[used], log_k[used] = record.log_sizes, record.log_k
        real = shares.sum(axis=2).round()
        knots = _lattice(log_k[real > 0])
        features = np.einsum("siq,siqf->sif", shares, _features(log_k, knots))
        residuals = log_rates - (shares * _prior_log_rate(log_k)).sum(axis=2)

        errors = end[..., np.newaxis] * np.eye(length, length + 1, 1)
        errors -= start[..., np.newaxis] * np.eye(length, length + 1)
        noise = errors @ errors.transpose(0, 2, 1) + (1 - real)[..., np.newaxis] * np.eye(length)
        # Each sibling's own exponent turns about the middle of its own history.
        mean_log_k = (shares * log_k).sum(axis=2)
        centres = mean_log_k.sum(axis=1) / real.sum(axis=1)
        lever = (mean_log_k - centres[:, np.newaxis]) * real
        along = path_correlation(log_sizes.reshape(count, -1)).reshape(
            shares.shape + shares.shape[1:]
        )
        units = (
            np.einsum("si,sj->sij", real, real),
            np.einsum("si,sj->sij", lever, lever),
            np.einsum("siq,siqj->sij", shares, np.einsum("siqjr,sjr->siqj", along, shares)),
        )
        ranges = np.array([(record.log_sizes.min(), record.log_sizes.max()) for record in records])
        design = np.concatenate((features, residuals[..., np.newaxis]), axis=2)
        return cls(knots, design, noise, np.stack(units, axis=-1), centres, ranges)

    def _covariances(self, scatter: Scatter) -> Array:
        variances = np.square([scatter.level_sd, scatter.exponent_sd, scatter.path_sd])
        return np.asarray(self.noise + self.unit_covariances @ variances)

    def log_evidence(self, scatter: Scatter) -> Array:
        """Log likelihood of the scatter: from all siblings, then with each left out in turn."""
        covariances = self._covariances(scatter)
        each = self.design.transpose(0, 2, 1) @ np.linalg.solve(covariances, self.design)
        log_dets = np.linalg.slogdet(covariances)[1]
        sums = each.sum(axis=0) - np.concatenate((np.zeros_like(each[:1]), each))
        precision = np.linalg.inv(_curve_prior(self.knots)) + sums[:, :-1, :-1]
        score = sums[:, :-1, -1:]
        explained = (score * np.linalg.solve(precision, score)).sum(axis=(1, 2))
        log_det = log_dets.sum() - np.append(0.0, log_dets) + np.linalg.slogdet(precision)[1]
        return np.asarray(-(sums[:, -1, -1] - explained + log_det) / 2)

    def curve(self, scatter: Scatter, left_out: int | None = None) -> GroupCurve:
        kept = np.arange(len(self.design)) != left_out
        design = self.design[kept]
        weighted = np.linalg.inv(self._covariances(scatter)[kept]) @ design
        sums = design.reshape(-1, design.shape[2]).T @ weighted.reshape(-1, design.shape[2])
        smallest, largest = np.sort(self.log_size_ranges[kept], axis=0).T
        rank = min(_REACHED_BY, (len(design) + 1) // 2)
        return GroupCurve(
            count=len(design),
            scatter=scatter,
            knots=self.knots,
            information=sums[:-1, :-1],
            score=sums[:-1, -1],
            centre_log_k=float(self.centres_log_k[kept].mean()),
            reached_log_sizes=(float(smallest[rank - 1]), float(largest[-rank])),
        )
