"""The made-up check vessel, and slow oracles written straight from the equations."""

import math
import random
from dataclasses import replace

from scipy.integrate import quad
from scipy.optimize import brentq

from lifecalc.neck import Fatigue, LoadLevel, Scatter, Vessel

VESSEL = Vessel(
    bore_mm=200,
    wall_mm=25,
    neck_mm=30,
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
SIGNS = dict(zip(vars(VESSEL.fatigue), (1, 1, -1, -1, -1, -1, 1), strict=True))


def with_fatigue(vessel=VESSEL, **properties):
    return replace(vessel, fatigue=replace(vessel.fatigue, **properties))


def without_scatter(vessel):
    return with_fatigue(vessel, **{n: Scatter(s.mean) for n, s in vars(vessel.fatigue).items()})


def default_y(ratio, angle=math.pi / 4):
    r = min(ratio, 1)
    return (
        (1.05 + 0.37538 * r**2 - 0.25 * r**4)
        * (1 + (0.08 + 0.4 * r**2) * (1 - math.sin(angle)) ** 3)
        * (1 + (0.08 + 0.15 * r**2) * (1 - math.cos(angle)) ** 3)
        / math.sqrt(2.464)
    )


class Oracle:
    def __init__(self, vessel, index=0.0, y=default_y):
        self.vessel, self.y = vessel, y
        self.limit, self.knee, self.m, self.kth, self.kic, self.c, self.n = (
            s.mean + (s.sign or SIGNS[name]) * index * s.sd
            for name, s in vars(vessel.fatigue).items()
        )
        k = (vessel.bore_mm / (vessel.bore_mm + 2 * vessel.wall_mm)) ** 2
        self.stresses = [level.max_pressure_mpa * (1 + k) / (1 - k) for level in vessel.load]
        self.shares = [level.share for level in vessel.load]
        self.start = vessel.start_factor * self.size_at(self.kth, max(self.stresses))
        critical = self.size_at(self.kic, max(self.stresses))
        self.allowed = min(vessel.neck_mm, critical / vessel.crack_safety_factor)

    def delta_k(self, size, stress):
        y = self.y(size / self.vessel.neck_mm)
        return self.vessel.stress_concentration * y * stress * math.sqrt(math.pi * size / 1000)

    def size_at(self, k, stress):
        return brentq(lambda size: self.delta_k(size, stress) - k, 1e-9, 1e7)

    def damage(self, stress):
        if stress / 2 * (1 + self.vessel.mean_stress_sensitivity) <= self.limit:
            return 0.0
        return (stress / 2 / self.limit) ** self.m / self.knee

    def growth(self, size, stress):
        k = self.delta_k(size, stress)
        return self.c * max(k - self.kth, 0) ** self.n / (self.kic - k)

    def mean_of(self, effect):
        return sum(w * effect(s) for w, s in zip(self.shares, self.stresses, strict=True))

    def nucleation_cycles(self):
        return 1 / self.mean_of(self.damage)

    def growth_cycles(self, start=None, end=None):
        start, end = start or self.start, end or self.allowed
        corners = [math.log(self.size_at(self.kth, stress)) for stress in self.stresses]
        return quad(
            lambda u: math.exp(u) / self.mean_of(lambda s: self.growth(math.exp(u), s)),
            math.log(start),
            math.log(end),
            points=[u for u in corners if start < math.exp(u) < end] or None,
            limit=400,
            epsrel=1e-6,
        )[0]

    def cycles_to(self, size):
        return self.nucleation_cycles() + self.growth_cycles(end=size)

    def stepped_life(self, rng: random.Random):
        cycles, damage, size = 0, 0.0, self.start
        while size < self.allowed:
            for stress in rng.choices(self.stresses, self.shares, k=64):
                cycles += 1
                if damage < 1:
                    damage += self.damage(stress)
                    continue
                size += self.growth(size, stress)
                if size >= self.allowed:
                    break
        return cycles
