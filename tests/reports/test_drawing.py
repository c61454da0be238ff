"""The charts and the text, checked in what a PDF reader finds."""

import io
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reportlab.pdfgen.canvas import Canvas

from inspections.charts import figures
from inspections.reports.chart import Chart
from inspections.reports.document import Column, Report, Standing
from inspections.reports.download import download
from inspections.reports.scales import Scale
from tests.support.pdf import Pdf


def drawn(*traces, **axes):
    """The chart's text, and its last path as shares of the frame's width and height."""
    file = io.BytesIO()
    canvas = Canvas(file)
    Chart(figures.figure("", traces, "Across", "Up", **axes), 480, 160).drawOn(canvas, 0, 0)
    canvas.save()
    pdf, path = Pdf(file.getvalue()), []
    for operands, operator in pdf.reader.pages[0].get_contents().operations:
        if operator == b"re":
            left, bottom, width, height = operands
        elif operator in (b"m", b"l"):
            path = [*(path if operator == b"l" else []), operands]
    shares = [((x - left) / width, (y - bottom) / height) for x, y in path]
    return pdf.text, [(round(x, 3), round(y, 3)) for x, y in shares]


def line(x, y, name="Line"):
    return figures.line(name, x, y, figures.BLUE)


def test_dates_and_logarithms_fall_in_their_places():
    text, path = drawn(
        line(["2020-01-01", "2020-01-03 12:00:00", "2020-01-11"], [1, 10, 10_000]),
        x_axis={"type": "date", "range": ["2020-01-01", "2020-01-11"]},
        y_axis={"type": "log", "range": [0, 4]},
    )
    assert path == [(0, 0), (0.25, 0.25), (1, 1)]
    assert "Jan 2020" in text and "1 10 100 1,000 10,000" in text


def test_a_life_of_hours_gets_ticks_of_the_clock():
    text, _ = drawn(line(["2020-01-01 10:00:00", "2020-01-01 12:00:00"], [1, 2]))
    assert "1 Jan 10:00 1 Jan 10:30" in text


def test_a_line_that_ends_far_off_keeps_its_slope_and_stays_near_the_page():
    unit = {"range": [0, 1]}
    _, path = drawn(line([0, 1e9], [0, 0.5e9]), x_axis=unit, y_axis=unit)
    assert path[1][1] / path[1][0] == pytest.approx(0.5, abs=1e-3)
    assert max(map(max, path)) < 20


def test_a_gap_breaks_a_line():
    axis = {"range": [0, 4]}
    _, path = drawn(line([0, 1, 2, 3, 4], [0, 1, None, 3, 4]), x_axis=axis, y_axis=axis)
    assert path == [(0.75, 0.75), (1, 1)]


def test_a_lying_bar_runs_from_its_base():
    bar = {"type": "bar", "orientation": "h", "y": ["Kt"], "x": [-3], "base": [5]}
    text, path = drawn(bar, x_axis={"range": [0, 10]})
    assert {x for x, _ in path} == {0.5, 0.2} and "Kt" in text


def test_a_users_label_comes_back_from_plotlys_escapes():
    label = "<b>Шов</b> & %{x}"
    text, _ = drawn(line([0], [0], figures.plain(label)), line([1], [1]))
    assert label in text


def test_a_trace_that_cannot_be_drawn_is_not_left_out_in_silence():
    with pytest.raises(ValueError, match="heatmap"):
        drawn({"type": "heatmap", "x": [1], "y": [1]})


sizes = st.floats(1e-12, 1e18)


@given(st.sampled_from(["linear", "log"]), st.lists(sizes, min_size=1, max_size=4))
def test_a_scale_holds_its_values_and_has_distinct_ticks(kind, values):
    scale = Scale({"type": kind}, values)
    positions = [scale.position(value) for value in values]
    scale.fit(positions)
    assert all(0 <= scale.share(position) <= 1 for position in positions)
    labels = [label for _, label in scale.ticks()]
    assert 2 <= len(labels) == len(set(labels)) <= 9


def report_with(words):
    report = Report("Report", words, "Site 1", Standing("current", "Current", words))
    report.standing_box()
    report.table([Column("Text", 1)], [[words]])
    report.signatures()
    return report


@settings(max_examples=20)
@given(st.text(st.characters() | st.sampled_from('<>&/"\r\n\0'), max_size=60))
def test_any_text_gives_a_pdf_and_a_plain_file_name(words):
    response = download(report_with(words))
    assert "Approved by" in Pdf(response.content).text
    disposition = response["Content-Disposition"]
    assert disposition.isascii() and disposition.isprintable() and "/" not in disposition


def test_reports_made_at_once_each_get_their_own_letters():
    subjects = ["Тріщина", "Ρωγμή", "√∫≤", "Crack"] * 2

    def fonts_of(subject):
        fonts = Pdf(report_with(subject).pdf()).reader.pages[0]["/Resources"]["/Font"].values()
        return [font["/FontDescriptor"]["/FontFile2"].get_data() for font in fonts]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(fonts_of, subjects)) == list(map(fonts_of, subjects))


def test_bars_of_two_traces_stand_side_by_side():
    first, second = ({"type": "bar", "x": [1, 2], "y": [1, 1]} for _ in range(2))
    _, path = drawn(first, second, x_axis={"range": [0, 4]})
    assert {x for x, _ in path} == {0.5, 0.6}


@pytest.mark.parametrize("width_mm", [0.1, 3, 500])
def test_a_drawing_to_scale_has_the_same_scale_both_ways(width_mm):
    outline = line([0, width_mm], [0, 2])
    figure = figures.figure("", [outline], "", "", y_axis={"scaleanchor": "x", "range": [2, 0]})
    chart = Chart(figure, 480, 160)
    (left, top), (right, bottom) = chart.place((0, 0)), chart.place((1, 1))
    assert right - left == pytest.approx(top - bottom)
