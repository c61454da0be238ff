"""What the benchmarks of the running application share."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from tests.support.services import wait_until


def seconds(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def summary(times_s: Sequence[float]) -> str:
    median, p95, most = 1000 * np.percentile(times_s, [50, 95, 100])
    return f"median {median:.0f} ms, p95 {p95:.0f} ms, most {most:.0f} ms (n = {len(times_s)})"


def reading_to_result_s(app: Any, crack: int, length_mm: float, age_days: float = 0) -> float:
    """From sending a reading of a new length until `life/` has a result that holds it."""
    started = time.perf_counter()
    app.add_reading(crack, length_mm, age_days)
    life = f"cracks/{crack}/life/"
    wait_until(lambda: app.get(life)["size_mm"] == length_mm, "the result", every_s=0.01)
    return time.perf_counter() - started
