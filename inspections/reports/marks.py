"""Plotly's scatter and bar traces as strokes and fills."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

from reportlab.lib.colors import Color, toColor
from reportlab.pdfgen.canvas import Canvas

from inspections.charts.figures import BLUE, Trace
from inspections.reports.scales import Scale

Point = tuple[float, float]
# A bar's two sides, from its place, as shares of the distance between places.
Slot = tuple[float, float]
POINTS_PER_PIXEL = 0.6
_DASHES = {"dot": [1, 2.5], "dash": [5, 3], "longdash": [9, 3], "dashdot": [5, 2, 1, 2]}
_CORNERS: dict[str, list[Point]] = {
    "diamond": [(0, 1.3), (1.3, 0), (0, -1.3), (-1.3, 0)],
    "square": [(1, 1), (1, -1), (-1, -1), (-1, 1)],
}


@dataclass(frozen=True)
class Marks:
    """A trace in its scales' positions. `runs` are its unbroken lines, or its bars' outlines."""

    trace: Trace
    runs: list[list[Point]]
    error_bars: list[list[Point]]


def marks_of(trace: Trace, x: Scale, y: Scale, slot: Slot) -> Marks:
    if trace["type"] == "bar":
        return Marks(trace, _bars(trace, x, y, slot), [])
    if trace["type"] != "scatter":
        raise ValueError(f"A report cannot draw a trace of type {trace['type']}.")
    points: list[Any] = [
        (x.position(across), y.position(up))
        for across, up in zip(trace["x"], trace["y"], strict=True)
    ]
    runs = [[*run] for gap, run in groupby(points, lambda point: None in point) if not gap]
    if trace.get("line", {}).get("shape") == "hv":
        runs = [
            [run[0], *(corner for a, b in pairwise(run) for corner in ((b[0], a[1]), b))]
            for run in runs
        ]
    errors = trace.get("error_y", {}).get("array", ())
    error_bars: list[Any] = [
        [(point[0], y.position(up - error)), (point[0], y.position(up + error))]
        for point, up, error in zip(points, trace["y"], errors, strict=False)
        if error and None not in point and y.position(up - error) is not None
    ]
    return Marks(trace, runs, error_bars)


def slot_of(trace: Trace, traces: Sequence[Trace], layout: dict[str, Any]) -> Slot:
    """Several bar traces stand side by side."""
    bars = [id(other) for other in traces if other["type"] == "bar"]
    if id(trace) not in bars:
        return 0, 0
    if layout.get("barmode", "group") != "group":
        raise ValueError(f"A report cannot draw bars in the mode {layout['barmode']}.")
    filled = 1 - layout.get("bargap", 0.2)
    start = filled * (bars.index(id(trace)) / len(bars) - 0.5)
    return start, start + filled / len(bars)


def _each(value: Any, count: int) -> list[Any]:
    return value if isinstance(value, list) else [value] * count


def _bars(trace: Trace, x: Scale, y: Scale, slot: Slot) -> list[list[Point]]:
    lying = trace.get("orientation") == "h"
    along, upward = (y, x) if lying else (x, y)
    places: list[Any] = [along.position(value) for value in trace["y" if lying else "x"]]
    gap = min((b - a for a, b in pairwise(sorted(set(places)))), default=1)
    bases = _each(trace.get("base", 0), len(places))
    bars = []
    for place, base, size in zip(places, bases, trace["x" if lying else "y"], strict=True):
        foot, top = upward.position(base) or 0, upward.position(base + (size or 0)) or 0
        left, right = place + slot[0] * gap, place + slot[1] * gap
        corners = [(left, foot), (left, top), (right, top), (right, foot)]
        bars.append([(b, a) for a, b in corners] if lying else corners)
    return bars


def clipped(points: Sequence[Point], low: float, high: float) -> list[Point]:
    """The path, led along the edge of a square wherever it leaves it.

    A forecast may end miles off the page, and PDF viewers drop or stall on such lines.

    >>> clipped([(0, 0), (20, 10)], -10, 10)
    [(0, 0), (10.0, 5.0), (10, 10)]
    """
    path = [*points]
    for axis in (0, 1):
        for edge, sign in ((low, -1), (high, 1)):
            kept: list[Point] = []
            for before, point in zip([*path[:1], *path], path, strict=False):
                outside = sign * (point[axis] - edge) > 0
                if outside != (sign * (before[axis] - edge) > 0):
                    share = (edge - before[axis]) / (point[axis] - before[axis])
                    across, up = (a + share * (b - a) for a, b in zip(before, point, strict=True))
                    kept.append((across, up))
                on_edge = (point[0], edge) if axis else (edge, point[1])
                kept.append(on_edge if outside else point)
            path = kept
    return path


def _path(canvas: Canvas, points: Sequence[Point], stroke: bool, fill: bool) -> None:
    path = canvas.beginPath()
    path.moveTo(*points[0])
    for point in points[1:]:
        path.lineTo(*point)
    if fill:
        path.close()
    canvas.drawPath(path, stroke=stroke, fill=fill)


def _colour(name: str, opacity: float = 1) -> Color:
    colour = toColor(name)
    return colour.clone(alpha=colour.alpha * opacity)


def paint(canvas: Canvas, marks: Marks, floor: float) -> None:
    """Draws marks whose points are on the page; `floor` is the height of zero."""
    trace, opacity = marks.trace, marks.trace.get("opacity", 1)
    line, marker = trace.get("line", {}), trace.get("marker", {})
    canvas.saveState()
    if trace["type"] == "bar":
        colours = _each(marker.get("color", BLUE), len(marks.runs))
        for bar, colour in zip(marks.runs, colours, strict=False):
            canvas.setFillColor(_colour(colour, opacity))
            _path(canvas, bar, stroke=False, fill=True)
        canvas.restoreState()
        return
    colour = line.get("color") or marker.get("color", BLUE)
    mode = trace.get("mode", "lines")
    canvas.setStrokeColor(_colour(colour, opacity))
    canvas.setLineWidth(0.5)
    for bar in marks.error_bars:
        _path(canvas, bar, stroke=True, fill=False)
    for run in marks.runs:
        if fill := trace.get("fill"):
            feet = [(run[-1][0], floor), (run[0][0], floor)] if fill == "tozeroy" else []
            canvas.setFillColor(_colour(trace.get("fillcolor") or _colour(colour, 0.5), opacity))
            _path(canvas, [*run, *feet], stroke=False, fill=True)
        if "lines" in mode and line.get("width", 2):
            canvas.setLineWidth(POINTS_PER_PIXEL * line.get("width", 2))
            canvas.setDash(_DASHES.get(line.get("dash"), []))
            _path(canvas, run, stroke=True, fill=False)
        if "markers" in mode:
            _markers(canvas, run, marker, _colour(marker.get("color", colour), opacity))
    canvas.restoreState()


def _markers(canvas: Canvas, points: Sequence[Point], marker: Trace, colour: Color) -> None:
    radius = POINTS_PER_PIXEL * marker.get("size", 6) / 2
    symbol = marker.get("symbol", "circle")
    hollow, corners = symbol.endswith("-open"), _CORNERS.get(symbol.removesuffix("-open"))
    canvas.setDash([])
    canvas.setLineWidth(0.8)
    canvas.setStrokeColor(colour)
    canvas.setFillColor(_colour("white") if hollow else colour)
    for x, y in points:
        if corners:
            outline = [(x + radius * right, y + radius * up) for right, up in corners]
            _path(canvas, outline, stroke=hollow, fill=True)
        else:
            canvas.circle(x, y, radius, stroke=hollow, fill=True)
