"""CPU time of one calibrated forecast, and of fitting a sibling prior."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from lifecalc import Reading
from lifecalc.calibrated import MaterialPrior, Sibling, calibrated_forecast, fit_sibling_prior
from lifecalc.calibrated.siblings import MAX_SIBLINGS
from lifecalc.growth import GrowthPath

LIMIT_MM = 30.0
_SIZES_MM = np.geomspace(1, LIMIT_MM, 200)
PATH = GrowthPath(_SIZES_MM, 3 * np.sqrt(_SIZES_MM))


def _readings(count: int, seed: int) -> list[Reading]:
    random = np.random.default_rng(seed)
    sizes_mm = np.geomspace(4, 15, count)
    cycles = 7e5 * random.lognormal(0, 0.2) * (0.5 - sizes_mm**-0.5)
    read_mm = sizes_mm + random.normal(0, 0.1, count)
    return [Reading(*pair, 0.1) for pair in zip(cycles.tolist(), read_mm.tolist(), strict=True)]


def _report(name: str, work: Callable[[], object], repeats: int) -> None:
    work()
    started = time.process_time()
    for _ in range(repeats):
        work()
    print(f"{name}: {(time.process_time() - started) / repeats * 1000:.1f} ms")


def main() -> None:
    siblings = [Sibling(str(seed), _readings(10, seed), PATH) for seed in range(MAX_SIBLINGS)]
    prior = fit_sibling_prior(siblings)
    forecast = partial(
        calibrated_forecast, path=PATH, limit_mm=LIMIT_MM, material=MaterialPrior(1e-8, 4)
    )
    ten = _readings(10, 0)
    _report("10 readings, alone", partial(forecast, ten), 200)
    _report("10 readings, with siblings", partial(forecast, ten, siblings=prior), 200)
    _report("10 readings, left out", partial(forecast, ten, siblings=prior, key="0"), 200)
    _report("20,000 readings", partial(forecast, _readings(20_000, 0), siblings=prior), 5)
    _report(f"fitting {MAX_SIBLINGS} siblings", partial(fit_sibling_prior, siblings), 3)


if __name__ == "__main__":
    main()
