"""Published check cases that several tests share."""

CASE_A_PIPE = {
    "outer_diameter_mm": 219,
    "wall_mm": 8,
    "min_pressure_mpa": 1,
    "max_pressure_mpa": 6,
    "cycles_per_year": 10_000,
}
CASE_A_CRITICAL_MM = 2.7432
# From a length of 1 mm.
CASE_A_PARIS_CYCLES = 339_725
BROWN_SIZES_MM = [1.00, 1.08, 1.19, 1.27, 1.41, 1.52]
