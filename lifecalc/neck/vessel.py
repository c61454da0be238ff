"""A thick-walled vessel, its load table and its scattered fatigue properties."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifecalc.basics import (
    Array,
    Floats,
    InputError,
    require_finite,
    require_not_negative,
    require_positive,
)
from lifecalc.neck.shape import QUARTER_CIRCLE, Shape

INDEX_LIMIT = 4.0
MAX_LOAD_LEVELS = 32
SHARE_TOLERANCE = 0.005
DIMENSIONS = ("bore", "wall", "neck")

# Whether a property rises (+1) or falls (-1) with the resistance index, unless told otherwise.
DEFAULT_SIGNS = {
    "endurance_limit_mpa": 1,
    "knee_cycles": 1,
    "sn_slope": -1,
    "threshold_mpa_sqrt_m": -1,
    "toughness_mpa_sqrt_m": -1,
    "forman_c_mm": -1,
    "forman_n": 1,
}
# Far wider than any metal; they keep powers within floating point.
_PROPERTY_RANGES = {
    "endurance_limit_mpa": (1e-3, 1e5),
    "knee_cycles": (1.0, 1e12),
    "sn_slope": (0.1, 100.0),
    "threshold_mpa_sqrt_m": (1e-9, 1e3),
    "toughness_mpa_sqrt_m": (1e-3, 1e9),
    "forman_c_mm": (1e-30, 1e3),
    "forman_n": (0.1, 15.0),
}


def _require_between(field: str, value: float, low: float, high: float) -> None:
    require_finite(**{field: value})
    if not low <= value <= high:
        raise InputError(field, f"must be between {low:g} and {high:g}")


def require_positive_throughout(field: str, mean: float, sd: float) -> None:
    require_finite(**{field: sd})
    if sd < 0:
        raise InputError(field, "the standard deviation must not be negative")
    if INDEX_LIMIT * sd >= mean:
        raise InputError(
            field,
            f"the standard deviation must be below a quarter of the mean ({mean / 4:g}), "
            "or the value would reach zero within ±4 standard deviations",
        )


@dataclass(frozen=True)
class Scatter:
    """A property that equals mean + sign·x·sd at the resistance index x.

    A `sign` of None takes the property's usual one.
    """

    mean: float
    sd: float = 0.0
    sign: int | None = None


@dataclass(frozen=True)
class Fatigue:
    """The S-N line (σR, N0, m) and the Forman law (Kth, KIc, C, n), with their scatter."""

    endurance_limit_mpa: Scatter
    knee_cycles: Scatter
    sn_slope: Scatter
    threshold_mpa_sqrt_m: Scatter
    toughness_mpa_sqrt_m: Scatter
    forman_c_mm: Scatter
    forman_n: Scatter

    def __post_init__(self) -> None:
        for name, (low, high) in _PROPERTY_RANGES.items():
            scatter = getattr(self, name)
            _require_between(name, scatter.mean, low, high)
            require_positive_throughout(name, scatter.mean, scatter.sd)
            if scatter.sign not in (None, 1, -1):
                raise InputError(name, "the sign must be 1 or -1")
        for index in (-INDEX_LIMIT, INDEX_LIMIT):
            if self.at("threshold_mpa_sqrt_m", index) >= self.at("toughness_mpa_sqrt_m", index):
                raise InputError(
                    "threshold_mpa_sqrt_m",
                    "must stay below the toughness within ±4 standard deviations",
                )

    def step(self, name: str) -> float:
        """The change of a property per unit of the resistance index."""
        scatter: Scatter = getattr(self, name)
        return (scatter.sign or DEFAULT_SIGNS[name]) * scatter.sd

    def at(self, name: str, index: Floats) -> Floats:
        return getattr(self, name).mean + self.step(name) * index

    @property
    def is_scattered(self) -> bool:
        return any(self.step(name) for name in DEFAULT_SIGNS)


@dataclass(frozen=True)
class LoadLevel:
    """This share of all cycles runs from zero to `max_pressure_mpa`."""

    max_pressure_mpa: float
    share: float


def check_load(load: tuple[LoadLevel, ...]) -> None:
    if not 1 <= len(load) <= MAX_LOAD_LEVELS:
        raise InputError("load", f"needs 1 to {MAX_LOAD_LEVELS} rows")
    for row, level in enumerate(load, start=1):
        if not 1e-3 <= level.max_pressure_mpa <= 1e4:
            raise InputError("load", f"row {row}: the pressure must be 0.001 to 10,000 MPa")
        if not 1e-9 <= level.share <= 1:
            raise InputError("load", f"row {row}: the share must be above 0 and at most 1")
    total = sum(level.share for level in load)
    if abs(total - 1) > SHARE_TOLERANCE:
        raise InputError("load", f"the shares must add up to 1, not {total:g}")


@dataclass(frozen=True)
class Vessel:
    """`neck_mm` is the neck's characteristic size T. Growth starts at `start_factor`·a_th.

    `size_limit_mm` is an engineer's own limit, which can only lower the allowed size.
    """

    bore_mm: float
    wall_mm: float
    neck_mm: float
    stress_concentration: float
    mean_stress_sensitivity: float
    crack_safety_factor: float
    load: tuple[LoadLevel, ...]
    fatigue: Fatigue
    start_factor: float = 2.0
    bore_sd_mm: float = 0.0
    wall_sd_mm: float = 0.0
    neck_sd_mm: float = 0.0
    shape: Shape = QUARTER_CIRCLE
    size_limit_mm: float | None = None

    def __post_init__(self) -> None:
        for name in DIMENSIONS:
            mean_mm, sd_mm = getattr(self, f"{name}_mm"), getattr(self, f"{name}_sd_mm")
            _require_between(f"{name}_mm", mean_mm, 0.01, 1e5)
            require_not_negative(**{f"{name}_sd_mm": sd_mm})
            require_positive_throughout(f"{name}_sd_mm", mean_mm, sd_mm)
        _require_between("stress_concentration", self.stress_concentration, 1, 100)
        _require_between("mean_stress_sensitivity", self.mean_stress_sensitivity, 0, 1)
        _require_between("crack_safety_factor", self.crack_safety_factor, 1, 100)
        if self.start_factor <= 1:
            raise InputError(
                "start_factor", "must be above 1: a crack of the threshold size does not grow"
            )
        _require_between("start_factor", self.start_factor, 1.001, 1000)
        require_positive(size_limit_mm=self.size_limit_mm)
        check_load(self.load)

    @cached_property
    def pressures_mpa(self) -> Array:
        return np.array([level.max_pressure_mpa for level in self.load], dtype=float)

    @cached_property
    def shares(self) -> Array:
        shares = np.array([level.share for level in self.load], dtype=float)
        return shares / shares.sum()

    @property
    def top_pressure_mpa(self) -> float:
        return float(self.pressures_mpa.max())

    @property
    def top_stress_mpa(self) -> float:
        return self.top_pressure_mpa * float(lame_factor(self.bore_mm, self.wall_mm))


def lame_factor(bore_mm: Floats, wall_mm: Floats) -> Floats:
    """Hoop stress at the bore per unit of pressure: (1 + k)/(1 - k), k = (D/(D + 2t))².

    >>> round(lame_factor(200, 25), 4)
    4.5556
    """
    k = (bore_mm / (bore_mm + 2 * wall_mm)) ** 2
    return (1 + k) / (1 - k)
