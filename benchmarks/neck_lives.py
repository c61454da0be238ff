"""Speed, error and memory of the vessel-neck Monte Carlo, and its speed beside damocles.

    pip install -r benchmarks/requirements.txt
    python -m benchmarks.neck_lives

Times are CPU seconds, the best of three. Exits with 1 if a target is missed.
"""

import math
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from lifecalc import Reading
from lifecalc.basics import Array
from lifecalc.neck import Fatigue, LoadLevel, Run, Scatter, Vessel, residual_life, simulate
from lifecalc.neck.necks import Necks
from lifecalc.neck.sampling import CHUNK_SAMPLES, draw_chunk
from lifecalc.neck.stages import growth

T = TypeVar("T")

VESSEL = Vessel(
    bore_mm=200,
    wall_mm=25,
    neck_mm=30,
    bore_sd_mm=0.5,
    wall_sd_mm=0.3,
    neck_sd_mm=0.3,
    stress_concentration=2.5,
    mean_stress_sensitivity=0.1,
    crack_safety_factor=1.5,
    load=(LoadLevel(28, 0.3), LoadLevel(32, 0.5), LoadLevel(36, 0.2)),
    fatigue=Fatigue(
        endurance_limit_mpa=Scatter(60, 4),
        knee_cycles=Scatter(2e6, 2e5),
        sn_slope=Scatter(6, 0.3),
        threshold_mpa_sqrt_m=Scatter(6, 0.4),
        toughness_mpa_sqrt_m=Scatter(90, 5),
        forman_c_mm=Scatter(2e-6, 2e-7),
        forman_n=Scatter(2.5, 0.02),
    ),
)
PARIS_C_MM, PARIS_N = 1.65e-8, 3.0
PEER_SAMPLES = 50_000
CHECKED_SAMPLES = 200


def timed(work: Callable[[], T]) -> tuple[float, T]:
    seconds = math.inf
    for _ in range(3):
        started = time.process_time()
        result = work()
        seconds = min(seconds, time.process_time() - started)
    return seconds, result


def report(line: str, met: bool) -> bool:
    print(f"{'met   ' if met else 'MISSED'} {line}")
    return met


def unit_k(size_mm: float, neck_mm: float) -> float:
    return float(VESSEL.shape.y(np.array(size_mm / neck_mm))) * math.sqrt(math.pi * size_mm / 1000)


def reference_growth_cycles(neck: Necks) -> float:
    """Adaptive quadrature and root finding, one neck at a time."""
    stresses = VESSEL.stress_concentration * neck.stress_per_mpa[0] * VESSEL.pressures_mpa
    threshold, toughness = neck.threshold_mpa_sqrt_m[0], neck.toughness_mpa_sqrt_m[0]

    def size_at(k: float) -> float:
        return brentq(lambda a: stresses.max() * unit_k(a, neck.neck_mm[0]) - k, 1e-6, 1e4)

    def cycles_per_mm(size_mm: float) -> float:
        k = stresses * unit_k(size_mm, neck.neck_mm[0])
        rates = np.maximum(k - threshold, 0) ** neck.forman_n[0] / (toughness - k)
        return 1 / (neck.forman_c_mm[0] * rates @ VESSEL.shares)

    end_mm = min(neck.neck_mm[0], size_at(toughness) / VESSEL.crack_safety_factor)
    return quad(cycles_per_mm, VESSEL.start_factor * size_at(threshold), end_mm, limit=200)[0]


def million_lives() -> bool:
    run = Run(VESSEL, 1_000_000)
    seconds, _ = timed(lambda: simulate(run))
    drawn = draw_chunk(run, 0)
    sizes_mm = {name: getattr(drawn, name) for name in ("bore_mm", "wall_mm", "neck_mm")}
    necks = Necks.of(VESSEL, drawn.resistance_index, **sizes_mm)
    cycles = growth(necks).integral_cycles
    ranks = np.linspace(0, CHUNK_SAMPLES - 1, CHECKED_SAMPLES).astype(int)
    error = max(
        abs(cycles[i] / reference_growth_cycles(necks[i : i + 1]) - 1)
        for i in np.argsort(drawn.resistance_index)[ranks]
    )
    return report(
        f"one million two-stage lives: {seconds:.2f} s (target 4), "
        f"largest error of {CHECKED_SAMPLES} growth integrals {100 * error:.4f} % (target 0.1)",
        seconds < 4 and error < 1e-3,
    )


def _ten_million() -> tuple[float, float]:
    started = time.process_time()
    simulate(Run(VESSEL, 10_000_000))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return time.process_time() - started, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def ten_million_lives() -> bool:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        seconds, peak_mb = pool.apply(_ten_million)
    line = f"ten million lives: {seconds:.1f} s, peak memory {peak_mb:.0f} MB (target 500)"
    return report(line, peak_mb < 500)


def paris_vessel() -> Vessel:
    """With no threshold and a huge KIc the Forman law is the Paris law, run by the same code."""
    fatigue = replace(
        VESSEL.fatigue,
        threshold_mpa_sqrt_m=Scatter(1e-9),
        toughness_mpa_sqrt_m=Scatter(1e9),
        forman_c_mm=Scatter(PARIS_C_MM * 1e9),
        forman_n=Scatter(PARIS_N),
    )
    return replace(VESSEL, fatigue=fatigue, load=(LoadLevel(32, 1.0),))


def beside_damocles() -> bool:
    """Both grow the same cracks, with the same Y(a), through the neck."""
    try:
        import damocles
    except ImportError:
        return report("damocles is not installed: see benchmarks/requirements.txt", met=False)
    vessel = paris_vessel()
    neck_m = vessel.neck_mm / 1000
    stress_mpa = vessel.stress_concentration * vessel.top_stress_mpa
    start_mm = np.random.default_rng(1).lognormal(math.log(0.5), 0.4, PEER_SAMPLES)
    geometry = damocles.CustomGeometry(lambda a_m: vessel.shape.y(a_m / neck_m), a_max=neck_m)
    law = damocles.ParisLaw(PARIS_C_MM / 1000, PARIS_N)

    def cycles_per_mm(size_mm: float) -> float:
        return 1 / (PARIS_C_MM * (stress_mpa * unit_k(size_mm, vessel.neck_mm)) ** PARIS_N)

    exact = [quad(cycles_per_mm, a, vessel.neck_mm)[0] for a in start_mm[:CHECKED_SAMPLES]]

    def ours() -> Array:
        return growth(Necks.of(vessel, np.zeros(PEER_SAMPLES)), start_mm).integral_cycles

    def theirs(**options: int) -> Array:
        grown = damocles.grow(start_mm / 1000, stress_mpa, geometry, law, 1e9, **options)
        return grown.cycles_to_failure

    def measure(name: str, work: Callable[[], Array]) -> tuple[float, float]:
        seconds, lives = timed(work)
        error = float(np.abs(lives[:CHECKED_SAMPLES] / exact - 1).max())
        print(f"       {name}: {PEER_SAMPLES / seconds:,.0f} lives/s, error {100 * error:.4f} %")
        return seconds, error

    seconds, error = measure("lifecalc", ours)
    peer_seconds, _ = measure(f"damocles {damocles.__version__}", theirs)
    tuned_seconds, _ = measure(
        "damocles, grid and chunks cut to suit", lambda: theirs(n_grid=100, chunk_size=200)
    )
    return report(
        f"Paris growth: {peer_seconds / seconds:.0f} times damocles as shipped (target 20), "
        f"{tuned_seconds / seconds:.0f} times when it is tuned",
        peer_seconds / seconds >= 20 and error < 1e-3,
    )


def in_service() -> None:
    readings = [Reading(1.3e6, 0.8, 0.1), Reading(1.4e6, 1.15, 0.1), Reading(1.5e6, 2.0, 0.1)]
    seconds, _ = timed(lambda: residual_life(VESSEL, readings))
    print(f"       calibration and residual life from three readings: {1000 * seconds:.0f} ms")


def main() -> int:
    # Memory first: a child process inherits the peak of its parent.
    met = [ten_million_lives(), million_lives(), beside_damocles()]
    in_service()
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
