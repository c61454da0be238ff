from inspections.models import Vessel
from tests.access.route import SIGNED_IN, Route, form_page, resource
from tests.support.check_vessel import CHECK_VESSEL
from tests.support.vessels import add_neck_crack, add_study, add_vessel


def vessel(plant):
    return Vessel.objects.first() or add_vessel(plant)


def study(plant):
    return add_study(plant, vessel(plant), samples=100)


def vessel_body(plant):
    return {"site": plant.site.pk, "tag": "V-2", "material": plant.steel.pk, **CHECK_VESSEL}


def simulation_body(plant):
    return {"vessel": vessel(plant).pk, "samples": 100}


ROUTES = [
    *form_page("vessel-create", "engineer", lambda plant: plant.site),
    Route("vessel", "GET", "viewer", vessel),
    *form_page("vessel-edit", "engineer", vessel),
    *form_page("vessel-delete", "engineer", vessel),
    *form_page("neck-crack-create", "engineer", vessel),
    *form_page("vessel-simulate", "engineer", vessel),
    *form_page("crack-simulate", "engineer", add_neck_crack),
    Route("simulation", "GET", "viewer", study),
    Route("simulation-samples", "GET", "viewer", study),
    Route("simulation-cancel", "POST", "engineer", study),
    *form_page("simulation-delete", "engineer", study),
    *resource("vessel", vessel, vessel_body),
    Route("api:simulation-list", "GET", SIGNED_IN),
    Route("api:simulation-list", "POST", "engineer", body=simulation_body, outsider_status=400),
    Route("api:simulation-detail", "GET", "viewer", study),
    Route("api:simulation-detail", "DELETE", "engineer", study),
    Route("api:simulation-cancel", "POST", "engineer", study),
    Route("api:simulation-curves", "GET", "viewer", study),
    Route("api:simulation-samples", "GET", "viewer", study),
]
