"""Expected lives come from integrating the growth law here, one load after the other."""

import math
from datetime import date, timedelta

import numpy as np
import pytest
from django.utils import timezone
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

from inspections.models import Assessment, Job, Segment
from tests.support.cases import BROWN_SIZES_MM, CASE_A_CRITICAL_MM, CASE_A_PARIS_CYCLES
from tests.support.vessels import add_neck_crack

TEN_YEARS_DAYS = 3653
TEN_YEARS_CYCLES = TEN_YEARS_DAYS / 365.25 * 10_000
LEFT_CYCLES = CASE_A_PARIS_CYCLES - TEN_YEARS_CYCLES


def day(days):
    return timezone.localdate() + timedelta(days=days)


def ask(plant, question, crack=None, status=200, **query):
    plant.life(crack)
    response = plant.api().get(f"/api/v1/cracks/{(crack or plant.crack).pk}/{question}/", query)
    assert response.status_code == status, response.content
    return response.json()


def edit(row, **fields):
    for name, value in fields.items():
        setattr(row, name, value)
    row.save()


def delta_k(length_mm, range_mpa, tips=1):
    bulging = math.sqrt(1 + 1.61 * (length_mm / 2) ** 2 / (105.5 * 8))
    return range_mpa * 105.5 / 8 * math.sqrt(math.pi * length_mm / tips / 1000) * bulging


def cycles(start_mm, end_mm, range_mpa, tips=1):
    return quad(lambda mm: 1e8 / tips / delta_k(mm, range_mpa, tips) ** 4, start_mm, end_mm)[0]


def size_after(run_cycles, start_mm, range_mpa, tips=1):
    return brentq(lambda mm: cycles(start_mm, mm, range_mpa, tips) - run_cycles, start_mm, 500)


@pytest.fixture
def old(plant):
    """Case A, last measured ten years ago."""
    plant.add_reading(1.0, TEN_YEARS_DAYS)
    return plant


@pytest.fixture
def watched(plant):
    """Six readings that show growth, the latest 100 days ago."""
    for number, size_mm in enumerate(BROWN_SIZES_MM):
        plant.add_reading(size_mm, 100 + 73 * (5 - number), sizing_sd_mm=0.02)
    return plant


@pytest.mark.parametrize("max_mpa", [3.5, 6, 8])
def test_time_already_spent_counts_under_the_old_load(old, max_mpa):
    answer = ask(old, "what-if", max_pressure_mpa=max_mpa)
    expected = LEFT_CYCLES * (5 / (max_mpa - 1)) ** 4
    assert answer["cycles_from_today"] == pytest.approx(expected, rel=1e-3)
    assert answer["cycles_from_today"] <= expected * 1.00001


def test_a_new_cycle_rate_applies_only_from_today(old):
    answer = ask(old, "what-if", cycles_per_year=200_000)
    assert answer["limit_date"] == str(day(int(LEFT_CYCLES / 200_000 * 365.25)))
    assert answer["status"] == "watch"


def test_no_change_gives_the_present_date_and_nothing_is_stored(watched):
    limit_date = watched.life()["limit_date"]
    counts = [rows.count() for rows in (Assessment.objects, Job.objects, Segment.history)]
    assert ask(watched, "what-if")["limit_date"] == limit_date
    nearly = ask(watched, "what-if", max_pressure_mpa=5.9999)["limit_date"]
    assert abs(date.fromisoformat(nearly) - date.fromisoformat(limit_date)).days <= 1
    ask(watched, "highest-pressure", by=day(400))
    assert [rows.count() for rows in (Assessment.objects, Job.objects, Segment.history)] == counts


def test_a_crack_that_has_outgrown_the_threshold_is_not_called_dormant(old):
    steel = old.add_material(
        yield_strength_mpa=old.steel.yield_strength_mpa,
        toughness_mpa_sqrt_m=old.steel.toughness_mpa_sqrt_m,
        tensile_strength_mpa=None,
        paris_c_mm=1e-8,
        paris_n=4,
        threshold_mpa_sqrt_m=3.1,
    )
    edit(old.segment, material=steel)
    today_mm = size_after(TEN_YEARS_CYCLES, 1.0, 5)
    assert delta_k(1.0, 4) < 3.1 < delta_k(today_mm, 4)
    answer = ask(old, "what-if", max_pressure_mpa=5)
    expected = cycles(today_mm, CASE_A_CRITICAL_MM, 4)
    assert answer["cycles_from_today"] == pytest.approx(expected, rel=2e-3)
    assert ask(old, "what-if", max_pressure_mpa=4)["cycles_from_today"] is None


@pytest.mark.parametrize("max_mpa", [4, 9])
def test_the_critical_size_follows_the_pressure_on_the_operating_basis(plant, max_mpa):
    edit(plant.segment, critical_basis="operating")
    plant.add_reading(5.0, TEN_YEARS_DAYS)
    present_mm = plant.life()["critical_size_mm"]
    answer = ask(plant, "what-if", max_pressure_mpa=max_mpa)
    assert (answer["critical_size_mm"] > present_mm) == (max_mpa < 6)
    today_mm = size_after(TEN_YEARS_CYCLES, 5.0, 5, tips=2)
    expected = cycles(today_mm, answer["critical_size_mm"], max_mpa - 1, tips=2)
    assert 0.98 * expected < answer["cycles_from_today"] <= expected


@pytest.mark.parametrize("recorded", [False, True])
def test_blocks_and_pressure_records_scale_with_their_peak(plant, recorded):
    steps = [
        {"max_pressure_mpa": 8, "min_pressure_mpa": 3, "count": 1},
        {"max_pressure_mpa": 6, "min_pressure_mpa": 1, "count": 9},
    ]
    record = {"steps": steps, "cycles_per_year": 10_000, "peak_pressure_mpa": 8, "warnings": []}
    load = {"spectrum": record, "cycles_per_year": 5} if recorded else {"load_blocks": steps}
    edit(plant.segment, **load)
    plant.add_reading(1.0, TEN_YEARS_DAYS)
    answer = ask(plant, "what-if", max_pressure_mpa=4)
    assert answer["cycles_from_today"] == pytest.approx(LEFT_CYCLES * 2**4, rel=1e-3)
    assert (answer["min_pressure_mpa"], answer["cycles_per_year"]) == (None, 10_000)
    assert "min_pressure_mpa" in ask(plant, "what-if", status=400, min_pressure_mpa=2)


@pytest.mark.parametrize(
    "colony", [None, {"rows": 1, "cracks_per_row": 3, "spacing_along_mm": 22.5}]
)
def test_a_surface_crack_goes_on_from_the_shape_it_has_today(plant, colony):
    steel = plant.add_material(paris_c_mm=1e-7)
    edit(plant.segment, material=steel, critical_basis="operating")
    crack = plant.add_crack("S-1", kind="surface", colony=colony)
    plant.add_reading(20, 0, crack, depth_mm=2)
    whole = plant.life(crack)["remaining_cycles"]
    crack = plant.add_crack("S-2", kind="surface", colony=colony)
    days = int(0.8 * whole / 10_000 * 365.25)
    plant.add_reading(20, days, crack, depth_mm=2)
    # Half the range under the same peak: the same limit, and 2³ times the cycles.
    answer = ask(plant, "what-if", crack, min_pressure_mpa=3.5)
    expected = 8 * (whole - days / 365.25 * 10_000)
    assert answer["cycles_from_today"] == pytest.approx(expected, rel=0.02)


def test_the_calibrated_life_takes_no_credit_for_time_spent(watched, wait):
    life = watched.life()
    run = 100 / 365.25 * 10_000
    later = ask(watched, "what-if", max_pressure_mpa=5)["estimates"]
    wait(days=-100)
    at_reading = ask(watched, "what-if", max_pressure_mpa=5)["estimates"]
    gain = at_reading["calibrated"] / life["calibrated"]["lower_cycles"]
    assert 1.25**2 * 0.99 < gain < 1.25**4 * 1.01
    assert later["calibrated"] == pytest.approx(at_reading["calibrated"] - gain * run)


def test_brown_is_shortened_by_a_heavier_load_and_never_lengthened(watched):
    brown = ask(watched, "what-if")["estimates"]["brown"]
    assert ask(watched, "what-if", max_pressure_mpa=11)["estimates"]["brown"] <= brown / 2**4
    lighter = ask(watched, "what-if", max_pressure_mpa=2)
    assert (lighter["governed_by"], lighter["cycles_from_today"]) == ("brown", brown)
    assert lighter["warnings"][0]["code"] == "brown_ignores_lighter_load"
    answer = ask(watched, "highest-pressure", by=day(2000))
    assert answer["max_pressure_mpa"] is None
    assert 1 < answer["ignoring_brown_mpa"] < 6


def test_a_harsher_load_since_the_reading_is_charged_once(watched):
    before = ask(watched, "what-if")["estimates"]["calibrated"]
    edit(watched.segment, max_pressure_mpa=5)
    after = ask(watched, "what-if", max_pressure_mpa=4.9999)["estimates"]["calibrated"]
    assert after == pytest.approx(ask(watched, "what-if")["estimates"]["calibrated"], rel=1e-3)
    assert after == pytest.approx(before, rel=0.15)


@pytest.mark.parametrize("interim_mpa", [1, 3.5])
def test_going_back_to_a_load_keeps_the_growth_from_before_it_was_eased(old, interim_mpa):
    edit(old.segment, max_pressure_mpa=interim_mpa)
    answer = ask(old, "what-if", max_pressure_mpa=6)
    assert answer["cycles_from_today"] == pytest.approx(LEFT_CYCLES, rel=1e-3)


def test_a_life_that_is_spent_cannot_be_bought_back(plant):
    edit(plant.segment, critical_basis="operating")
    plant.add_reading(1.05 * plant.life()["critical_size_mm"], age_days=3)
    for answer in (
        ask(plant, "what-if", max_pressure_mpa=1),
        ask(plant, "highest-pressure", by=day(30)),
    ):
        assert (answer["status"], answer["cycles_from_today"]) == ("critical", 0)
    assert answer["max_pressure_mpa"] is None
    plant.add_reading(plant.life()["size_mm"])
    assert 1 < ask(plant, "highest-pressure", by=day(30))["max_pressure_mpa"] < 6


@pytest.mark.parametrize("days", [365, 20_000])
def test_the_highest_pressure_is_the_closed_form_rounded_down(old, days):
    exact_mpa = 1 + 5 * (LEFT_CYCLES / ((days + 1) / 365.25 * 10_000)) ** (1 / 4)
    answer = ask(old, "highest-pressure", by=day(days))
    assert 0.995 * exact_mpa < answer["max_pressure_mpa"] <= exact_mpa
    assert answer["limit_date"] > str(day(days))
    codes = [warning["code"] for warning in answer["warnings"]]
    assert ("above_present_pressure" in codes) == (exact_mpa > 6)


def test_the_present_pressure_lasts_until_the_day_before_its_limit_date(watched):
    limit_date = date.fromisoformat(watched.life()["limit_date"])
    eve = limit_date - timedelta(days=1)
    assert ask(watched, "highest-pressure", by=eve)["max_pressure_mpa"] >= 6
    assert ask(watched, "highest-pressure", by=limit_date)["max_pressure_mpa"] < 6


def neck_cycles(start_mm, end_mm, factor, index=-0.9324):
    """The check vessel's growth, at the index that its check reading gives."""
    threshold, toughness = 6 - 0.4 * index, 90 - 5 * index
    c, n = 2e-6 - 2e-7 * index, 2.5 + 0.02 * index

    def cycles_per_mm(mm):
        r, edge = mm / 30, (1 - math.sqrt(0.5)) ** 3
        y = (1.05 + 0.37538 * r**2 - 0.25 * r**4) / math.sqrt(2.464)
        y *= (1 + (0.08 + 0.4 * r**2) * edge) * (1 + (0.08 + 0.15 * r**2) * edge)
        k = 2.5 * y * np.array([28, 32, 36]) * factor * 1.64 / 0.36 * math.sqrt(math.pi * mm / 1000)
        return 1 / (c * (k - threshold) ** n / (toughness - k) @ [0.3, 0.5, 0.2])

    return quad(cycles_per_mm, start_mm, end_mm)[0]


@pytest.mark.parametrize("top_mpa", [27, 45])
def test_a_neck_keeps_its_calibration_and_its_growth_so_far(plant, top_mpa):
    crack = add_neck_crack(plant)
    plant.add_reading(2.0, 200, crack, cycles=1_500_000, sizing_sd_mm=0)
    today_mm = brentq(lambda mm: neck_cycles(2.0, mm, 1) - 200 / 365.25 * 100_000, 2, 15)
    answer = ask(plant, "what-if", crack, max_pressure_mpa=top_mpa)
    expected = neck_cycles(today_mm, answer["critical_size_mm"], top_mpa / 36)
    assert answer["cycles_from_today"] == pytest.approx(expected, rel=0.01)
    by = date.fromisoformat(answer["limit_date"]) - timedelta(days=1)
    found_mpa = ask(plant, "highest-pressure", crack, by=by)["max_pressure_mpa"]
    assert found_mpa == pytest.approx(top_mpa, abs=0.11)


def test_a_higher_pressure_never_lengthens_a_life_or_breaks_the_answer(watched):
    surface = watched.add_crack("S-1", kind="surface")
    watched.add_reading(3, 50, surface, depth_mm=0.5)
    neck = add_neck_crack(watched)
    watched.add_reading(2.0, 50, neck)

    @settings(max_examples=10, suppress_health_check=list(HealthCheck))
    @given(st.sampled_from([watched.crack, surface, neck]), st.floats(0, 3), st.floats(1.01, 2))
    def check(crack, log_mpa, factor):
        lower, higher = (
            ask(watched, "what-if", crack, max_pressure_mpa=10**log_mpa * f)["cycles_from_today"]
            for f in (1, factor)
        )
        assert lower is None or higher <= lower

    check()


@pytest.mark.parametrize(
    ("question", "query", "field"),
    [
        ("what-if", {"max_pressure_mpa": "nan"}, "max_pressure_mpa"),
        ("what-if", {"max_pressure_mpa": 0}, "max_pressure_mpa"),
        ("what-if", {"max_pressure_mpa": 0.5}, "min_pressure_mpa"),
        ("what-if", {"cycles_per_year": 1e99}, "cycles_per_year"),
        ("what-if", {"pressure": 3}, "pressure"),
        ("chance", {}, "by"),
        ("chance", {"by": "2001-01-01"}, "by"),
        ("highest-pressure", {"by": "9999-12-31"}, "by"),
    ],
)
def test_bad_input_is_refused_on_its_field(old, question, query, field):
    assert list(ask(old, question, status=400, **query)) == [field]


def test_the_page_answers_and_keeps_bad_input(watched):
    watched.life()
    url = f"/cracks/{watched.crack.pk}/planning/"
    assert "With this load from today" in watched.browser().get(f"{url}?max_pressure_mpa=4,5").text
    assert "What if" not in watched.browser("viewer").get(f"{url}?max_pressure_mpa=4,5").text
    refused = watched.browser().get(f"{url}?max_pressure_mpa=0,5")
    assert list(refused.context["form"].errors) == ["min_pressure_mpa"]
    assert 'value="0,5"' in refused.text
    assert "MPa, from today" in watched.browser().get(f"{url}pressure/?by={day(100)}").text
