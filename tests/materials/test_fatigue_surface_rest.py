import pytest

from tests.support.material_tests import (
    PUBLISHED,
    SOUND,
    add_surface,
    amplitude_mpa,
    surface_fields,
)
from tests.support.vessels import add_vessel

URL = "/api/v1/fatigue-surfaces/"


def post(plant, **fields):
    return plant.api().post(URL, {"site": plant.site.pk, **surface_fields(), **fields})


def apply(plant, surface, vessel, **body):
    response = plant.api().post(f"{URL}{surface.pk}/apply/", {"vessel": vessel.pk, **body})
    vessel.refresh_from_db()
    return response


def test_the_published_surface_with_its_two_failures_and_its_limit(plant):
    made = post(plant, **surface_fields(PUBLISHED, (0, 7.892))).json()
    assert made["coefficients"] == pytest.approx(PUBLISHED, rel=1e-3)
    assert made["mean_error_percent"] == pytest.approx(0, abs=1e-9)
    assert made["identifiable"] is False
    assert [warning["code"] for warning in made["warnings"]] == ["curvature_not_determined"]
    assert {name: check["passed"] for name, check in made["checks"].items()} == {
        "falls_with_cycles": False,
        "monotonic_in_factor": False,
        "flattens_with_factor": True,
    }
    assert "x > 1.93" in made["checks"]["falls_with_cycles"]["where"]
    limit = plant.api("viewer").get(f"{URL}{made['id']}/endurance-limit/?factor=2.030&cycles=1e8")
    assert limit.json()["stress_amplitude_mpa"] == pytest.approx(106.1, rel=1e-3)
    assert limit.json()["cautious_mpa"] == pytest.approx(92.4, rel=1e-3)


def test_pressures_are_converted_in_points_and_queries(plant):
    points = surface_fields()["points"]
    for point in points:
        point["ambient_pressure_pa"] = 101325 / 10 ** point.pop("factor")
    made = post(plant, points=points, test_base_cycles=1e7).json()
    assert made["coefficients"] == pytest.approx(SOUND)
    limit = plant.api().get(f"{URL}{made['id']}/endurance-limit/?ambient_pressure_pa=1013.25")
    assert limit.json()["stress_amplitude_mpa"] == pytest.approx(amplitude_mpa(SOUND, 7, 2))


def test_a_patch_refits_and_what_was_read_can_be_put_back(plant):
    url = f"{URL}{add_surface(plant).pk}/"
    changed = plant.api().patch(url, {"terms": ["constant", "lg_cycles"]}).json()
    assert changed["coefficients"] == pytest.approx([300 + 16 - 16 / 3 - 61.5, -22.1, 0, 0, 0, 0])
    assert plant.api().put(url, changed).json() == changed
    assert "points" in plant.api().patch(url, {"points": [{"factor": 1}]}).json()


@pytest.mark.parametrize(
    ("fields", "field", "message"),
    [
        ({"points": surface_fields()["points"][3:6]}, "points", "3 is too few"),
        ({"points": surface_fields(levels=(2, 2))["points"]}, "points", "two or more levels"),
        ({"points": [{"cycles": 0, "stress_amplitude_mpa": 1, "factor": 0}]}, "points", "above"),
        ({"points": [{"cycles": 9, "stress_amplitude_mpa": -1, "factor": 0}]}, "points", "above"),
        ({"points": [{"cycles": 9, "stress_amplitude_mpa": 1}]}, "points", "Give either"),
        ({"points": [{"cycles": 9, "run_out": True}]}, "points", "no such field"),
        ({"points": [None]}, "points", "null"),
        ({"factor_range": [8, 0]}, "factor_range", "smaller one first"),
        ({"cycles_range": [0, 1e8]}, "cycles_range", "above zero"),
        ({"cycles_range": ["1e999", 1]}, "cycles_range", "number"),
        ({"max_error_percent": 0}, "max_error_percent", "0.001"),
        ({"terms": ["cube"]}, "terms", "not a valid choice"),
    ],
)
def test_bad_input_is_refused_on_its_field(plant, fields, field, message):
    response = post(plant, **fields)
    assert response.status_code == 400
    assert message in str(response.json()[field])


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("", "factor"),
        ("factor=nan", "factor"),
        ("factor=1e300", "factor"),
        ("factor=500", "factor"),
        ("factor=1&cycles=0", "cycles"),
        ("ambient_pressure_pa=10", "ambient_pressure_pa"),
    ],
)
def test_a_bad_service_value_is_refused(plant, query, field):
    response = plant.api().get(f"{URL}{add_surface(plant).pk}/endurance-limit/?{query}")
    assert (response.status_code, list(response.json())) == (400, [field])


def test_applying_sets_the_limit_records_its_source_and_reassesses(plant):
    surface, vessel = add_surface(plant, source="Report 12"), add_vessel(plant)
    crack = plant.add_crack("N-1", vessel=vessel, kind="neck")
    assert plant.life(crack)["state"] == "current"
    assert apply(plant, surface, vessel, factor=2).status_code == 200
    limit = vessel.fatigue["endurance_limit_mpa"]
    assert (limit["mean"], limit["sd"]) == pytest.approx((amplitude_mpa(SOUND, 8, 2), 4))
    assert vessel.fatigue_surface_id == surface.pk
    for part in ("68.8 MPa", "factor = 2", "100,000,000 cycles", "Coupons", "Report 12"):
        assert part in vessel.endurance_limit_source
    assert plant.life(crack, run_jobs=False)["state"] == "pending"


def test_a_doubtful_value_needs_consent_and_the_cautious_one_is_applied(plant):
    surface, vessel = add_surface(plant, **surface_fields(PUBLISHED, (0, 7.892))), add_vessel(plant)
    assert (
        "not determined" in apply(plant, surface, vessel, factor=2.03).json()["accept_warnings"][0]
    )
    assert vessel.fatigue["endurance_limit_mpa"]["mean"] == 60
    apply(plant, surface, vessel, factor=2.03, accept_warnings=True)
    assert vessel.fatigue["endurance_limit_mpa"]["mean"] == pytest.approx(92.4, rel=1e-3)
    assert "Accepted warnings: value not determined" in vessel.endurance_limit_source


def test_an_applied_surface_can_no_longer_change(plant):
    surface = add_surface(plant)
    apply(plant, surface, add_vessel(plant), factor=2)
    assert plant.api().patch(f"{URL}{surface.pk}/", {"terms": ["constant"]}).status_code == 400
    assert plant.api().delete(f"{URL}{surface.pk}/").status_code == 409


def test_a_limit_that_the_vessel_cannot_take_changes_nothing(plant):
    surface = add_surface(plant, **surface_fields([b / 10 for b in SOUND]))
    assert "vessel" in apply(plant, surface, add_vessel(plant), factor=2).json()
    surface.refresh_from_db()
    assert not surface.applied


def test_a_surface_applies_only_within_its_site(plant):
    body = {"vessel": add_vessel(plant, site=plant.other_site).pk, "factor": 2}
    response = plant.api("admin").post(f"{URL}{add_surface(plant).pk}/apply/", body)
    assert "surface's site" in response.json()["vessel"][0]
