"""A ten-million-sample study on one worker and on two, and readings recorded while it runs.

    python -m benchmarks.neck_workers [embedded|postgres]

Needs two idle cores. Times are by the wall clock. Exits with 1 if a target is missed.
"""

import statistics
import sys
import time
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from benchmarks.neck_lives import report
from tests.support.check_vessel import CHECK_VESSEL
from tests.support.running import App, running_app
from tests.support.services import wait_until

SAMPLES = 10_000_000
READINGS = 20


@dataclass(frozen=True)
class Outcome:
    seconds: float
    result: dict[str, Any]
    reading_waits_s: list[float]


def _ended(app: App, run: dict[str, Any]) -> dict[str, Any] | None:
    run = app.get(f"simulations/{run['id']}/")
    return None if run["state"] in ("queued", "running") else run


def _study(app: App, vessel: int, samples: int) -> dict[str, Any]:
    run = app.post("simulations/", {"vessel": vessel, "samples": samples, "seed": 1})
    return wait_until(lambda: _ended(app, run), "the study", timeout_s=900, every_s=0.5)


def _reading_waits_s(app: App, vessel: int) -> list[float]:
    """From posting a neck crack's reading to its current life, with every long worker busy."""
    crack = app.post("cracks/", {"vessel": vessel, "tag": "N-1", "kind": "neck"})["id"]
    app.settled_life(crack)
    for _ in range(3):
        run = app.post("simulations/", {"vessel": vessel, "samples": SAMPLES})
    waits_s = []
    for number in range(READINGS):
        started = time.perf_counter()
        cycles, size_mm = 1_400_000 + 5000 * number, 1.15 + 0.04 * number
        app.add_reading(crack, size_mm, 20 * (READINGS - number), cycles=cycles, sizing_sd_mm=0.1)
        if app.settled_life(crack, every_s=0.02)["state"] != "current":
            raise SystemExit("The crack's assessment failed.")
        waits_s.append(time.perf_counter() - started)
    if _ended(app, run):
        raise SystemExit("The studies ended before the readings did.")
    return waits_s


def measure(setup: str, workers: int) -> Outcome:
    with running_app(setup, env={"FLAWTRACK_LONG_WORKERS": str(workers)}) as app:
        place = {
            "site": app.post("sites/", {"name": "Benchmark"})["id"],
            "material": app.get("materials/", code="steel-3")["results"][0]["id"],
        }
        scatter = {"bore_sd_mm": 0.5, "wall_sd_mm": 0.3, "neck_sd_mm": 0.3}
        vessel = app.post("vessels/", {"tag": "V-1", **place, **CHECK_VESSEL, **scatter})["id"]
        _study(app, vessel, 1_000_000)  # So that every worker is up and has done its imports.
        run = _study(app, vessel, SAMPLES)
        if run["state"] != "done":
            raise SystemExit(f"The study failed: {run['error']}")
        began, ended = (datetime.fromisoformat(run[key]) for key in ("created_at", "finished_at"))
        return Outcome(
            (ended - began).total_seconds(), run["result"], _reading_waits_s(app, vessel)
        )


def main() -> int:
    setup = sys.argv[1] if len(sys.argv) > 1 else "embedded"
    one, two = measure(setup, 1), measure(setup, 2)
    gain, waits_s = one.seconds / two.seconds, two.reading_waits_s
    met = [
        report(
            f"ten million samples ({setup}): {one.seconds:.1f} s on one worker, "
            f"{two.seconds:.1f} s on two, {gain:.2f} times (target 1.6)",
            gain >= 1.6,
        ),
        report("the result is the same to the last digit", one.result == two.result),
        report(
            f"a neck reading's result with both workers busy: median "
            f"{statistics.median(waits_s):.2f} s, slowest of {READINGS} {max(waits_s):.2f} s "
            "(target 1)",
            max(waits_s) < 1,
        ),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
