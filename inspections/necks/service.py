"""A neck crack's readings on the axis of cycles since new."""

from dataclasses import dataclass, replace
from datetime import date

from inspections.assessing.case import Case
from inspections.numbers import significant
from lifecalc import Notice, Reading
from lifecalc.governing import DAYS_PER_YEAR

LOAD_CHANGED = Notice(
    "load_has_changed",
    "The vessel has run under another load, so its age says nothing of its material. The life is "
    "the shortest that any index from −4 to 4 gives from the measured size. If the load table was "
    "only corrected, clear that mark on the vessel.",
)


@dataclass(frozen=True)
class Service:
    """Unless `since_new`, the readings count from the first of them."""

    readings: list[Reading]
    since_new: bool
    load_has_changed: bool
    notices: tuple[Notice, ...] = ()

    @property
    def can_calibrate(self) -> bool:
        return self.since_new and not self.load_has_changed

    def explained(self, notices: tuple[Notice, ...]) -> list[Notice]:
        """The mechanics' notices, with the real reason for not calibrating."""
        return [
            LOAD_CHANGED if self.load_has_changed and notice.code == "no_cycle_count" else notice
            for notice in (*notices, *self.notices)
        ]


def service_of(case: Case) -> Service:
    """Counters are cycles since new. Failing any, the commissioning date gives them."""
    vessel, readings = case.inputs["vessel"], case.readings
    offsets = [
        row["cycles"] - reading.cycles
        for row, reading in zip(case.inputs["readings"], readings, strict=True)
        if row["cycles"] is not None
    ]
    notices: tuple[Notice, ...] = ()
    if offsets:
        offset = offsets[-1]
    elif vessel["commissioned_on"]:
        days = (case.times[0].date() - date.fromisoformat(vessel["commissioned_on"])).days
        offset = days / DAYS_PER_YEAR * case.cycles_per_year
        message = (
            f"The {significant(max(offset + readings[-1].cycles, 0))} cycles since new are derived "
            "from the commissioning date and the cycles per year."
        )
        notices = (Notice("cycles_from_commissioning", message),)
    else:
        return Service(readings, False, vessel["load_has_changed"])
    readings = [replace(reading, cycles=max(reading.cycles + offset, 0.0)) for reading in readings]
    return Service(readings, True, vessel["load_has_changed"], notices)
