"""Custom cracks with constant Y that grow as ΔK³, so that their lives have a closed form."""

LIMIT_MM = 20
# The plant's segment runs 10,000 cycles a year.
CYCLES_PER_DAY = 10_000 / 365.25


def true_life(start_mm, end_mm=LIMIT_MM):
    return 400_000 * (start_mm**-0.5 - end_mm**-0.5)


def custom_crack(plant, tag, **fields):
    fields = {"shape_table": [[0, 1]], "size_limit_mm": LIMIT_MM, **fields}
    return plant.add_crack(tag, kind="custom", **fields)


def grown(plant, tag, sizes_mm, last_age_days=0, **fields):
    crack = custom_crack(plant, tag, **fields)
    for size_mm in sizes_mm:
        age_days = last_age_days + true_life(size_mm, sizes_mm[-1]) / CYCLES_PER_DAY
        plant.add_reading(size_mm, age_days, crack, sizing_sd_mm=0.03)
    return crack


def codes(life):
    return {warning["code"] for warning in life["warnings"]}
