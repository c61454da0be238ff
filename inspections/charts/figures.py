"""Plotly figures as plain JSON, in one style. Pages and reports draw the same figures."""

import html
from collections.abc import Sequence
from typing import Any, TypeVar

Figure = dict[str, Any]
Trace = dict[str, Any]
_Point = TypeVar("_Point")

# Told apart also by people who confuse red and green; lines differ in dash as well.
INK, BLUE, ORANGE, GREEN, PURPLE, RED, GREY = (
    "#1b2530",
    "#0b62a8",
    "#b45f06",
    "#0a7d5c",
    "#7a4ba0",
    "#b3261e",
    "#6b7682",
)
SERIES_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, RED, GREY)
MOST_POINTS = 2000


def plain(text: str) -> str:
    """Plotly reads tags and templates in labels. Pass every user's text through here."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def thinned(points: Sequence[_Point], most: int = MOST_POINTS) -> Sequence[_Point]:
    """Evenly spaced points, with the last one kept."""
    if len(points) <= most:
        return points
    return [points[index * (len(points) - 1) // (most - 1)] for index in range(most)]


def line(name: str, x: Sequence[Any], y: Sequence[Any], colour: str, dash: str = "solid") -> Trace:
    style = {"color": colour, "dash": dash, "width": 2}
    return {"type": "scatter", "mode": "lines", "name": name, "x": [*x], "y": [*y], "line": style}


def markers(name: str, x: Sequence[Any], y: Sequence[Any], colour: str = INK) -> Trace:
    style = {"color": colour, "size": 8}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": [*x],
        "y": [*y],
        "marker": style,
    }


def band(
    name: str, x: Sequence[Any], lower: Sequence[float], upper: Sequence[float], colour: str
) -> Trace:
    red, green, blue = bytes.fromhex(colour[1:])
    return {
        **line(name, [*x, *reversed(x)], [*lower, *reversed(upper)], colour),
        "line": {"width": 0},
        "fill": "toself",
        "fillcolor": f"rgba({red},{green},{blue},0.15)",
        "hoverinfo": "skip",
    }


def figure(
    description: str,
    traces: Sequence[Trace],
    x_title: str,
    y_title: str,
    x_axis: dict[str, Any] | None = None,
    y_axis: dict[str, Any] | None = None,
    **layout: Any,
) -> Figure:
    """`description` is the chart's caption, and what a screen reader says."""
    grid = {
        "gridcolor": "#e4e8ec",
        "zeroline": False,
        "automargin": True,
        "exponentformat": "power",
    }
    return {
        "description": description,
        "data": [*traces],
        "layout": {
            "xaxis": {"title": {"text": x_title}, **grid, **(x_axis or {})},
            "yaxis": {"title": {"text": y_title}, "hoverformat": ".3~g", **grid, **(y_axis or {})},
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "margin": {"l": 50, "r": 15, "t": 15, "b": 45},
            "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
            **layout,
        },
    }
