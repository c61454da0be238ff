import pytest


@pytest.fixture
def segment(plant):
    """R/t = 10, so its 10 MPa cycle is the check cases' 100 MPa of hoop stress."""
    return plant.add_segment(
        "S-1",
        material=plant.add_material(),
        outer_diameter_mm=210,
        wall_mm=10,
        min_pressure_mpa=0,
        max_pressure_mpa=10,
        critical_basis="operating",
    )


@pytest.fixture
def surface_crack(plant, segment):
    """Makes a surface crack with (depth, length) readings a year apart."""

    def make(*shapes, **fields):
        crack = plant.add_crack("S-1-1", segment=segment, kind="surface", **fields)
        for years_ago, (depth_mm, length_mm) in enumerate(reversed(shapes)):
            plant.add_reading(length_mm, 365 * years_ago, crack, depth_mm=depth_mm)
        return crack

    return make


@pytest.fixture
def opening_steel(plant):
    return plant.add_material(
        "riser-steel",
        yield_strength_mpa=850,
        tensile_strength_mpa=950,
        toughness_mpa_sqrt_m=150,
        growth_law="crack_opening",
        elastic_modulus_mpa=2.1e5,
        opening_a_cycles_per_m=9.75e4,
        opening_m=1.2,
        opening_threshold_mm=0.00147,
        opening_critical_mm=0.021,
        opening_stress_ratio=0.5,
    )
