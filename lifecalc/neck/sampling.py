"""A Monte Carlo run as chunks, each a pure function of the run and the chunk's number."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from lifecalc.basics import Array, InputError
from lifecalc.neck import load_order
from lifecalc.neck.calibration import Calibration
from lifecalc.neck.necks import Mask, Necks
from lifecalc.neck.stages import Stage, growth, nucleation
from lifecalc.neck.vessel import DIMENSIONS, INDEX_LIMIT, Vessel

# Part of what a seed means: another size would give every stored seed other samples.
CHUNK_SAMPLES = 100_000
MIN_SAMPLES = 100
MAX_SAMPLES = 10_000_000
# The largest integer that JSON readers keep exactly.
MAX_SEED = 2**53 - 1


@dataclass(frozen=True)
class Run:
    """A design study, or with a `calibration` the residual life of an inspected crack."""

    vessel: Vessel
    samples: int
    seed: int = 0
    calibration: Calibration | None = None

    def __post_init__(self) -> None:
        if not MIN_SAMPLES <= self.samples <= MAX_SAMPLES:
            raise InputError("samples", f"must be between {MIN_SAMPLES} and {MAX_SAMPLES:,}")
        if not 0 <= self.seed <= MAX_SEED:
            raise InputError("seed", f"must be between 0 and {MAX_SEED}")

    @property
    def chunks(self) -> int:
        return -(-self.samples // CHUNK_SAMPLES)


@dataclass(frozen=True, eq=False)
class Samples:
    """One entry per simulated neck. A stage that never ends takes infinitely many cycles.

    `rough` counts the necks whose life hangs on a few rare cycles among too many to step through.
    """

    resistance_index: Array
    bore_mm: Array
    wall_mm: Array
    neck_mm: Array
    start_size_mm: Array
    allowed_size_mm: Array
    nucleation_cycles: Array
    growth_cycles: Array
    rough: int
    quadrature_error: float

    @property
    def life_cycles(self) -> Array:
        return self.nucleation_cycles + self.growth_cycles


def _cut_normal(uniform: Array) -> Array:
    tail = ndtr(-INDEX_LIMIT)
    return ndtri(tail + uniform * (1 - 2 * tail))


def _is_rough(stage: Stage) -> Mask:
    return ~stage.is_smooth & ~load_order.is_short(stage)


def draw_chunk(run: Run, chunk: int) -> Samples:
    """The samples of one chunk, from random streams that no other chunk shares."""
    if not 0 <= chunk < run.chunks:
        raise InputError("chunk", f"must be between 0 and {run.chunks - 1}")
    vessel, count = run.vessel, min(CHUNK_SAMPLES, run.samples - chunk * CHUNK_SAMPLES)
    # A stream per source of scatter: changing one input leaves the other draws as they were.
    streams = np.random.SeedSequence(run.seed, spawn_key=(chunk,)).spawn(3 + len(DIMENSIONS))
    material_rng, nucleation_rng, growth_rng, *dimension_rngs = (
        np.random.Generator(np.random.PCG64(stream)) for stream in streams
    )
    dimensions_mm = {}
    for name, rng in zip(DIMENSIONS, dimension_rngs, strict=True):
        sd_mm = getattr(vessel, f"{name}_sd_mm")
        deviation_mm = sd_mm * _cut_normal(rng.random(count)) if sd_mm else np.zeros(count)
        dimensions_mm[f"{name}_mm"] = getattr(vessel, f"{name}_mm") + deviation_mm

    if run.calibration is None:
        index = _cut_normal(material_rng.random(count))
        necks = Necks.of(vessel, index, **dimensions_mm)
        start_mm, first, speed_factor = necks.start_size_mm(), nucleation(necks), 1.0
    else:
        index, start_mm = run.calibration.at(material_rng.random(count))
        necks = Necks.of(vessel, index, **dimensions_mm)
        none = np.zeros(count)
        first, speed_factor = Stage(none, none, none), run.calibration.speed_factor
    allowed_mm = necks.allowed_size_mm()
    second = growth(necks, start_mm, allowed_mm)
    grown = load_order.growth_cycles(necks, second, start_mm, allowed_mm, growth_rng)
    return Samples(
        resistance_index=index,
        **dimensions_mm,
        start_size_mm=start_mm,
        allowed_size_mm=allowed_mm,
        nucleation_cycles=load_order.nucleation_cycles(necks, first, nucleation_rng),
        growth_cycles=grown / speed_factor,
        rough=int(np.sum(_is_rough(first) | _is_rough(second))),
        quadrature_error=second.relative_error,
    )
