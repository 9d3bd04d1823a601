"""The page of one run."""

import json
from pathlib import Path

from columnfe.postprocess.kinds import AnyResult, is_deck, tables_module
from columnfe.postprocess.pictures.subject import Subject
from columnfe.postprocess.report.inputs import case_inputs
from columnfe.postprocess.report.line_chart import line_chart
from columnfe.postprocess.report.markup import Content, Markup, tag
from columnfe.postprocess.report.page import (
    DECK_SIGNS,
    SIGNS,
    asset,
    embedded_pictures,
    html_table,
    note,
    section,
    verdict_box,
    warnings_section,
    write_page,
)
from columnfe.postprocess.report.surface import surface_data
from columnfe.postprocess.tables import capacity as capacity_tables
from columnfe.postprocess.tables import column as table_data
from columnfe.postprocess.tables.verdict import UNFACTORED, verdict_lines, verdict_of
from columnfe.results.column import Result

_COMPARISON = (
    "A difference is by how much the finite element value exceeds the analytical one. The transformed "
    "section leaves out the plates' restraint and unequal Poisson ratios."
)
_BUCKLING = (
    "Critical loads are upper bounds. Euler's and Engesser's loads are in kN; only Engesser's includes shear "
    "strain. Both stand beside the lowest mode that bends about the same axis."
)


def write_run_report(result: AnyResult, path: Path, pictures: dict[str, Path]) -> None:
    """`pictures` holds PNG files by the name of their view, and may be empty."""
    write_page(
        path,
        result.title or ("Deck analysis" if is_deck(result) else "Column analysis"),
        tables_module(result).description(result),
        _verdict(result),
        warnings_section(list(result.warnings)),
        _deck_sections(result) if is_deck(result) else _column_sections(result),
        section("viewer", "Stress in 3D", _viewer(result)),
        section("pictures", "Pictures", embedded_pictures(pictures)) if pictures else None,
        script="viewer.js",
        signs=DECK_SIGNS if is_deck(result) else SIGNS,
    )


def _verdict(result: AnyResult) -> Content:
    if is_deck(result):
        return tag("p", tables_module(result).verdict(result), class_="verdict")
    assumed = table_data.assumptions(result.inputs)
    return [
        verdict_box(verdict_of(result).status, verdict_lines(result)),
        [tag("p", each) for each in assumed],
    ]


def _deck_sections(result: AnyResult) -> Content:
    source = tables_module(result)
    return [
        section("inputs", "Inputs", map(html_table, source.input_tables(result))),
        section("results", "Results", map(html_table, source.tables_of(result))),
    ]


def _column_sections(result: Result) -> Content:
    tables = capacity_tables.capacity_tables(result)
    charts = result.capacity.charts if result.capacity else ()
    return [
        section("inputs", "Inputs", case_inputs(result.inputs)),
        section(
            "results",
            "Results",
            tag("p", tag("b", f"{UNFACTORED}.")),
            (tag("p", line) for line in table_data.unfactored_lines(result)),
            note(_COMPARISON),
            map(html_table, table_data.tables_of(result)),
            note(_BUCKLING) if result.buckling.critical_loads else None,
        ),
        section(
            "capacity",
            "Capacity",
            html_table(tables[0]),
            map(line_chart, charts),
            map(html_table, tables[1:]),
        )
        if tables
        else None,
    ]


def _viewer(result: AnyResult) -> Content:
    switches = (
        tag("label", tag("input", type="checkbox", checked="", value=name), f" {name} ({part.material})")
        for name, part in result.static.parts.items()
    )
    # The data holds numbers alone: names reach the script through the switches.
    data = Markup(json.dumps(surface_data(Subject(result)), separators=(",", ":")))
    return [
        tag("div", switches, id="parts", class_="controls"),
        asset("viewer.html"),
        tag("script", data, type="application/json", id="surface"),
    ]
