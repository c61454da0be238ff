"""Flat views of a fatigue surface. A dotted curve is extrapolated."""

import math
from collections.abc import Sequence

import numpy as np

from inspections.charts import figures
from inspections.charts.figures import GREY, INK, ORANGE, RED, SERIES_COLOURS, Figure, Trace
from inspections.models.fatigue_surfaces import FatigueSurface
from lifecalc.basics import Array
from lifecalc.fatigue_surface.endurance import tested_cycles, within_tests
from lifecalc.fatigue_surface.surface import FatiguePoint

CURVE_POINTS = 61
MOST_CURVES = 5
AMPLITUDE_TITLE = "Stress amplitude (MPa)"
RUNOUT_MARKER = {"symbol": "triangle-right-open", "size": 10}
_CYCLES_AXIS = {"type": "log", "dtick": 1}


def _curve(name: str, x: Array, y: Array, tested: Sequence[bool], colour: str) -> list[Trace]:
    """A dotted line all along, drawn over in full where the tests support it."""
    whole = [value if value > 0 else None for value in y.tolist()]
    supported = [value if inside else None for value, inside in zip(whole, tested, strict=True)]
    dotted = figures.line(name, x.tolist(), whole, colour, "dot")
    return [
        {**dotted, "legendgroup": name, "showlegend": False},
        {**figures.line(name, x.tolist(), supported, colour), "legendgroup": name},
    ]


def _markers(points: Sequence[FatiguePoint], y: Sequence[float], colour: str) -> list[Trace]:
    traces = []
    for name, runout in (("Failures", False), ("Run-outs", True)):
        own = [(p.cycles, value) for p, value in zip(points, y, strict=True) if p.runout == runout]
        if own:
            traces.append(figures.markers(name, [n for n, _ in own], [v for _, v in own], colour))
            traces[-1]["marker"] |= RUNOUT_MARKER if runout else {"size": 6}
    return traces


def slices_figure(surface: FatigueSurface) -> Figure:
    fit = surface.fit
    levels = sorted({point.factor for point in fit.points})
    traces = []
    if len(levels) > MOST_CURVES:
        levels = np.linspace(levels[0], levels[-1], MOST_CURVES).tolist()
        others = [point for point in fit.points if point.factor not in levels]
        traces += _markers(others, [point.stress_amplitude_mpa for point in others], GREY)
    cycles = np.geomspace(*fit.declared.cycles_range, CURVE_POINTS)
    for level, colour in zip(levels, SERIES_COLOURS, strict=False):
        name, span = f"x = {level:.4g}", tested_cycles(fit, level)
        tested = [within_tests(span, count) for count in cycles]
        traces += _curve(name, cycles, fit.surface.amplitude_mpa(cycles, level), tested, colour)
        own = [point for point in fit.points if point.factor == level]
        for trace in _markers(own, [point.stress_amplitude_mpa for point in own], colour):
            traces.append({**trace, "legendgroup": name, "showlegend": False})
    return figures.figure(
        "S-N curves at several values of the factor. Dots are failures, triangles are run-outs, "
        "and a dotted curve is extrapolated.",
        traces,
        "Cycles",
        AMPLITUDE_TITLE,
        x_axis=_CYCLES_AXIS,
    )


def endurance_figure(surface: FatigueSurface) -> Figure:
    fit = surface.fit
    fewest, most = fit.declared.cycles_range
    powers = range(math.ceil(math.log10(fewest)), math.floor(math.log10(most)) + 1)
    others = {10.0**power for power in powers} if len(powers) > 1 else {fewest, most}
    bases = [surface.base_cycles, *sorted(others - {surface.base_cycles}, reverse=True)]
    factors = np.linspace(*fit.declared.factor_range, CURVE_POINTS)
    spans = [tested_cycles(fit, factor) for factor in factors]
    traces = []
    for base, colour in zip(bases[:MOST_CURVES], SERIES_COLOURS, strict=False):
        name = f"N = {base:.3g}".replace("e+0", "e").replace("e+", "e")
        name += " (test base)" if base == surface.base_cycles else ""
        tested = [within_tests(span, base) for span in spans]
        traces += _curve(name, factors, fit.surface.amplitude_mpa(base, factors), tested, colour)
    description = "The endurance limit against the factor for several test bases. "
    description += "A dotted curve is extrapolated."
    if not fit.checks.falls_with_cycles.passed:
        description += " Where a longer base lies above a shorter one, use the lower curve."
    if not fit.identifiable:
        description += " The data do not determine the shape between the tested levels."
    x_title = figures.plain(f"x: {surface.factor_name}")
    return figures.figure(description, traces, x_title, "Endurance limit (MPa)")


def residuals_figure(surface: FatigueSurface) -> Figure:
    fit = surface.fit
    percents = [
        100 * residual_mpa / point.stress_amplitude_mpa
        for point, residual_mpa in zip(fit.points, fit.residuals_mpa, strict=True)
    ]
    ends = [extreme(point.cycles for point in fit.points) for extreme in (min, max)]
    allowed = fit.max_error_percent
    limits = [allowed, allowed, None, -allowed, -allowed]
    return figures.figure(
        "Measured minus fitted amplitude, as a share of the measured one. A run-out below zero "
        "agrees with the surface, since that specimen did not break.",
        [
            figures.line("Allowed mean error", [*ends, None, *ends], limits, GREY, "dash"),
            *_markers(fit.points, percents, INK),
        ],
        "Cycles",
        "Residual (%)",
        x_axis=_CYCLES_AXIS,
        y_axis={"zeroline": True},
    )


def adequacy_figure(surface: FatigueSurface) -> Figure:
    fit = surface.fit
    (fewest, most), (lowest, highest) = fit.declared.cycles_range, fit.declared.factor_range
    frame = [fewest, most, most, fewest, fewest], [lowest, lowest, highest, highest, lowest]
    traces = [figures.line("Declared range", *frame, GREY)]
    for name, check, colour, dash in (
        ("Does not fall with cycles", fit.checks.falls_with_cycles, RED, "solid"),
        ("Wrong way in the factor", fit.checks.monotonic_in_factor, ORANGE, "dash"),
    ):
        if check.region:
            cycles, factors = zip(*check.region, check.region[0], strict=True)
            outline = figures.line(name, cycles, factors, colour, dash)
            traces.append({**outline, "fill": "toself", "fillcolor": f"{colour}33"})
    return figures.figure(
        "The tests within the declared range. Shading shows where a slope has the wrong sign.",
        [*traces, *_markers(fit.points, [point.factor for point in fit.points], INK)],
        "Cycles",
        figures.plain(f"x: {surface.factor_name}"),
        x_axis=_CYCLES_AXIS,
    )
