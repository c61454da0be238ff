"""Semi-elliptical surface cracks in a pipe wall, alone or in colonies.

Depth is a and half-length c. Inspectors record the full length 2c, so every `length_mm` is 2c.
"""

from lifecalc.surface.colony import Colony
from lifecalc.surface.crack import Shape, SurfaceCrack
from lifecalc.surface.depth_path import depth_path
from lifecalc.surface.life import SurfaceLife, surface_life, surface_lives

__all__ = [
    "Colony",
    "Shape",
    "SurfaceCrack",
    "SurfaceLife",
    "depth_path",
    "surface_life",
    "surface_lives",
]
