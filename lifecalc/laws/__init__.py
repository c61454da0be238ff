"""Growth laws: each turns a cycle of stress intensity into growth."""

from typing import Protocol

from lifecalc.basics import Array


class GrowthLaw(Protocol):
    def rate_mm(self, max_k: Array, min_k: Array) -> Array:
        """Advance of one tip in a cycle between two stress intensities (MPa√m).

        Zero below the law's threshold; infinite where the law itself predicts failure.
        """

    def threshold_excess(self, max_k: Array, min_k: Array) -> Array:
        """Smooth in K, and positive exactly where the cycle grows the crack.

        Integrators split their panels at its roots, since the rate may jump there.
        """

    @property
    def failure_k_mpa_sqrt_m(self) -> float | None:
        """The peak K at which the law itself predicts failure, if it has one."""
