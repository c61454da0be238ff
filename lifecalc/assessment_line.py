"""The failure assessment line, in the form of API 579 Level 2."""

import numpy as np

from lifecalc.basics import Array, Floats
from lifecalc.material import Material


def allowed_kr(lr: Floats) -> Array:
    """Kr = (1 - 0.14 Lr^2)(0.3 + 0.7 exp(-0.65 Lr^6)), before the cut-off.

    >>> round(float(allowed_kr(1.0)), 4)
    0.5723
    """
    load_ratio = np.asarray(lr, dtype=float)
    return (1 - 0.14 * load_ratio**2) * (0.3 + 0.7 * np.exp(-0.65 * load_ratio**6))


def cutoff_lr(material: Material) -> float:
    """The load ratio of plastic collapse: flow stress over yield strength."""
    return material.flow_stress_mpa / material.yield_strength_mpa
