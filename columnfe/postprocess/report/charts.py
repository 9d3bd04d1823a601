"""A sweep's charts: one for each main result, with the same axes in all of its panels."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, groupby

from columnfe.postprocess.report import chart_marks as marks
from columnfe.postprocess.report.chart_axes import category_axis, number_axis
from columnfe.postprocess.report.chart_frame import Frame
from columnfe.postprocess.report.markup import Content, Markup, tag
from columnfe.postprocess.report.page import note
from columnfe.postprocess.report.sweep_layout import ChartLayout, Line, Panel, lay_out
from columnfe.postprocess.report.sweep_results import Measure, main_results
from columnfe.postprocess.tables.values import input_text, shown_unit, with_unit
from columnfe.results.sweep import OK, Row, SweepTable

_MOST_PANELS = 24


def sweep_charts(table: SweepTable) -> Content:
    layout = lay_out(table)
    if layout is None:
        return tag("p", "There is nothing to chart: that takes a finished run and an input that varies.")
    notes = ["Each mark is a run, whether or not it has warnings. A run that lacks the result leaves a gap."]
    if layout.along_x:
        notes.append(f"Marks are not joined where {', '.join(layout.along_x)} changes with {layout.x}.")
    if len(layout.panels) > _MOST_PANELS:
        notes.append(f"Only the first {_MOST_PANELS} of {len(layout.panels)} panels are drawn.")
    charts = _Charts(layout._replace(panels=layout.panels[:_MOST_PANELS]))
    return [note(" ".join(notes)), map(charts.chart, main_results(table))]


class _Charts:
    def __init__(self, layout: ChartLayout) -> None:
        self._layout = layout
        lines = [line for panel in layout.panels for line in panel.lines]
        self._done = [row for line in lines for row in line.rows if row["status"] == OK]
        drawn = (line.name for line in lines if any(row["status"] == OK for row in line.rows))
        self._styles = dict(zip(dict.fromkeys(drawn), cycle(marks.STYLES)))
        self._joined = any(line.joined for line in lines)
        self._places = {name: place for place, name in enumerate(layout.categories or ())}
        self._x_size = shown_unit(layout.x)[1]
        if layout.categories:
            self._x_axis = category_axis(layout.x, layout.categories)
        else:
            self._x_axis = number_axis(with_unit(layout.x, layout.x), [self._x(row) for row in self._done])

    def chart(self, measure: Measure) -> Markup | None:
        unit, size = shown_unit(measure.path)
        values = [
            value / size
            for row in self._done
            for value in (measure.value(row), _analytical(measure, row))
            if value is not None
        ]
        if not any(values):
            return None
        y_axis = number_axis(unit, [0, *values])  # from zero, so that small changes look small
        frame = Frame(self._x_axis, y_axis, slanted=bool(self._places))
        panels = [self._panel(panel, measure, frame) for panel in self._layout.panels]
        return tag(
            "div",
            tag("h3", with_unit(measure.name, measure.path)),
            note(measure.note) if measure.note else None,
            self._legend(measure),
            tag("div", panels, class_="panels"),
            class_="chart alone" if len(panels) == 1 else "chart",
            data_result=measure.path,
        )

    def _x(self, row: Row) -> float:
        value = row[self._layout.x]
        return self._places[input_text(self._layout.x, value)] if self._places else value / self._x_size

    def _legend(self, measure: Measure) -> Markup:
        entries = [
            marks.legend_entry(name or "finite element", style, self._joined)
            for name, style in self._styles.items()
            if name or measure.analytical_path
        ]
        if measure.analytical_path:
            entries.append(marks.legend_entry(measure.analytical_name, marks.ANALYTICAL, joined=False))
        heading = self._layout.line_input
        return tag("div", tag("span", f"{heading}:") if heading else None, entries, class_="legend")

    def _panel(self, panel: Panel, measure: Measure, frame: Frame) -> Markup:
        size = shown_unit(measure.path)[1]

        def stretches(line: Line, read: Callable[[Row], float | None]) -> Iterator[list[marks.Point]]:
            for _, rows in groupby(line.rows, key=lambda row: read(row) is None):
                values = ((row, value) for row in rows if (value := read(row)) is not None)
                if points := [frame.place(self._x(row), value / size) for row, value in values]:
                    yield points

        lines = [line for name in self._styles for line in panel.lines if line.name == name]
        drawn = [
            marks.polyline(points, self._styles[line.name], line.joined, line.name)
            for line in lines
            for points in stretches(line, measure.value)
        ]
        drawn += [
            marks.polyline(points, marks.ANALYTICAL, joined=False)
            for line in lines
            for points in stretches(line, partial(_analytical, measure))
        ]
        return tag(
            "figure", tag("figcaption", panel.title), frame.picture(measure.name, drawn), class_="panel"
        )


def _analytical(measure: Measure, row: Row) -> float | None:
    return row.get(measure.analytical_path) if measure.analytical_path and measure.path in row else None
