"""The limit of a crack whose growth law has a failure point of its own."""

from dataclasses import replace

from scipy.optimize import brentq

from lifecalc.geometries import Geometry, Limit
from lifecalc.laws import GrowthLaw
from lifecalc.loads import Load


def limit_under_law(geometry: Geometry, law: GrowthLaw, load: Load, limit: Limit) -> Limit:
    """`limit`, or the smaller size at which K at the peak pressure is the law's failure K."""
    failure_k = law.failure_k_mpa_sqrt_m
    if failure_k is None:
        return limit

    def excess_k(size_mm: float) -> float:
        return float(geometry.k_per_mpa(size_mm)) * load.peak_pressure_mpa - failure_k

    if excess_k(limit.size_mm) <= 0:
        return limit
    size_mm = brentq(excess_k, 0, limit.size_mm, xtol=1e-15, maxiter=500)
    return replace(limit, size_mm=size_mm, reason="crack_opening")
