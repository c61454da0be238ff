"""A small summary of many lives that can be stored as JSON and merged with others."""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lifecalc.basics import Array
from lifecalc.neck.sampling import Run, Samples, draw_chunk

# Bin i holds the lives from exp(i·width) to exp((i + 1)·width): none is placed over 0.04 % out.
BIN_WIDTH = 4e-4
# Less than one whole cycle is no life.
SHORTEST_CYCLES = 1.0


@dataclass(frozen=True, eq=False)
class Tally:
    """Of `samples` lives, `failing` are bounded. The moments and extremes are of those.

    Only occupied bins are kept; the failing lives that are in none of them are zero.
    """

    samples: int
    failing: int
    mean_cycles: float
    squared_deviations: float
    shortest_cycles: float
    longest_cycles: float
    nucleation_cycles_sum: float
    past_allowed: int
    rough: int
    quadrature_error: float
    bins: NDArray[np.int64]
    counts: NDArray[np.int64]

    @classmethod
    def of(cls, samples: Samples) -> "Tally":
        lives = samples.life_cycles
        fails = np.isfinite(lives)
        bounded = np.where(lives < SHORTEST_CYCLES, 0.0, lives)[fails]
        positions = np.floor(np.log(bounded[bounded > 0]) / BIN_WIDTH).astype(np.int64)
        bins, counts = np.unique(positions, return_counts=True)
        mean = float(bounded.mean()) if len(bounded) else 0.0
        return cls(
            samples=len(lives),
            failing=len(bounded),
            mean_cycles=mean,
            squared_deviations=float(np.sum((bounded - mean) ** 2)),
            shortest_cycles=float(bounded.min()) if len(bounded) else 0.0,
            longest_cycles=float(bounded.max(initial=0.0)),
            nucleation_cycles_sum=float(samples.nucleation_cycles[fails].sum()),
            past_allowed=int(np.sum(samples.start_size_mm >= samples.allowed_size_mm)),
            rough=samples.rough,
            quadrature_error=samples.quadrature_error,
            bins=bins,
            counts=counts,
        )

    def __add__(self, other: "Tally") -> "Tally":
        """Add chunks in the order of their numbers, and the last digit never changes."""
        bins, places = np.unique(np.concatenate([self.bins, other.bins]), return_inverse=True)
        counts = np.bincount(places, np.concatenate([self.counts, other.counts]))
        failing = self.failing + other.failing
        shift = other.mean_cycles - self.mean_cycles
        weight = other.failing / max(failing, 1)
        between = shift**2 * self.failing * weight
        return Tally(
            samples=self.samples + other.samples,
            failing=failing,
            mean_cycles=self.mean_cycles + shift * weight,
            squared_deviations=self.squared_deviations + other.squared_deviations + between,
            shortest_cycles=min((t.shortest_cycles for t in (self, other) if t.failing), default=0),
            longest_cycles=max(self.longest_cycles, other.longest_cycles),
            nucleation_cycles_sum=self.nucleation_cycles_sum + other.nucleation_cycles_sum,
            past_allowed=self.past_allowed + other.past_allowed,
            rough=self.rough + other.rough,
            quadrature_error=max(self.quadrature_error, other.quadrature_error),
            bins=bins,
            counts=counts.astype(np.int64),
        )

    def to_json(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        gaps = np.diff(self.bins, prepend=0)
        return values | {"bins": gaps.tolist(), "counts": self.counts.tolist()}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Tally":
        values = dict(stored)
        values["bins"] = np.cumsum(np.array(stored["bins"], dtype=np.int64))
        values["counts"] = np.array(stored["counts"], dtype=np.int64)
        return cls(**values)

    @property
    def sd_cycles(self) -> float:
        return math.sqrt(self.squared_deviations / max(self.failing - 1, 1))

    @property
    def zeros(self) -> int:
        return self.failing - int(self.counts.sum())

    @cached_property
    def _steps(self) -> tuple[Array, Array]:
        """Both edges of every bin, and the lives that have ended by each."""
        edges = np.exp(BIN_WIDTH * np.column_stack([self.bins, self.bins + 1]).ravel())
        after = self.zeros + np.cumsum(self.counts)
        ended = np.column_stack([after - self.counts, after]).ravel()
        return np.clip(edges, self.shortest_cycles, self.longest_cycles), ended.astype(float)

    def failed_share(self, cycles: Array) -> Array:
        """F(N), as a share of all samples, those that never fail included."""
        if not len(self.bins):
            return np.full(np.shape(cycles), self.zeros / self.samples)
        return np.interp(cycles, *self._steps) / self.samples

    def quantile(self, share: float) -> float | None:
        """F⁻¹(share), or None if fewer than that ever fail."""
        rank = max(share * self.samples, 1e-9)
        if rank > self.failing:
            return None
        if rank <= self.zeros:
            return 0.0
        edges, ended = self._steps
        after = int(np.searchsorted(ended, rank))
        return float(np.interp(rank, ended[after - 1 : after + 1], edges[after - 1 : after + 1]))


def tally_chunk(run: Run, chunk: int) -> Tally:
    return Tally.of(draw_chunk(run, chunk))
