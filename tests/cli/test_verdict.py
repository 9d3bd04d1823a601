"""The answer comes first. By eq. 6.23 the post has a design utilisation of 1.40, and 0.656 unfactored."""

import csv
import json
import re
from pathlib import Path

import pytest
from pytest import approx

import columnfe as cf
from columnfe.postprocess.tables.sweep import sweep_summary
from columnfe.postprocess.tables.terminal import as_text
from columnfe.postprocess.tables.verdict import utilisation_text
from columnfe.results.sweep import SweepTable

FOLDER = Path(__file__).parents[1] / "faults" / "design"
POST, LOADS = FOLDER / "failing_post.toml", FOLDER / "failing_post_loads.csv"
ANSWER = "FAIL: design utilisation 1.4. Governing check: buckling about y."


def words_of(html):
    return " ".join(re.sub(r"<style.*?</style>|<[^>]*>", " ", html, flags=re.DOTALL).split())


@pytest.mark.parametrize("command", ["run", "capacity"])
def test_the_terminal_and_the_report_open_with_the_verdict(columnfe, command):
    status, out, _ = columnfe(
        command, POST, "--no-figures", "--out", "post", "--set", 'title="1\\n2\\n3\\n4\\n5\\n6"'
    )
    assert status == 0 and out.splitlines()[0] == ANSWER
    for text in (" ".join(out.split()), words_of(Path("post/report.html").read_text())):
        assert (
            text.index(ANSWER) < text.index("Unfactored figures") < text.index("unfactored utilisation 0.656")
        )
        assert text.index(ANSWER) < text.index("0.656")


def test_a_notebook_and_print_open_with_the_verdict():
    result = cf.analyse(cf.load_case(POST))
    assert str(result).startswith(ANSWER)
    assert words_of(result._repr_html_()).startswith(f"{result.title} {ANSWER}")


@pytest.mark.parametrize(
    ("changes", "opening", "reason"),
    [
        ({"load.axial": "20 kN"}, "PASS: design utilisation 0.", ""),
        ({"load.axial": "20 kN", "column.bow": "L/100"}, "NOT VERIFIED: there is no", "column.bow is above"),
        ({"column.bow": "L/100", "load.axial": "170 kN"}, "FAIL: buckling", "column.bow is above"),
    ],
)
def test_a_column_passes_only_if_every_check_was_made(changes, opening, reason):
    result = cf.analyse(cf.load_case(POST, changes))
    assert str(result).startswith(opening)
    assert [reason in each for each in result.capacity.verdict.not_verified] == [True] * bool(reason)


def test_a_column_without_a_load_gets_its_design_load_and_no_pass():
    text = " ".join(str(cf.assess(cf.load_case(POST).column, curves=False)).split())
    assert text.startswith("NOT VERIFIED") and "it has no load" in text and "a design load of" in text


def test_rounding_never_hides_the_side_of_one():
    assert [utilisation_text(each) for each in (1.0004, 0.99996, 1, 1.404)] == [
        "1.0004",
        "0.99996",
        "1",
        "1.4",
    ]


def test_a_sweep_marks_each_failing_row_and_names_the_worst(columnfe):
    status, out, _ = columnfe(
        "sweep", POST, "--table", LOADS, "--no-figures", "--out", "loads", "--workers", 1
    )
    assert status == 0
    marks = [("FAIL", "1.07"), ("FAIL", "1.4"), ("FAIL", "1.25"), ("pass", "0.451"), ("FAIL", "2.81")]
    for text in (" ".join(out.split()), words_of(Path("loads/report.html").read_text())):
        assert re.findall(r"(FAIL|pass)(?: !)? (\d[\d.]*)", text) == marks
        assert "FAIL: 4 of 5 runs fail, 1 pass. The worst is run 5 (combination = overload" in text
    with Path("loads/results.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {row["status"] for row in rows} == {"ok"}
    assert [row["capacity.verdict.status"] for row in rows] == [word.lower() for word, _ in marks]


def test_a_failing_row_is_shown_however_late_it_comes():
    def row(length, ratio):
        verdict = {"status": "fail" if ratio > 1 else "pass", "utilisation": ratio, "check": "shear"}
        return {"column.length": length, "status": "ok"} | {
            f"capacity.verdict.{key}": verdict[key] for key in verdict
        }

    rows = [row(1000 + each, 0.5) for each in range(60)] + [row(2000, 1.7), row(3000, 1.2)]
    text = " ".join(as_text(sweep_summary(SweepTable("", 0, {}, ["column.length"], rows))).split())
    assert "The worst is run 61" in text and "61 2000 FAIL 1.7" in text and "62 3000 FAIL 1.2" in text


def test_the_json_has_the_verdict(columnfe):
    verdict = json.loads(columnfe("run", POST, "--json").out)["capacity"]["verdict"]
    assert verdict == {
        "status": "fail",
        "utilisation": approx(1.40, abs=0.005),
        "check": "buckling about y",
        "not_verified": [],
    }
