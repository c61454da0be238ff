"""The report of one assessment. Its figures come from the stored inputs and result alone."""

from django.utils import timezone
from django.utils.text import capfirst

from inspections import __version__, kinds
from inspections.assessing import wording
from inspections.assessing.case import Case
from inspections.charts.crack import growth_figure
from inspections.kinds.base import Json
from inspections.models import Assessment, CrackLife
from inspections.numbers import life_figure, significant
from inspections.reports import methods, text
from inspections.reports.document import Column, Report
from inspections.reports.inputs import add_inputs, stated, stated_time
from inspections.reports.standing import standing_of
from inspections.templatetags.display import day, moment

MOST_READINGS = 500
LONGEST_NAME = 80


def crack_report(assessment: Assessment) -> Report:
    case, inputs, result = Case(assessment.inputs), assessment.inputs, assessment.result
    crack, reference = inputs["crack"], f"Assessment {assessment.pk}"
    report = Report("Crack assessment", crack["tag"], reference, standing_of(assessment))
    place = [inputs["site"]["name"], case.asset["tag"], kinds.LABELS[crack["kind"]]]
    report.say(" · ".join(place))
    report.note(
        f"{reference}, made on {moment(assessment.assessed_at)} by Flawtrack {assessment.version}."
    )
    report.standing_box()
    _add_result(report, assessment)
    add_warnings(report, result["warnings"])
    growth = [growth_figure(assessment, as_assessed=True)] if case.readings else []
    report.charts("Charts", [*growth, *case.kind.figures(inputs, result)])
    add_inputs(report, inputs)
    add_readings(report, inputs["readings"], case.kind.size_field)
    _add_method(report, assessment)
    _add_working(report, assessment)
    report.signatures()
    return report


def cycles_in_words(cycles: float | None) -> str:
    return "unbounded" if cycles is None else life_figure(cycles)


def _add_result(report: Report, assessment: Assessment) -> None:
    assessed_on = timezone.localdate(assessment.assessed_at)
    report.section(f"Result as assessed on {wording.long_date(assessed_on)}")
    report.say(wording.verdict(assessment, assessed_on), text.LEAD)
    report.say(wording.why_it_governs(assessment.result))
    unsaved_life = CrackLife()
    unsaved_life.take_result(assessment)
    status = unsaved_life.status_on(assessed_on).label
    report.facts([("Status on that day", status), *_result_facts(assessment)])
    if estimates := wording.estimate_rows(assessment.result):
        report.table(
            [
                Column("Estimate", 3),
                Column("Cycles left", 1.4, numeric=True),
                Column("Limit reached", 1.8, numeric=True),
                Column("Role", 1.8),
            ],
            (
                (capfirst(row.name), cycles_in_words(row.cycles), day(row.reached_on), row.role)
                for row in estimates
            ),
        )


def _result_facts(assessment: Assessment) -> list[tuple[str, str]]:
    result, size_name = assessment.result, Case(assessment.inputs).kind.size_name
    critical = f"{significant(result['critical_size_mm'])} mm"
    if result["limit_reason"] == "size_limit":
        critical += ", the engineer's own limit"
    facts = [(f"Critical {size_name}", critical)]
    for basis, size_mm in sorted((result["critical_sizes_mm"] or {}).items()):
        own = basis == assessment.inputs["segment"]["critical_basis"]
        size = f"{significant(size_mm)} mm" + (", this segment's basis" if own else "")
        facts.append((f"On the {basis} basis", size))
    if result["size_mm"] is None:
        return facts
    latest = f"{stated(result['size_mm'])} mm on {day(result['last_measured_at'])}"
    if result["assessed_size_mm"] != result["size_mm"]:
        latest += f"; the largest was {stated(result['assessed_size_mm'])} mm"
    rate = f"at {significant(result['cycles_per_year'])} a year"
    return [
        (f"Latest {size_name}", latest),
        *facts,
        ("Cycles left from that reading", f"{cycles_in_words(result['remaining_cycles'])}, {rate}"),
        ("Limit date", day(result["limit_date"]) if result["limit_date"] else "not reached"),
        ("Inspect again by", day(result["next_inspection"])),
    ]


def add_warnings(report: Report, warnings: list[Json]) -> None:
    report.section("Warnings")
    if not warnings:
        report.say("The calculation gave no warning.")
        return
    rows = [(warning["code"], warning["message"]) for warning in warnings]
    report.table([Column("Code", 1), Column("Warning", 2.7)], rows, marked=range(len(rows)))


def add_readings(report: Report, readings: list[Json], size_field: str) -> None:
    report.section("Readings")
    if not readings:
        report.say("No reading had been recorded.")
        return
    listed = set(range(len(readings))[-MOST_READINGS:])
    # Lives start from the largest reading, so it is listed however old it is.
    listed.add(max(reversed(range(len(readings))), key=lambda index: readings[index][size_field]))
    if len(readings) > len(listed):
        report.say(
            f"Of {len(readings):,} readings, the latest {MOST_READINGS} and the largest are "
            "listed. All were used, and the stored inputs hold them."
        )
    numbers = {
        "length_mm": "Length (mm)",
        **({"depth_mm": "Depth (mm)"} if size_field == "depth_mm" else {}),
        "sizing_sd_mm": "Sizing error (mm)",
        "cycles": "Cycle counter",
    }
    columns = [
        Column("No.", 0.75, numeric=True),
        Column("Measured", 2),
        *(Column(title, 1.3 if key == "cycles" else 1.1, True) for key, title in numbers.items()),
        Column("Method", 1.7),
        Column("Inspector", 1.8),
    ]
    report.table(
        columns,
        (
            [
                str(index + 1),
                stated_time(reading["measured_at"]),
                *(stated(reading[key]) for key in numbers),
                *(text.at_most(reading[key], LONGEST_NAME) for key in ("method", "inspector")),
            ]
            for index, reading in enumerate(readings)
            if index in listed
        ),
    )
    report.note("Readings are as they stood when this was computed. Voided ones are left out.")


def _add_method(report: Report, assessment: Assessment) -> None:
    site = assessment.inputs["site"]
    report.section("Method")
    if assessment.version != __version__:
        report.say(
            f"Flawtrack {assessment.version} made this assessment, and its result is printed as "
            f"stored. The method and the working are written by version {__version__}, and may "
            "differ from what was done then.",
            text.SUBHEADING,
        )
    report.say(methods.KINDS[assessment.inputs["crack"]["kind"]])
    for name, method in methods.ESTIMATES.items():
        if assessment.result.get(name):
            report.say(method)
    report.say(methods.GOVERNING)
    report.say(methods.statuses(site["act_days"], site["watch_days"]))


def _add_working(report: Report, assessment: Assessment) -> None:
    if steps := wording.working(assessment):
        report.section("Working")
        report.table(
            [Column("Step", 1), Column("Formula", 1.7), Column("With the numbers", 2)],
            ((step.title, step.formula, step.numbers) for step in steps),
        )
