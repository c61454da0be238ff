"""Many necks of one vessel design, each with its own material and dimensions."""

from dataclasses import dataclass, fields
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifecalc.basics import MM_PER_M, Array, Floats
from lifecalc.neck.shape import GOVERNING_ANGLE_DEG
from lifecalc.neck.vessel import DEFAULT_SIGNS, Vessel, lame_factor

Mask: TypeAlias = NDArray[np.bool_]

# At ΔK = KIc the Forman rate is infinite; this keeps it merely enormous.
_SMALLEST_MARGIN_MPA_SQRT_M = 1e-9


@dataclass(frozen=True, eq=False)
class Necks:
    """One entry per neck in every array. Sizes given to methods have necks on the last axis."""

    vessel: Vessel
    neck_mm: Array
    stress_per_mpa: Array
    endurance_limit_mpa: Array
    knee_cycles: Array
    sn_slope: Array
    threshold_mpa_sqrt_m: Array
    toughness_mpa_sqrt_m: Array
    forman_c_mm: Array
    forman_n: Array

    @classmethod
    def of(cls, vessel: Vessel, index: ArrayLike, **dimensions_mm: Floats) -> "Necks":
        """Necks at these resistance indices, with nominal `bore_mm`, `wall_mm` and `neck_mm`
        unless those are given.
        """
        indices = np.atleast_1d(np.asarray(index, dtype=float))
        bore_mm, wall_mm, neck_mm = (
            np.broadcast_to(dimensions_mm.get(name, float(getattr(vessel, name))), indices.shape)
            for name in ("bore_mm", "wall_mm", "neck_mm")
        )
        properties = {name: np.asarray(vessel.fatigue.at(name, indices)) for name in DEFAULT_SIGNS}
        return cls(vessel, neck_mm, np.asarray(lame_factor(bore_mm, wall_mm)), **properties)

    def __len__(self) -> int:
        return len(self.neck_mm)

    def __getitem__(self, which: slice | NDArray[np.intp] | Mask) -> "Necks":
        return Necks(self.vessel, *(getattr(self, field.name)[which] for field in fields(self)[1:]))

    def damage(self, pressure_mpa: Floats) -> Array:
        """Damage of one cycle: (σa/σR)^m / N0 if σa (1 + ψ) > σR, else none."""
        ratio = pressure_mpa * self.stress_per_mpa / 2 / self.endurance_limit_mpa
        damaging = ratio * (1 + self.vessel.mean_stress_sensitivity) > 1
        with np.errstate(over="ignore"):
            return np.minimum(ratio**self.sn_slope / self.knee_cycles, 1.0) * damaging

    @property
    def _k_per_intensity(self) -> Array:
        root_m = np.sqrt(np.pi / MM_PER_M * self.neck_mm)
        return self.vessel.stress_concentration * self.stress_per_mpa * root_m

    def k_per_mpa(self, size_mm: Array, angle_deg: float = GOVERNING_ANGLE_DEG) -> Array:
        """ΔK = Kt·Y(a/T, α)·σmax·√(π a) for each MPa of pressure."""
        intensity = self.vessel.shape.intensity(size_mm / self.neck_mm, angle_deg)
        return self._k_per_intensity * intensity

    def growth_mm(self, delta_k: Array) -> Array:
        """Growth in one cycle: C (ΔK - Kth)^n / (KIc - ΔK) above the threshold, else 0."""
        growth_mm = np.maximum(delta_k - self.threshold_mpa_sqrt_m, 0.0)
        growth_mm **= self.forman_n
        growth_mm /= np.maximum(self.toughness_mpa_sqrt_m - delta_k, _SMALLEST_MARGIN_MPA_SQRT_M)
        growth_mm *= self.forman_c_mm
        return growth_mm

    def growth_moments(
        self, size_mm: Array, angle_deg: float = GOVERNING_ANGLE_DEG
    ) -> tuple[Array, Array]:
        """E[g] and E[g²] over the load table, g being the growth in one cycle."""
        k_per_mpa = self.k_per_mpa(size_mm, angle_deg)
        mean, mean_square = np.zeros_like(k_per_mpa), np.zeros_like(k_per_mpa)
        for pressure_mpa, share in zip(self.vessel.pressures_mpa, self.vessel.shares, strict=True):
            growth_mm = self.growth_mm(k_per_mpa * pressure_mpa)
            weighted = share * growth_mm
            mean += weighted
            weighted *= growth_mm
            mean_square += weighted
        return mean, mean_square

    def _size_at_mm(self, delta_k: Array) -> Array:
        intensity = delta_k / (self._k_per_intensity * self.vessel.top_pressure_mpa)
        return self.neck_mm * self.vessel.shape.ratio_at(intensity)

    def threshold_size_mm(self) -> Array:
        """a_th, where ΔK = Kth under the top load."""
        return self._size_at_mm(self.threshold_mpa_sqrt_m)

    def start_size_mm(self) -> Array:
        return self.vessel.start_factor * self.threshold_size_mm()

    def critical_size_mm(self) -> Array:
        """a_cr, where ΔK = KIc under the top load."""
        return self._size_at_mm(self.toughness_mpa_sqrt_m)

    def allowed_size_mm(self) -> Array:
        """[a] = min(T, a_cr/n_a), or the engineer's own limit if that is lower."""
        safe_mm = self.critical_size_mm() / self.vessel.crack_safety_factor
        return np.minimum(np.minimum(self.neck_mm, safe_mm), self.vessel.size_limit_mm or np.inf)
