"""The chart of a growth fit."""

from typing import Any

import numpy as np

from inspections.charts import figures
from inspections.charts.figures import BLUE, GREY, ORANGE, Figure
from inspections.models.growth_fits import GrowthFit
from lifecalc.opening_fit import opening_rate_mm


def growth_figure(growth_fit: GrowthFit) -> Figure:
    fit = growth_fit.fit
    lowest, highest = fit.scatter.delta_k_range
    delta_k = np.geomspace(lowest, highest, 60)
    mean_mm = fit.paris.mean.rate_mm(delta_k, np.zeros_like(delta_k))
    if fit.opening:
        mean_mm = opening_rate_mm(fit.opening.mean, delta_k)
    x, factor = delta_k.tolist(), fit.scatter.band_factor
    lower, upper = (mean_mm / factor).tolist(), (mean_mm * factor).tolist()

    def points(name: str, colour: str, symbol: str, used: bool) -> dict[str, Any]:
        pairs = [(p["delta_k_mpa_sqrt_m"], p["rate_mm_per_cycle"]) for p in growth_fit.points]
        shown = figures.thinned([pair for pair in pairs if (lowest <= pair[0] <= highest) == used])
        trace = figures.markers(name, [k for k, _ in shown], [rate for _, rate in shown], colour)
        trace["marker"] |= {"size": 5, "symbol": symbol}
        return trace

    traces = [
        figures.band("Mean ± 2 sd", x, lower, upper, BLUE),
        points("Points fitted", figures.INK, "circle", used=True),
        points("Outside the range", GREY, "circle-open", used=False),
        figures.line("Mean", x, mean_mm.tolist(), BLUE),
        figures.line("Mean + 2 sd", x, upper, ORANGE, "dash"),
    ]
    return figures.figure(
        "Growth rate against ΔK on logarithmic axes, with the fitted curve and its scatter band.",
        [trace for trace in traces if trace["x"]],
        "ΔK (MPa√m)",
        "da/dN (mm per cycle)",
        x_axis={"type": "log", "minorloglabels": "complete"},
        y_axis={"type": "log", "dtick": 1},
    )
