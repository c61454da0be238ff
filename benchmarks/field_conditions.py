"""Coverage of the calibrated bound on simulated inspections of a pipe.

The simulated cracks do not follow the forecast's own model: their exponents are uniform, their
book constants are off by up to a factor of 100, and their scatter comes in steps.
"""

import argparse
from dataclasses import dataclass

import numpy as np

from lifecalc import Load, ParisLaw, Pipe, Reading, ThroughWallCrack
from lifecalc.calibrated import MaterialPrior, Sibling, calibrated_forecast, fit_sibling_prior
from lifecalc.calibrated.backtest import Case, Score, score
from lifecalc.growth import growth_path

GEOMETRY = ThroughWallCrack(Pipe(outer_diameter_mm=219, wall_mm=8), "operating")
BOOK = ParisLaw(c_mm=1e-8, n=4)
LIMIT_MM = 40.0
CRACKS_PER_GROUP = 5


@dataclass(frozen=True)
class Conditions:
    """`error_share` is the sizing error over the mean growth between readings."""

    error_share: float = 0.2
    stated_error_share: float = 1.0
    life_seen: tuple[float, float] = (0.25, 0.7)
    speed_up: float = 1.0
    speed_up_at: tuple[float, float] = (0.3, 0.8)
    unlike_siblings: float = 1.0
    wild_reading: bool = False


SCENARIOS = {
    "three to five uneven readings": Conditions(),
    "sizing error as large as the growth between readings": Conditions(error_share=1.0),
    "no growth to be seen (error 10 times the growth)": Conditions(
        error_share=10.0, life_seen=(0.005, 0.05)
    ),
    "sizing error twice what is stated": Conditions(error_share=0.5, stated_error_share=0.5),
    "one reading wrong by a factor of 3": Conditions(wild_reading=True),
    "speeds up 3 times during the readings": Conditions(speed_up=3.0),
    "speeds up 3 times, error as large as the growth": Conditions(speed_up=3.0, error_share=1.0),
    "grows 5 times faster than its siblings": Conditions(unlike_siblings=5.0),
    "speeds up 3 times after the latest reading": Conditions(speed_up=3.0, speed_up_at=(1, 1)),
}


def _crack(
    random: np.random.Generator, log_rate: float, exponent: float, conditions: Conditions
) -> tuple[Sibling, float]:
    """A crack's readings, and the cycles that it truly has left after them."""
    load = Load.constant(max_pressure_mpa=6, min_pressure_mpa=random.uniform(0, 2.5))
    sizes_mm = np.geomspace(random.uniform(3, 12), LIMIT_MM, 401)
    middles_mm = np.sqrt(sizes_mm[1:] * sizes_mm[:-1])
    log_k = np.log(GEOMETRY.k_per_mpa(middles_mm) * load.equivalent_range_mpa(1) / 10)
    log_rates = log_rate + random.normal(0, 0.3) + (exponent + random.normal(0, 0.2)) * log_k
    log_rates += np.repeat(random.normal(0, 0.2, 10), 40) + np.log(conditions.unlike_siblings)
    cycles = np.concatenate(([0.0], np.cumsum(np.diff(sizes_mm) / np.exp(log_rates))))

    seen = cycles[-1] * random.uniform(*conditions.life_seen)
    change = random.uniform(*conditions.speed_up_at)
    seen /= change + (1 - change) * conditions.speed_up
    cycles = np.minimum(cycles, seen * change + (cycles - seen * change) / conditions.speed_up)
    gaps = random.uniform(0.3, 1.7, random.integers(2, 5))
    times = np.concatenate(([0.0], np.cumsum(gaps) / gaps.sum() * seen))
    true_mm = np.interp(times, cycles, sizes_mm)
    sd_mm = conditions.error_share * np.diff(true_mm).mean()
    read_mm = np.maximum(true_mm + random.normal(0, sd_mm, len(times)), 0.1)
    if conditions.wild_reading:
        read_mm[random.integers(len(times))] *= random.choice([1 / 3, 3])
    readings = [
        Reading(at, size_mm, sd_mm * conditions.stated_error_share)
        for at, size_mm in zip(times.tolist(), read_mm.tolist(), strict=True)
    ]
    path = growth_path(GEOMETRY, BOOK, load, read_mm.min() / 2, max(read_mm.max(), LIMIT_MM))
    return Sibling(str(random.integers(1 << 60)), readings, path), cycles[-1] - seen


def simulate(conditions: Conditions, siblings: int, cracks: int, seed: int = 1) -> Score:
    """Siblings are read as often and as precisely as the crack, but under other loads."""
    random = np.random.default_rng(seed)
    usual = Conditions(error_share=min(conditions.error_share, 1.0))
    material, cases = MaterialPrior(BOOK.c_mm, BOOK.n), []
    for _ in range(cracks // CRACKS_PER_GROUP):
        metal = np.log(1e-4) + np.log(100) * random.uniform(-1, 1), random.uniform(2.5, 5)
        prior = fit_sibling_prior(_crack(random, *metal, usual)[0] for _ in range(siblings))
        for _ in range(CRACKS_PER_GROUP):
            crack, truth = _crack(random, *metal, conditions)
            found = calibrated_forecast(
                crack.readings, crack.path, LIMIT_MM, material, siblings=prior
            )
            count = len(crack.readings)
            cases.append(Case("", crack.key, count, truth, found.median_cycles, found.lower_cycles))
    return score(cases)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cracks", type=int, default=300, help="simulated cracks for each figure")
    parser.add_argument("--seed", type=int, default=11)
    options = parser.parse_args()
    print("| conditions | alone | 2 siblings | 12 siblings |\n|---|---|---|---|")
    for name, conditions in SCENARIOS.items():
        scores = [simulate(conditions, count, options.cracks, options.seed) for count in (0, 2, 12)]
        cells = (f"{100 * found.coverage:.0f} % ({found.lower_over_truth:.2f})" for found in scores)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
