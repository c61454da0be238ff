"""One random load order for each neck: from a stage's moments, or cycle by cycle if it is short."""

from collections.abc import Callable

import numpy as np

from lifecalc.basics import Array
from lifecalc.neck.necks import Mask, Necks
from lifecalc.neck.stages import Stage

STEPPED_BELOW_CYCLES = 500
# A neck still waiting for a very rare load by then is given this life, which errs short.
MOST_STEPS = 10_000


def is_short(stage: Stage) -> Mask:
    return np.asarray((stage.integral_cycles > 0) & (stage.integral_cycles < STEPPED_BELOW_CYCLES))


def _drawn(stage: Stage, rng: np.random.Generator) -> Array:
    """A gamma law with the stage's moments: normal for many steps, and never negative."""
    cycles = stage.mean_cycles
    varies = (stage.variance > 0) & (cycles > 0)
    scale = stage.variance[varies] / cycles[varies]
    cycles[varies] = rng.standard_gamma(cycles[varies] / scale) * scale
    return cycles


def _stepped(
    necks: Necks,
    state: Array,
    end: Array,
    increment: Callable[[Necks, Array, Array], Array],
    rng: np.random.Generator,
) -> Array:
    """Cycles until `state` reaches `end`, adding `increment(necks, state, pressures)` in each."""
    vessel = necks.vessel
    bounds = np.cumsum(vessel.shares)[:-1]
    cycles = np.full(len(necks), float(MOST_STEPS))
    running = np.arange(len(necks))
    for cycle in range(1, MOST_STEPS):
        pressures_mpa = vessel.pressures_mpa[np.searchsorted(bounds, rng.random(len(running)))]
        state = state + increment(necks, state, pressures_mpa)
        going = state < end
        if not going.all():
            cycles[running[~going]] = cycle
            if not going.any():
                break
            running, necks, state, end = running[going], necks[going], state[going], end[going]
    return cycles


def _damage(necks: Necks, _: Array, pressures_mpa: Array) -> Array:
    return necks.damage(pressures_mpa)


def _growth_mm(necks: Necks, size_mm: Array, pressures_mpa: Array) -> Array:
    return necks.growth_mm(necks.k_per_mpa(size_mm) * pressures_mpa)


def nucleation_cycles(necks: Necks, stage: Stage, rng: np.random.Generator) -> Array:
    cycles, short = _drawn(stage, rng), is_short(stage)
    if count := int(short.sum()):
        cycles[short] = _stepped(necks[short], np.zeros(count), np.ones(count), _damage, rng)
    return cycles


def growth_cycles(
    necks: Necks, stage: Stage, start_mm: Array, end_mm: Array, rng: np.random.Generator
) -> Array:
    cycles, short = _drawn(stage, rng), is_short(stage)
    if short.any():
        cycles[short] = _stepped(necks[short], start_mm[short], end_mm[short], _growth_mm, rng)
    return cycles
