from datetime import date, timedelta

from inspections.charts import figures
from inspections.planning.chance import chance_on
from inspections.planning.outlook import Distribution, Outlook

POINTS = 120
SHORTEST_AXIS_DAYS = 30


def chance_figure(
    outlook: Outlook, distribution: Distribution, chosen: date, limit_date: date | None
) -> figures.Figure:
    today = outlook.today
    chosen_days = (chosen - today).days
    limit_days = (limit_date - today).days if limit_date else 0
    # A limit date that is very far off would squeeze the chosen day against the axis.
    span_days = max(1.25 * chosen_days, min(2.5 * limit_days, 10 * chosen_days), SHORTEST_AXIS_DAYS)
    offsets = {round(span_days * point / POINTS) for point in range(POINTS + 1)} | {chosen_days}
    days = [today + timedelta(days=offset) for offset in sorted(offsets)]
    percents = {day: round(100 * chance_on(outlook, distribution, day), 2) for day in days}
    traces = [
        figures.line("Chance", [*map(str, days)], [*percents.values()], figures.BLUE),
        figures.markers("Chosen day", [str(chosen)], [percents[chosen]]),
    ]
    if limit_date and today <= limit_date <= days[-1]:
        traces.append(
            figures.line("Limit date", [str(limit_date)] * 2, [0, 100], figures.RED, "dash")
        )
    return figures.figure(
        "The chance of having reached the limit by each date, under the present load",
        traces,
        "Date",
        "Chance (%)",
        y_axis={"range": [-3, 103]},
    )
