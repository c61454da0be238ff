from inspections.models.alerts import Alert
from tests.access.route import SIGNED_IN, Route


def site(plant):
    return plant.site


def alert(plant):
    return Alert.objects.create(
        site=plant.site,
        crack=plant.crack,
        kind="status_worsened",
        status="act",
        previous_status="ok",
    )


ROUTES = [
    Route("alerts", "GET", SIGNED_IN),
    Route("alerts-acknowledge", "POST", SIGNED_IN),
    Route("alert-acknowledge", "POST", "engineer", alert),
    Route("api:alert-list", "GET", SIGNED_IN),
    Route("api:alert-detail", "GET", "viewer", alert),
    Route("api:alert-acknowledge", "POST", "engineer", alert),
    *(
        Route(f"{namespace}schedule{ending}", "GET", "viewer", site)
        for namespace in ("", "api:")
        for ending in ("", "-csv", "-ics")
    ),
]
