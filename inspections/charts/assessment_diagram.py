"""The failure assessment diagram, with a crack's point today and its path to the limit."""

from collections.abc import Sequence

import numpy as np

from inspections.charts import figures
from inspections.charts.figures import Figure
from lifecalc import Material
from lifecalc.assessment_line import allowed_kr, cutoff_lr

LINE_POINTS = 60
_STOPS_SHORT = {
    "depth": "the largest allowed depth",
    "size_limit": "your own size limit",
    "toughness_at_yield": "the yield basis's screening rule",
    "crack_opening": "the critical crack opening",
}


def assessment_diagram(
    lr: Sequence[float], kr: Sequence[float], material: Material, limit_reason: str
) -> Figure:
    """The first point is today's. A crack at or past its limit has no others."""
    cutoff = cutoff_lr(material)
    line_lr = np.linspace(0, cutoff, LINE_POINTS)
    line_kr = np.maximum(allowed_kr(line_lr), 0).round(5).tolist()
    traces = [
        figures.line("Assessment line", [*line_lr.tolist(), cutoff], [*line_kr, 0], figures.RED)
    ]
    description = "Assessment diagram at the peak load: a point inside the line is acceptable."
    if len(lr) > 1:
        limit = figures.markers("At the limit", lr[-1:], kr[-1:], figures.RED)
        limit["marker"] |= {"symbol": "diamond", "size": 11}
        traces += [figures.line("Path", lr, kr, figures.BLUE, "dash"), limit]
        if limit_reason in _STOPS_SHORT:
            description += f" The path ends before the line, at {_STOPS_SHORT[limit_reason]}."
    traces.append(figures.markers("As measured", lr[:1], kr[:1]))
    return figures.figure(
        description,
        traces,
        "Load ratio Lr",
        "Toughness ratio Kr",
        x_axis={"range": [0, 1.08 * max(cutoff, *lr)], "hoverformat": ".3~g"},
        y_axis={"range": [0, 1.08 * max(1, *kr)]},
    )
