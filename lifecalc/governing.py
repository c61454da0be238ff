"""Which estimate governs, and what it means on the calendar."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from lifecalc.basics import require_not_negative, require_positive

DAYS_PER_YEAR = 365.25
# Leaves room for any time zone and horizon before the calendar itself ends.
LAST_DATE = date(9000, 1, 1)


@dataclass(frozen=True)
class GoverningLife:
    """Both fields are None if every estimate is unbounded."""

    cycles: float | None
    governed_by: str | None


@dataclass(frozen=True)
class Schedule:
    """`limit_date` is None if the life is unbounded or runs past the calendar."""

    limit_date: date | None
    next_inspection: date


def governing_life(estimates: Mapping[str, float | None]) -> GoverningLife:
    """The shortest of the named estimates; None stands for an unbounded one.

    >>> governing_life({"paris": 5000.0, "brown": 1200.0, "other": None})
    GoverningLife(cycles=1200.0, governed_by='brown')
    """
    require_not_negative(**estimates)
    bounded = {name: cycles for name, cycles in estimates.items() if cycles is not None}
    if not bounded:
        return GoverningLife(None, None)
    name = min(bounded, key=bounded.__getitem__)
    return GoverningLife(bounded[name], name)


def date_after(start: date, cycles: float | None, cycles_per_year: float) -> date | None:
    """The day on which `cycles` more have run, rounded down; None if that is never."""
    require_positive(cycles_per_year=cycles_per_year)
    if cycles is None:
        return None
    days = cycles / cycles_per_year * DAYS_PER_YEAR
    return start + timedelta(days=int(days)) if days < (LAST_DATE - start).days else None


def schedule(
    last_reading: date,
    remaining_cycles: float | None,
    cycles_per_year: float,
    longest_interval_days: int,
) -> Schedule:
    """The next inspection is halfway to the limit, and no later than the longest interval."""
    limit_date = date_after(last_reading, remaining_cycles, cycles_per_year)
    interval_days = longest_interval_days
    if limit_date is not None:
        interval_days = min(interval_days, (limit_date - last_reading).days // 2)
    return Schedule(limit_date, last_reading + timedelta(days=interval_days))
