"""The page of a sweep."""

import re
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from columnfe.postprocess.report.inputs import case_inputs
from columnfe.postprocess.report.markup import Content, tag
from columnfe.postprocess.report.page import (
    embedded_pictures,
    html_table,
    note,
    section,
    verdict_box,
    warnings_section,
    write_page,
)
from columnfe.postprocess.report.sweep_tables import failures_table, runs_table, varied_table
from columnfe.postprocess.tables.column import assumptions
from columnfe.postprocess.tables.sweep_verdicts import has_verdicts, sweep_status, sweep_verdict_lines
from columnfe.results.sweep import Row, SweepTable

_SENTENCE_BREAK = re.compile(r"(?<=\.) (?=[A-Z\d]|hex)")
_NUMBER = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?(?:e[+-]\d+)?(?:, \d+)*)(?!\w)")  # or a list of modes
_MOST_SPANS = 20
_BOUND = "Critical and crushing loads are limits of a straight, elastic column, not design capacities."
_BOUNDS = ("buckling.critical_loads.0", "first_limit.crushing_load")
_BASE = (
    "The base case is run {}. Other runs differ in the inputs marked as varied. A library material that only "
    "they use may have assumed constants too: columnfe materials lists them."
)


def grouped_warnings(rows: Sequence[Row]) -> list[tuple[str, list[int]]]:
    """Each text with its runs, counted from 1. Sentences that concern the same runs stay together."""
    sentences: dict[tuple[str, ...], list[tuple[int, list[str]]]] = {}
    for run, row in enumerate(rows, start=1):
        for sentence in filter(None, _SENTENCE_BREAK.split(row.get("warnings", ""))):
            pieces = _NUMBER.split(sentence)
            sentences.setdefault(tuple(pieces[::2]), []).append((run, pieces[1::2]))
    by_runs: dict[tuple[int, ...], list[str]] = {}
    for words, found in sentences.items():
        numbers = [_spread(each) for each in zip(*(numbers for _, numbers in found), strict=True)]
        text = "".join(before + value for before, value in zip(words, [*numbers, ""], strict=True))
        by_runs.setdefault(tuple(dict.fromkeys(run for run, _ in found)), []).append(text)
    return [(" ".join(texts), list(runs)) for runs, texts in by_runs.items()]


def run_list(runs: Sequence[int]) -> str:
    """Ascending numbers, as in "1 to 3, 7"."""
    spans = [[run for _, run in span] for _, span in groupby(enumerate(runs), lambda pair: pair[1] - pair[0])]
    texts = [f"{span[0]} to {span[-1]}" if len(span) > 1 else str(span[0]) for span in spans]
    return ", ".join(texts[:_MOST_SPANS]) + " and more" * (len(texts) > _MOST_SPANS)


def _spread(texts: Sequence[str]) -> str:
    if len(set(texts)) == 1:
        return texts[0]
    values = [each for text in texts for each in text.split(", ")]
    return f"[{min(values, key=float)} to {max(values, key=float)}]"


def write_sweep_report(
    table: SweepTable, path: Path, charts: Content, pictures: dict[str, Path] | None = None
) -> None:
    """`pictures` holds PNG files of the base case by view. Without `charts`, no figures were asked for."""
    failures = len(table.failures)
    warnings: list[Content] = [
        [tag("b", f"{len(runs)} of {len(table.rows)} runs: "), text, note(f"Runs: {run_list(runs)}.")]
        for text, runs in grouped_warnings(table.rows)
    ]
    write_page(
        path,
        table.title or "Column sweep",
        f"Runs: {len(table.rows):,}, of which {len(table.rows) - failures:,} finished.",
        verdict_box(sweep_status(table), sweep_verdict_lines(table)) if has_verdicts(table) else None,
        tag("p", _BOUND) if set(_BOUNDS) & set(table.columns) else None,
        (tag("p", line) for line in assumptions(table.base)),
        section("varied", "What was varied", html_table(varied_table(table))),
        section("failures", "Runs without a result", html_table(failures_table(table))) if failures else None,
        warnings_section(warnings),
        section(
            "inputs",
            "Inputs of the base case",
            note(_BASE.format(table.base_run + 1)),
            case_inputs(table.base, table.inputs),
        ),
        _figures(charts, pictures or {}) if charts else note("Charts and pictures were not asked for."),
        section("runs", "Results of each run", html_table(runs_table(table))),
    )


def charts_of(table: SweepTable) -> Content:
    from columnfe.postprocess.report.sweep_charts import sweep_charts  # matplotlib is slow to import

    return sweep_charts(table)


def _figures(charts: Content, pictures: dict[str, Path]) -> Content:
    shown = [
        note("These show one run alone: the base case, with the inputs above."),
        embedded_pictures(pictures),
    ]
    return [
        section("charts", "Charts", charts),
        section("pictures", "Pictures of the base case", shown) if pictures else None,
    ]
