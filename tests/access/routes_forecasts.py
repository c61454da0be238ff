from inspections.models.priors import StoredPrior
from tests.access.route import SIGNED_IN, Route
from tests.access.routes_fleet import assessment


def site(plant):
    return plant.site


def prior(plant):
    return StoredPrior.objects.create(
        site=plant.site, material=plant.steel, kind="through_wall", version=1, sibling_count=0
    )


ROUTES = [
    Route("assessment-hindsight", "GET", "viewer", assessment),
    Route("site-recalibrate", "POST", "engineer", site),
    Route("api:site-recalibrate", "POST", "engineer", site),
    Route("api:sibling-prior-list", "GET", SIGNED_IN),
    Route("api:sibling-prior-detail", "GET", "viewer", prior),
]
