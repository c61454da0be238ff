"""Draws a figure of `inspections.charts` as vectors: frame, axes, legend and marks."""

from reportlab.platypus import Flowable

from inspections.charts.figures import INK, Figure, Trace
from inspections.reports import text
from inspections.reports.marks import Marks, Point, clipped, marks_of, paint, slot_of
from inspections.reports.scales import Scale, label_text

FONT_SIZE = 7.5
LINE = 11
SWATCH = 18
RIGHT_MARGIN = 20
BOTTOM_MARGIN = 28
LONGEST_LABEL = 170
SMALLEST_FRAME = 110
GRID = "#e4e8ec"
# Paths are cut off this far from the chart's corner, which is well beyond the page.
FAR = 2000


class Chart(Flowable):
    def __init__(self, figure: Figure, width: float, plot_height: float) -> None:
        super().__init__()
        layout = figure["layout"]
        traces = [trace for trace in figure["data"] if trace.get("visible", True) is True]
        self.x, self.y = (
            Scale(layout[f"{name}axis"], [value for trace in traces for value in trace[name]])
            for name in "xy"
        )
        self.marks = [marks_of(t, self.x, self.y, slot_of(t, traces, layout)) for t in traces]
        points = [point for m in self.marks for run in (*m.runs, *m.error_bars) for point in run]
        self.x.fit([point[0] for point in points])
        self.y.fit([point[1] for point in points])

        self.width, self.plot_height = width, plot_height
        labels = [text.width_of(self._label(label), FONT_SIZE) for _, label in self.y.ticks()]
        self.left = max([*labels, 24]) + LINE + 10
        self.plot_width = width - self.left - RIGHT_MARGIN
        if layout["yaxis"].get("scaleanchor"):
            self._keep_proportions()
        named = [t for t in traces if t.get("name") and t.get("showlegend", True) and t["x"]]
        self.legend = self._legend_rows(named if layout.get("showlegend", len(traces) > 1) else [])
        self.height = BOTTOM_MARGIN + self.plot_height + LINE * len(self.legend) + 6

    @staticmethod
    def _label(label: str) -> str:
        return text.shortened(label, LONGEST_LABEL, FONT_SIZE)

    def _keep_proportions(self) -> None:
        """Shrinks the frame to the drawing, as far as its labels allow; then widens a range."""
        aspect = abs((self.x.end - self.x.start) / (self.y.end - self.y.start))
        self.plot_width = min(self.plot_width, max(self.plot_height * aspect, SMALLEST_FRAME))
        self.plot_height = min(self.plot_height, max(self.plot_width / aspect, SMALLEST_FRAME))
        across = abs(self.x.end - self.x.start) / self.plot_width
        up = abs(self.y.end - self.y.start) / self.plot_height
        self.x.widen(max(up / across, 1))
        self.y.widen(max(across / up, 1))

    def _legend_rows(self, traces: list[Trace]) -> list[list[tuple[float, str, Trace]]]:
        rows: list[list[tuple[float, str, Trace]]] = []
        left = self.width
        for trace in traces:
            name = self._label(label_text(trace["name"]))
            width = SWATCH + 4 + text.width_of(name, FONT_SIZE)
            if left + width > self.width:
                rows.append([])
                left = self.left
            rows[-1].append((left, name, trace))
            left += width + 10
        return rows

    def place(self, point: Point) -> Point:
        return (
            self.left + self.x.share(point[0]) * self.plot_width,
            BOTTOM_MARGIN + self.y.share(point[1]) * self.plot_height,
        )

    def draw(self) -> None:
        self.canv.setFont(text.REGULAR, FONT_SIZE)
        self.canv.setFillColor(INK)
        self._draw_axes()
        self._draw_legend()
        window = self.canv.beginPath()
        window.rect(self.left, BOTTOM_MARGIN, self.plot_width, self.plot_height)
        self.canv.clipPath(window, stroke=False)
        floor = min(max(self.place((0, 0))[1], -FAR), FAR)
        for marks in self.marks:
            runs, error_bars = (
                [clipped([self.place(point) for point in path], -FAR, FAR) for path in paths]
                for paths in (marks.runs, marks.error_bars)
            )
            paint(self.canv, Marks(marks.trace, runs, error_bars), floor)

    def _draw_axes(self) -> None:
        canvas, top = self.canv, BOTTOM_MARGIN + self.plot_height
        canvas.setLineWidth(0.5)
        canvas.setStrokeColor(GRID)
        free_from = 0.0
        for position, label in sorted(self.x.ticks(), key=lambda tick: self.x.share(tick[0])):
            x, label = self.place((position, 0))[0], self._label(label)
            canvas.line(x, BOTTOM_MARGIN, x, top)
            half = text.width_of(label, FONT_SIZE) / 2
            if x - half >= free_from:
                canvas.drawCentredString(x, BOTTOM_MARGIN - LINE, label)
                free_from = x + half + 3
        for position, label in self.y.ticks():
            y = self.place((0, position))[1]
            canvas.line(self.left, y, self.left + self.plot_width, y)
            canvas.drawRightString(self.left - 4, y - FONT_SIZE / 3, self._label(label))
        canvas.setStrokeColor(text.RULE)
        canvas.rect(self.left, BOTTOM_MARGIN, self.plot_width, self.plot_height)
        x_title = text.shortened(self.x.title, self.plot_width, FONT_SIZE)
        canvas.drawCentredString(self.left + self.plot_width / 2, 4, x_title)
        canvas.saveState()
        canvas.rotate(90)
        y_title = text.shortened(self.y.title, self.plot_height + BOTTOM_MARGIN, FONT_SIZE)
        canvas.drawCentredString(BOTTOM_MARGIN + self.plot_height / 2, -FONT_SIZE, y_title)
        canvas.restoreState()

    def _draw_legend(self) -> None:
        for number, row in enumerate(self.legend):
            y = self.height - LINE * (number + 0.5)
            for left, name, trace in row:
                right = left + SWATCH
                if trace["type"] == "bar" or trace.get("fill"):
                    swatch = [(left, y - 3), (left, y + 3), (right, y + 3), (right, y - 3)]
                elif trace.get("mode") == "markers":
                    swatch = [(right - 4, y)]
                else:
                    swatch = [(left, y), (right, y)]
                paint(self.canv, Marks(trace, [swatch], []), y - 3)
                self.canv.drawString(right + 4, y - FONT_SIZE / 3, name)
