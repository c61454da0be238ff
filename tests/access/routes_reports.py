from inspections.tasks.runner import drain
from tests.access.route import Route


def assessment(plant):
    drain()
    return plant.crack.assessments.first()


def site(plant):
    return plant.site


ROUTES = [
    Route("assessment-report", "GET", "viewer", assessment),
    Route("site-report", "GET", "viewer", site),
    Route("api:assessment-report", "GET", "viewer", assessment),
    Route("api:crack-report", "GET", "viewer", lambda plant: assessment(plant).crack),
    Route("api:site-report", "GET", "viewer", site),
]
