"""A Plotly axis on paper: its range, its ticks and where a value falls."""

import html
import math
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Any

MOST_TICKS = 7
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MINUTES_PER_DAY = 1440
_LAST_DAY = date.max.toordinal()

Tick = tuple[float, str]


def label_text(label: Any) -> str:
    """Undoes `figures.plain`, and takes Plotly's line breaks as spaces."""
    return html.unescape(str(label).replace("<br>", " "))


def _days(value: Any) -> float:
    time = datetime.fromisoformat(str(value)).replace(tzinfo=None)
    return time.toordinal() + (time - datetime.combine(time, time.min.time())) / timedelta(days=1)


def _type_of(values: Sequence[Any]) -> str:
    if not values or not isinstance(values[0], str):
        return "linear"
    try:
        _days(values[0])
    except ValueError:
        return "category"
    return "date"


def _round_steps(low: float, high: float, least_step: float = 0) -> list[float]:
    rough = max((high - low) / MOST_TICKS, least_step)
    power = 10 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [count * step for count in range(first, last + 1)]


def number_label(value: float) -> str:
    """
    >>> [number_label(value) for value in (0, 0.1 + 0.2, 25000, 2.5e7, 1e-5)]
    ['0', '0.3', '25,000', '2.5×10⁷', '10⁻⁵']
    """
    if value == 0 or 1e-3 <= abs(value) < 1e6:
        return f"{value:,.10g}"
    mantissa, exponent = f"{value:.9e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if float(mantissa) == 1 else f"{float(mantissa):.10g}×{power}"


def _log_ticks(low: float, high: float) -> list[Tick]:
    if high - low < 1:
        values = _round_steps(10**low, 10**high)
    elif high - low < 2.5:
        decades = range(math.floor(low), math.ceil(high) + 1)
        values = [factor * 10.0**decade for decade in decades for factor in (1, 2, 5)]
    else:
        values = [10.0**decade for decade in _round_steps(low, high, 1)]
    return [(math.log10(value), number_label(value)) for value in values if value > 0]


def _clock_ticks(low: float, high: float) -> list[Tick]:
    start, end = low * _MINUTES_PER_DAY, high * _MINUTES_PER_DAY
    step = next(step for step in (1, 5, 15, 30, 60, 180, 360, 720) if end - start <= 6 * step)
    ticks = []
    for minutes in range(math.ceil(start / step) * step, math.floor(end) + 1, step):
        time = datetime.min + timedelta(days=-1, minutes=minutes)  # noqa: DTZ901
        ticks.append((minutes / _MINUTES_PER_DAY, f"{time.day} {time:%b %H:%M}"))
    return ticks


def _date_ticks(low: float, high: float) -> list[Tick]:
    first, last = (date.fromordinal(min(max(int(day), 1), _LAST_DAY)) for day in (low, high))
    if high - low > 4 * 365:
        years = [int(year) for year in _round_steps(first.year, last.year, 1)]
        return [(date(year, 1, 1).toordinal(), str(year)) for year in years]
    if high - low > 75:
        step = next(step for step in (1, 2, 3, 6, 12) if (high - low) / 30.4 / step <= MOST_TICKS)
        months = range(first.year * 12, last.year * 12 + 12, step)
        days = [date(month // 12, month % 12 + 1, 1) for month in months]
        return [(day.toordinal(), f"{day:%b %Y}") for day in days]
    if high - low < 3:
        return _clock_ticks(low, high)
    days = [date.fromordinal(int(day)) for day in _round_steps(low, high, 1)]
    return [(day.toordinal(), f"{day.day} {day:%b %Y}") for day in days]


class Scale:
    """Works in positions: the value itself, its log10, its day number or its category's index."""

    def __init__(self, axis: dict[str, Any], values: Sequence[Any]) -> None:
        values = [value for value in values if value is not None]
        self.axis = axis
        self.title = label_text(axis.get("title", {}).get("text", ""))
        self.type = axis.get("type") or _type_of(values)
        names = dict.fromkeys(values) if self.type == "category" else {}
        self.categories = {name: index for index, name in enumerate(names)}
        self.start, self.end = 0.0, 1.0

    def position(self, value: Any) -> float | None:
        """None for a gap, and for what a logarithmic axis cannot show."""
        if value is None:
            return None
        if self.type == "log":
            return math.log10(value) if value > 0 else None
        if self.type == "category":
            return self.categories[value]
        return _days(value) if self.type == "date" else float(value)

    def fit(self, positions: Sequence[float]) -> None:
        """Takes the axis's stated range, or else one that holds `positions`."""
        low, high = min(positions, default=0.0), max(positions, default=1.0)
        if self.axis.get("rangemode") == "tozero" and self.type == "linear":
            low, high = min(low, 0), max(high, 0)
        margin = 0.1 if self.type == "category" else 0.04 * (high - low)
        ends = [low and low - margin, high + margin]
        if self.axis.get("autorange") == "reversed":
            ends.reverse()
        # Plotly states a logarithmic range in decades already.
        for index, stated in enumerate(self.axis.get("range") or ()):
            if stated is not None:
                ends[index] = _days(stated) if self.type == "date" else stated
        self.start, self.end = ends
        if math.isclose(self.start, self.end, rel_tol=1e-12):
            margin = 0.05 * abs(self.start) if self.type == "linear" and self.start else 1
            self.start, self.end = self.start - margin, self.end + margin

    def widen(self, factor: float) -> None:
        extra = (self.end - self.start) * (factor - 1) / 2
        self.start, self.end = self.start - extra, self.end + extra

    def share(self, position: float) -> float:
        """0 at the start of the axis and 1 at its end."""
        return (position - self.start) / (self.end - self.start)

    def ticks(self) -> list[Tick]:
        low, high = sorted((self.start, self.end))
        ticks: list[Tick]
        if self.type == "category":
            ticks = [(index, label_text(name)) for name, index in self.categories.items()]
        elif self.type == "log":
            ticks = _log_ticks(low, high)
        elif self.type == "date":
            ticks = _date_ticks(low, high)
        elif self.axis.get("tickformat", "").endswith("%"):
            ticks = [(value, f"{100 * value:.10g}%") for value in _round_steps(low, high)]
        else:
            least_step = 1 if self.axis.get("tickformat", "").endswith("d") else 0
            ticks = [(value, number_label(value)) for value in _round_steps(low, high, least_step)]
        suffix = self.axis.get("ticksuffix", "")
        return [(at, text + suffix) for at, text in ticks if -1e-9 <= self.share(at) <= 1 + 1e-9]
