"""The conditions that end a surface crack's life."""

from dataclasses import dataclass

from lifecalc.assessment_line import allowed_kr, cutoff_lr
from lifecalc.material import Material
from lifecalc.surface.crack import SurfaceCrack
from lifecalc.surface.elementwise import FLOAT, Ops, Value


@dataclass(frozen=True)
class Criteria:
    """`k` is always K under 1 MPa at the worse of the two points."""

    crack: SurfaceCrack
    material: Material
    peak_stress_mpa: float
    failure_k_mpa_sqrt_m: float | None

    def assessment_point(
        self, depth_mm: Value, length_mm: Value, k: Value, ops: Ops = FLOAT
    ) -> tuple[Value, Value]:
        """(Lr, Kr) = (Ms σ/σ0.2, K/K1C) at the peak load."""
        ligament_mpa = self.crack.ligament_factor(depth_mm, length_mm, ops) * self.peak_stress_mpa
        return (
            ligament_mpa / self.material.yield_strength_mpa,
            k * self.peak_stress_mpa / self.material.toughness_mpa_sqrt_m,
        )

    def margins(
        self, depth_mm: Value, length_mm: Value, k: Value, ops: Ops = FLOAT
    ) -> dict[str, Value]:
        """For each reason, a number that rises through zero as its limit is reached."""
        lr, kr = self.assessment_point(depth_mm, length_mm, k, ops)
        cutoff = cutoff_lr(self.material)
        margins = {
            "depth": depth_mm / self.crack.allowed_depth_mm - 1,
            "assessment_line": kr - ops.cast(allowed_kr(ops.minimum(lr, cutoff))),
            "collapse": lr / cutoff - 1,
        }
        if self.crack.basis == "yield":
            k_at_yield = k * self.material.yield_strength_mpa
            margins["toughness_at_yield"] = k_at_yield / self.material.toughness_mpa_sqrt_m - 1
        if self.failure_k_mpa_sqrt_m is not None:
            margins["crack_opening"] = k * self.peak_stress_mpa / self.failure_k_mpa_sqrt_m - 1
        return margins

    @property
    def overloaded(self) -> bool:
        """Whether the pipe is past the line without any crack."""
        lr = self.peak_stress_mpa / self.material.yield_strength_mpa
        return lr >= cutoff_lr(self.material) or bool(allowed_kr(lr) <= 0)
