"""What the calibrated forecast has to say about its own footing."""

import math

import numpy as np

from lifecalc.basics import Notice
from lifecalc.calibrated.group import GroupCurve
from lifecalc.calibrated.history import History
from lifecalc.calibrated.posterior import Draws
from lifecalc.calibrated.result import BandPoint

FEW_SIBLINGS = 5
NOTABLE_ERROR_FACTOR = 2.0
NOTABLE_SHARE_BEYOND = 0.3
UNLIKE_SHARE = 0.2
UNLIKELY = 0.03

UNLOADED_GROWTH = Notice(
    "growth_without_load",
    "The crack grows although no load range is recorded. The calibrated forecast carries that "
    "growth on. Look for unrecorded cycles, vibration or corrosion.",
)
LIMIT_WITHIN_ERROR = Notice(
    "limit_within_sizing_error",
    "The latest size is below the limit, but by so little against its sizing error that the "
    "crack may be there already. A more precise reading would settle it.",
)


def history_notices(history: History) -> tuple[Notice, ...]:
    notices = []
    if history.discounted_mm:
        sizes = ", ".join(f"{size_mm:.3g}" for size_mm in history.discounted_mm[:5])
        message = (
            f"The calibrated forecast gives no weight to {sizes} mm, which the other readings "
            "contradict. Check the record, and correct or void it."
        )
        notices.append(Notice("reading_discounted", message))
    if history.error_factor >= NOTABLE_ERROR_FACTOR:
        message = (
            "The readings fall by more than their sizing error allows, so the calibrated "
            f"forecast takes that error as {history.error_factor:.1f} times larger."
        )
        notices.append(Notice("sizing_error_raised", message))
    if len(history.cycles) > 1 and not history.shows_growth:
        message = (
            "Any growth so far is within the sizing error. The calibrated forecast allows for "
            "growth that the error could hide; a later or more precise reading will sharpen it."
        )
        notices.append(Notice("growth_within_sizing_error", message))
    return tuple(notices)


def posterior_notices(
    draws: Draws, curve: GroupCurve | None, band: tuple[BandPoint, ...]
) -> tuple[Notice, ...]:
    notices = []
    changed = draws.course_shares["steady"] < UNLIKELY
    if changed and draws.changes.mean() > 0:
        message = (
            "The crack has sped up by more than its size explains. The calibrated forecast "
            "follows the recent rate. Look for a change in load or environment."
        )
        notices.append(Notice("growth_sped_up", message))
    elif changed:
        message = "The crack has slowed down. The calibrated forecast does not count on it lasting."
        notices.append(Notice("growth_slowed", message))
    if curve is None:
        return tuple(notices)
    if curve.count < FEW_SIBLINGS:
        message = (
            f"The prior rests on only {curve.count} other "
            f"{'crack' if curve.count == 1 else 'cracks'}, so the calibrated bounds stay wide."
        )
        notices.append(Notice("few_siblings", message))
    if draws.source_shares["siblings"] < UNLIKE_SHARE:
        message = (
            "This crack does not grow like its siblings, so the calibrated forecast leans on "
            "its own readings and its bounds are wider."
        )
        notices.append(Notice("unlike_siblings", message))
    reached_mm = math.exp(curve.reached_log_sizes[1])
    limit_mm, life = band[-1].size_mm, band[-1].median_cycles
    within = np.interp(reached_mm, [p.size_mm for p in band], [p.median_cycles for p in band], 0)
    if life - within > NOTABLE_SHARE_BEYOND * life:
        message = (
            f"Few siblings were followed past {reached_mm:.3g} mm, short of the limit of "
            f"{limit_mm:.3g} mm. The calibrated bounds widen beyond that size."
        )
        notices.append(Notice("beyond_siblings", message))
    return tuple(notices)
