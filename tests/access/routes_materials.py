from tests.access.route import SIGNED_IN, Route, form_page, resource
from tests.support.material_tests import add_growth_fit, add_surface, growth_fields, surface_fields
from tests.support.vessels import add_vessel


def material(plant):
    return plant.add_material()


def material_body(plant):
    return {
        "site": plant.site.pk,
        "code": "new-steel",
        "name": "New steel",
        "yield_strength_mpa": 300,
        "toughness_mpa_sqrt_m": 90,
        "paris_c_mm": 1e-8,
        "paris_n": 3,
    }


def surface_body(plant):
    return {"site": plant.site.pk, **surface_fields()}


def growth_fit_body(plant):
    return {"site": plant.site.pk, **growth_fields()}


def to_vessel(plant):
    return {"vessel": add_vessel(plant).pk, "factor": 4, "cycles": 1e7}


def to_material(plant):
    return {"material": material(plant).pk, "curve": "mean"}


QUOTED = "paris_c=1e-11&paris_n=3&paris_c_units=m_mpa_sqrt_m"

ROUTES = [
    Route("materials", "GET", SIGNED_IN),
    *form_page("material-create", SIGNED_IN),
    Route("material", "GET", "viewer", material),
    *form_page("material-edit", "engineer", material),
    *form_page("material-delete", "engineer", material),
    *resource("material", material, material_body),
    *form_page("material-copy", "viewer", material),
    Route("material-rates", "GET", SIGNED_IN),
    Route("api:material-presets", "GET", SIGNED_IN),
    *form_page("fatigue-surface-create", SIGNED_IN),
    Route("fatigue-surface", "GET", "viewer", add_surface),
    *form_page("fatigue-surface-edit", "engineer", add_surface),
    *form_page("fatigue-surface-delete", "engineer", add_surface),
    Route("endurance-limit", "GET", "viewer", add_surface, query="factor=4&cycles=1e7"),
    Route("endurance-limit", "POST", "engineer", add_surface, to_vessel, "factor=4&cycles=1e7"),
    *resource("fatigue-surface", add_surface, surface_body),
    Route("api:fatigue-surface-endurance-limit", "GET", "viewer", add_surface, query="factor=4"),
    Route("api:fatigue-surface-apply", "POST", "engineer", add_surface, to_vessel),
    *form_page("growth-fit-create", SIGNED_IN),
    Route("growth-fit", "GET", "viewer", add_growth_fit),
    Route("growth-fit", "POST", "engineer", add_growth_fit, to_material),
    *form_page("growth-fit-edit", "engineer", add_growth_fit),
    *form_page("growth-fit-delete", "engineer", add_growth_fit),
    *resource("growth-fit", add_growth_fit, growth_fit_body),
    Route("api:growth-fit-apply", "POST", "engineer", add_growth_fit, to_material),
    Route("api:material-convert", "GET", SIGNED_IN, query=QUOTED),
]
