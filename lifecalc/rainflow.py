"""Rainflow counting of a pressure history, and its reduction to a load of few steps."""

import heapq
from array import array
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifecalc.basics import Array, InputError, require_positive
from lifecalc.loads import Load, LoadStep

MAX_STEPS = 200
_LARGEST_PRESSURE = 1e100
_BATCH_POINTS = 100_000
# Binning keeps the damage at the first exponent exactly, and minimises its error at the others.
_KEPT_EXPONENT = 3.0
_WATCHED_EXPONENTS = np.array([1.0, 2.0, 4.0, 6.0, 8.0, 10.0])
_CELL_LOG_WIDTH = 0.002
_MEAN_CELLS = 100


@dataclass(frozen=True, eq=False)
class Spectrum:
    """`counts[i]` cycles of range `ranges_mpa[i]` (peak less valley) about `means_mpa[i]`."""

    ranges_mpa: Array
    means_mpa: Array
    counts: Array

    @property
    def cycles(self) -> float:
        return float(self.counts.sum())

    def damage_shares(self, exponent: float) -> Array:
        """Each entry's share of Σ count·range^n."""
        require_positive(exponent=exponent)
        if not self.counts.size:
            return np.empty(0)
        damage = self.counts * (self.ranges_mpa / self.ranges_mpa.max()) ** exponent
        return damage / damage.sum()


def count_cycles(pressures_mpa: ArrayLike) -> Spectrum:
    """Three-point rainflow count, with the residue as half cycles. Sorted by range, then mean.

    The first and last points are reversals, a plateau is one point, and a flat history has no
    cycles.

    >>> spectrum = count_cycles([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    >>> spectrum.ranges_mpa.tolist(), spectrum.counts.tolist()
    ([3.0, 4.0, 4.0, 6.0, 8.0, 8.0, 9.0], [0.5, 0.5, 1.0, 0.5, 0.5, 0.5, 0.5])
    """
    full, half = _pair_up(_reversals(pressures_mpa))
    starts = np.concatenate([full[0::2], half[:-1]])
    ends = np.concatenate([full[1::2], half[1:]])
    counts = np.where(np.arange(starts.size) < full.size // 2, 1.0, 0.5)
    ranges_mpa, means_mpa = np.abs(ends - starts), (starts + ends) / 2
    order = np.lexsort((means_mpa, ranges_mpa))
    ranges_mpa, means_mpa, counts = ranges_mpa[order], means_mpa[order], counts[order]
    first = np.flatnonzero(_differs_from_previous(ranges_mpa) | _differs_from_previous(means_mpa))
    return Spectrum(ranges_mpa[first], means_mpa[first], np.add.reduceat(counts, first))


def _differs_from_previous(values: NDArray[np.generic]) -> NDArray[np.bool_]:
    differs = np.ones(values.size, dtype=bool)
    differs[1:] = values[1:] != values[:-1]
    return differs


def _reversals(pressures_mpa: ArrayLike) -> Array:
    points = np.asarray(pressures_mpa, dtype=float)
    if points.ndim != 1 or not (np.abs(points) < _LARGEST_PRESSURE).all():
        raise InputError("pressures_mpa", "must be a sequence of finite numbers")
    points = points[_differs_from_previous(points)]
    turns = np.ones(points.size, dtype=bool)
    turns[:-1] = _differs_from_previous(points[1:] > points[:-1])
    return points[turns]


def _pair_up(reversals: Array) -> tuple[Array, Array]:
    """The ends of each full cycle, in pairs, and the path of half cycles that remains."""
    full, passed = array("d"), array("d")
    stack: list[float] = []
    for start in range(0, reversals.size, _BATCH_POINTS):
        for point in reversals[start : start + _BATCH_POINTS].tolist():
            while len(stack) > 1:
                before, last = stack[-2], stack[-1]
                if (point < before) if before > last else (point > before):
                    break
                if len(stack) == 2:
                    passed.append(stack.pop(0))
                else:
                    full.extend((before, last))
                    del stack[-2:]
            stack.append(point)
    passed.extend(stack)
    return np.array(full, dtype=float), np.array(passed, dtype=float)


def binned(spectrum: Spectrum) -> Spectrum:
    """At most MAX_STEPS entries with the same count and the same Σ count·range³.

    The bin that distorts damage or mean pressure most is halved until the steps run out. The
    largest range keeps a step of its own, since it decides whether a threshold is passed at all.
    """
    if spectrum.counts.size <= MAX_STEPS:
        return spectrum
    top = int(spectrum.ranges_mpa.argmax())
    scale_mpa = spectrum.ranges_mpa[top]
    others = np.arange(spectrum.counts.size) != top
    ranges = np.maximum(spectrum.ranges_mpa[others] / scale_mpa, 1e-20)
    rest = Spectrum(ranges, spectrum.means_mpa[others] / scale_mpa, spectrum.counts[others])
    # A fine grid first, so that the search below works on thousands of entries, not millions.
    range_cells = np.floor(np.log(ranges) / _CELL_LOG_WIDTH)
    mean_cells = np.floor((rest.means_mpa - rest.means_mpa.min()) * _MEAN_CELLS)
    cells = np.unique(range_cells + 1j * mean_cells, return_inverse=True)[1]
    fine = _merged(rest, cells)
    coarse = _merged(fine, _bin_numbers(fine))
    ranges_mpa = np.append(np.minimum(coarse.ranges_mpa, 1.0), 1.0) * scale_mpa
    means_mpa = np.append(coarse.means_mpa * scale_mpa, spectrum.means_mpa[top])
    counts = np.append(coarse.counts, spectrum.counts[top])
    order = np.argsort(ranges_mpa, kind="stable")
    return Spectrum(ranges_mpa[order], means_mpa[order], counts[order])


def _merged(spectrum: Spectrum, bins: NDArray[np.intp]) -> Spectrum:
    damage = spectrum.counts * spectrum.ranges_mpa**_KEPT_EXPONENT
    counts, bin_damage = np.bincount(bins, spectrum.counts), np.bincount(bins, damage)
    means = np.bincount(bins, damage * spectrum.means_mpa) / bin_damage
    return Spectrum((bin_damage / counts) ** (1 / _KEPT_EXPONENT), means, counts.astype(float))


def _bin_numbers(fine: Spectrum) -> NDArray[np.intp]:
    """`fine` is in units of the largest range."""
    powers = fine.counts[:, None] * fine.ranges_mpa[:, None] ** _WATCHED_EXPONENTS
    totals = powers.sum(axis=0) + 0.5  # The largest range adds at least a half cycle.
    kept = fine.counts * fine.ranges_mpa**_KEPT_EXPONENT
    log_ranges = np.log(fine.ranges_mpa)

    def judged(members: NDArray[np.intp]) -> tuple[float, int, NDArray[np.intp], Array]:
        """A heap entry: the bin's error, negated; a tie-break; the bin; the axis to halve."""
        count, damage = fine.counts[members].sum(), kept[members]
        exact = powers[members].sum(axis=0)
        merged = count * (damage.sum() / count) ** (_WATCHED_EXPONENTS / _KEPT_EXPONENT)
        range_error = float((np.abs(merged - exact) / totals).sum())
        means = fine.means_mpa[members]
        variance = np.average((means - np.average(means, weights=damage)) ** 2, weights=damage)
        mean_error = float(variance * (exact / totals).max())
        axis = log_ranges[members] if range_error > mean_error else means
        error = range_error + mean_error if np.ptp(axis) > 1e-9 else 0.0
        return -error, int(members[0]), members, axis

    heap = [judged(np.arange(fine.counts.size))]
    while len(heap) < MAX_STEPS - 1 and heap[0][0] < 0:
        _, _, members, axis = heapq.heappop(heap)
        lower = axis < (axis.min() + axis.max()) / 2
        heapq.heappush(heap, judged(members[lower]))
        heapq.heappush(heap, judged(members[~lower]))
    numbers = np.empty(fine.counts.size, dtype=np.intp)
    for number, (_, _, members, _) in enumerate(heap):
        numbers[members] = number
    return numbers


def spectrum_load(spectrum: Spectrum, *, stated_peak_pressure_mpa: float = 0.0) -> Load:
    """The binned spectrum as a load. A cycle that dips below zero is lifted whole to start there.

    >>> spectrum_load(count_cycles([1, 6, 1])).steps[0].max_pressure_mpa
    6.0
    """
    if not spectrum.counts.size:
        raise InputError("spectrum", "must hold at least half a cycle")
    peak_mpa = float((spectrum.means_mpa + spectrum.ranges_mpa / 2).max())
    steps = binned(spectrum)
    # Averaging can push a bin's top a little above anything that was recorded.
    tops_mpa = np.minimum(steps.means_mpa + steps.ranges_mpa / 2, peak_mpa)
    bottoms_mpa = np.maximum(tops_mpa - steps.ranges_mpa, 0.0)
    rows = zip(bottoms_mpa.tolist(), steps.ranges_mpa.tolist(), steps.counts.tolist(), strict=True)
    return Load(
        tuple(LoadStep(bottom + range_mpa, bottom, count) for bottom, range_mpa, count in rows),
        stated_peak_pressure_mpa=max(stated_peak_pressure_mpa, peak_mpa),
    )
