from tests.access.route import SIGNED_IN, Route, form_page, resource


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


ROUTES = [
    Route("materials", "GET", SIGNED_IN),
    *form_page("material-create", SIGNED_IN),
    Route("material", "GET", "viewer", material),
    *form_page("material-edit", "engineer", material),
    *form_page("material-delete", "engineer", material),
    *resource("material", material, material_body),
]
