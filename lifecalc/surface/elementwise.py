"""Lets one set of equations serve a single crack and an array of cracks.

NumPy costs about a microsecond a call, which on plain floats is twenty times the arithmetic.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

# A float under FLOAT, an array under ARRAY.
Value: TypeAlias = Any


@dataclass(frozen=True)
class Ops:
    cast: Callable[..., Value]
    exp: Callable[..., Value]
    log: Callable[..., Value]
    minimum: Callable[..., Value]
    maximum: Callable[..., Value]
    where: Callable[..., Value]
    any: Callable[..., Value]


FLOAT = Ops(float, math.exp, math.log, min, max, lambda test, yes, no: yes if test else no, bool)
ARRAY = Ops(np.asarray, np.exp, np.log, np.minimum, np.maximum, np.where, np.any)
