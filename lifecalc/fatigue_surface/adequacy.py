"""Whether a surface has a physical shape over its whole declared range.

Both slopes are linear in (lg N, x), so the region where one has the wrong sign is a rectangle
cut by a line. It is found exactly; no grid can step over it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lifecalc.fatigue_surface.surface import DIRECTIONS, DeclaredRange, FatigueSurface

Corner = tuple[float, float]
# A change over the whole range below this share of the amplitude is rounding noise.
_FLAT = 1e-9


@dataclass(frozen=True)
class Check:
    """`where` describes a failure; `region` lists its corners as (cycles, factor)."""

    passed: bool
    where: str | None = None
    region: tuple[Corner, ...] = ()


@dataclass(frozen=True)
class Adequacy:
    falls_with_cycles: Check
    monotonic_in_factor: Check
    flattens_with_factor: Check


def _corners(declared: DeclaredRange) -> list[Corner]:
    fewest, most = (math.log10(cycles) for cycles in declared.cycles_range)
    lowest, highest = declared.factor_range
    return [(fewest, lowest), (most, lowest), (most, highest), (fewest, highest)]


def _failed(where: str, region: list[Corner]) -> Check:
    return Check(False, where, tuple((10**lg_n, x) for lg_n, x in region))


def _cut(start: Corner, end: Corner, before: float, after: float) -> Corner:
    share = before / (before - after)
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


def _edge_in_words(start: Corner, end: Corner, before: float, after: float) -> str:
    moving = 1 if start[0] == end[0] else 0
    names = ("lg N", "x")
    fixed = f"at {names[1 - moving]} = {start[1 - moving]:.4g}"
    if min(before, after) > 0:
        return f"{fixed} for every {names[moving]}"
    boundary = _cut(start, end, before, after)[moving]
    side = ">" if (after - before) * (end[moving] - start[moving]) > 0 else "<"
    return f"{fixed} for {names[moving]} {side} {round(boundary, 2 if abs(boundary) >= 1 else 6):g}"


def _check_slope(
    fault: Callable[[float, float], float], noise: float, corners: list[Corner], behaviour: str
) -> Check:
    """`fault` is linear, and positive where the surface misbehaves."""
    faults = [value if abs(value := fault(*corner)) > noise else 0.0 for corner in corners]
    if not any(faults):
        return _failed("The amplitude does not change with it anywhere in the range.", corners)
    if max(faults) <= 0:
        return Check(True)
    if min(faults) > 0:
        return _failed(f"The amplitude {behaviour} over the whole range.", corners)
    region, places = [], []
    for index in range(4):
        following = (index + 1) % 4
        edge = corners[index], corners[following], faults[index], faults[following]
        if faults[index] >= 0:
            region.append(corners[index])
        if faults[index] * faults[following] < 0:
            region.append(_cut(*edge))
        if max(faults[index], faults[following]) > 0:
            places.append((index % 2 == 0, _edge_in_words(*edge)))
    return _failed(f"The amplitude {behaviour} {'; '.join(p for _, p in sorted(places))}.", region)


def check_adequacy(surface: FatigueSurface, declared: DeclaredRange) -> Adequacy:
    """σa must fall with N, move with x in the declared direction, and flatten as x grows."""
    _, b2, b3, b4, b5, b6 = surface.coefficients
    sign = DIRECTIONS[declared.factor_direction]
    corners = _corners(declared)
    decades, width = corners[2][0] - corners[0][0], corners[2][1] - corners[0][1]
    noise_mpa = _FLAT * float(
        np.abs([surface.amplitude_mpa(10**lg_n, x) for lg_n, x in corners]).max()
    )
    curvature_mpa = sign * b5 * width**2
    if curvature_mpa < -noise_mpa:
        flattens = Check(True)
    elif curvature_mpa > noise_mpa:
        where = "The surface bends the other way over the whole range: it steepens as x grows."
        flattens = _failed(where, corners)
    else:
        flattens = _failed("The surface is straight in x, so it never levels off.", corners)
    return Adequacy(
        falls_with_cycles=_check_slope(
            lambda lg_n, x: (b2 + b4 * x + 2 * b6 * lg_n) * decades,
            noise_mpa,
            corners,
            "rises with N",
        ),
        monotonic_in_factor=_check_slope(
            lambda lg_n, x: -sign * (b3 + b4 * lg_n + 2 * b5 * x) * width,
            noise_mpa,
            corners,
            "falls with x" if sign > 0 else "rises with x",
        ),
        flattens_with_factor=flattens,
    )
