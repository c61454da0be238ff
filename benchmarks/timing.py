"""What the benchmarks of the running application share."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np


def seconds(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def summary(times_s: Sequence[float]) -> str:
    median, p95, most = 1000 * np.percentile(times_s, [50, 95, 100])
    return f"median {median:.0f} ms, p95 {p95:.0f} ms, most {most:.0f} ms (n = {len(times_s)})"


def reading_to_result_s(app: Any, crack: int, length_mm: float, age_days: float = 0) -> float:
    """From sending a reading until `life/` is current with it."""
    started = time.perf_counter()
    app.add_reading(crack, length_mm, age_days)
    life = app.settled_life(crack, every_s=0.01)
    elapsed_s = time.perf_counter() - started
    if (life["state"], life["size_mm"]) != ("current", length_mm):
        raise RuntimeError(f"The result does not hold the reading: {life}")
    return elapsed_s
