"""One chart of lines and points, for any page."""

import math
from itertools import cycle, groupby

from columnfe.postprocess.report import chart_marks as marks
from columnfe.postprocess.report.chart_axes import number_axis
from columnfe.postprocess.report.chart_frame import Frame
from columnfe.postprocess.report.markup import Markup, tag
from columnfe.postprocess.report.page import note
from columnfe.postprocess.tables.values import larger_unit
from columnfe.results.curves import Chart, Series


def line_chart(chart: Chart) -> Markup:
    """Both axes include zero. A value that is not finite leaves a gap."""
    (x_unit, x_size), (y_unit, y_size) = larger_unit(chart.x_unit), larger_unit(chart.y_unit)
    drawn = [(each, stretches) for each in chart.series if (stretches := _stretches(each, x_size, y_size))]
    points = [(0.0, 0.0), *(point for _, stretches in drawn for stretch in stretches for point in stretch)]
    x, y = zip(*points, strict=True)
    frame = Frame(
        number_axis(", ".join(filter(None, (chart.x_label, x_unit))), x),
        number_axis(", ".join(filter(None, (chart.y_label, y_unit))), y),
        right=480,
        bottom=300,
    )
    lines, legend = [], []
    for (each, stretches), (line_style, mark_style) in zip(drawn, cycle(marks.CURVE_STYLES)):
        style = line_style if each.joined and any(len(own) > 1 for own in stretches) else mark_style
        legend.append(marks.legend_entry(each.name, style, each.joined))
        for stretch in stretches:
            lines.append(marks.polyline([frame.place(*at) for at in stretch], style, each.joined, each.name))
    return tag(
        "figure",
        tag("h3", chart.title),
        frame.picture(chart.title, lines),
        tag("div", legend, class_="legend"),
        note(chart.note) if chart.note else None,
        class_="line-chart",
    )


def _stretches(series: Series, x_size: float, y_size: float) -> list[list[marks.Point]]:
    points = ((x / x_size, y / y_size) for x, y in zip(series.x, series.y, strict=True))
    return [list(run) for known, run in groupby(points, lambda at: math.isfinite(sum(at))) if known]
