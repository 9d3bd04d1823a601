"""The command, its files, and the studies and examples that build on it."""

import json
import math
import pickle
import runpy
import sys
from pathlib import Path

import pytest

import columnfe as cf

EXAMPLE = Path(__file__).parents[3] / "examples" / "mangut_reliability"
THESIS = EXAMPLE / "column.toml"


def test_the_slender_strut(columnfe, cases):
    finished = columnfe("reliability", cases / "reliability.toml", "--json")
    found = json.loads(finished.out)["reliability"]
    assert found["beta"] == pytest.approx(3.15837, rel=0.01)  # exact for lognormals, with CalculiX's load
    assert set(found["design_point"]) == set(found["importance"]) == {"materials.timber.E", "load.axial"}
    assert (finished.status, list(Path().iterdir())) == (0, [])


def test_the_table_and_the_files(columnfe):
    changes = [
        "--set=title=<b>[red]mine",
        "--set=reliability.method=monte-carlo",
        "--set=reliability.imposed_load=4 kN",
    ]
    finished = columnfe("reliability", THESIS, *changes)
    saved = json.loads(Path("results/column/reliability.json").read_text())
    page = Path("results/column/reliability.html").read_text()
    for text in (finished.out, page):
        assert f"beta = {saved['reliability']['beta']:.3f}" in text
        assert "95 % confidence" in text
    assert "<b>[red]mine" in finished.out
    assert "<b>" not in page
    assert (saved["format"], saved["inputs"]["reliability"]["imposed_load"]) == (1, 4000)
    assert "Importance factors" in page
    columnfe("reliability", THESIS, "--no-figures", "--out", "plain")
    assert "Importance factors" not in Path("plain/reliability.html").read_text()


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ("reliability.preset=mangut-printed", 2, "impossible values"),
        ("reliability.imposed_load=1e-9", 1, "cannot fail"),
    ],
)
def test_no_number_means_no_files(columnfe, change, status, words):
    finished = columnfe("reliability", THESIS, "--set", change)
    assert (finished.status, finished.out, list(Path().iterdir())) == (status, "", [])
    assert words in finished.err


def test_a_case_without_the_table(columnfe, cases):
    finished = columnfe("reliability", cases / "laminated.toml")
    assert finished.status == 2
    assert "reliability: this table is required" in finished.err


def test_without_openturns(columnfe, monkeypatch):
    monkeypatch.setitem(sys.modules, "openturns", None)
    assert "pip install 'columnfe[reliability]'" in columnfe("reliability", THESIS).err
    validation = cf.validate(only="reliability")
    assert validation.passed
    assert "needs OpenTURNS" in validation.skipped[0]


def test_a_result_crosses_processes_and_saves_without_a_case(tmp_path):
    random = {"a": {"distribution": "normal", "mean": 0, "std": 1}}
    result = cf.reliability(limit_state=lambda x: 2 - x["a"], random=random)
    assert pickle.loads(pickle.dumps(result)) == result
    assert "beta = 2.000" in result._repr_html_()
    result.save(tmp_path)
    assert json.loads((tmp_path / "reliability.json").read_text()) == result.to_dict()


def test_the_thinnest_laminate_for_a_target(columnfe):
    """With the load alone random, the sheets yield under 1.5 P = f_y / 1.3 EA / E."""
    table = '{limit_state="compression", random={"load.axial"={distribution="lognormal", cov=0.3}}}'
    changes = {"reliability": table, "load.axial": 150e3, "materials.itako.f_c": 100}
    finished = columnfe(
        *("search", THESIS, "--json", "--vary=section.thickness", "--between", 1, 21, "--step=0.5"),
        *("--until=beta >= 3.8", *(f"--set={path}={value}" for path, value in changes.items())),
    )
    variance = math.log(1.09)
    load = 150e3 * math.exp(3.8 * math.sqrt(variance) - variance / 2)
    thickness = (1.5 * load * 1.3 / 100 - 30000 * 9180 / 70000) / 600
    assert json.loads(finished.out)["value"] == math.ceil(2 * thickness) / 2


def test_the_example_has_the_thesis_s_trends():
    example = runpy.run_path(str(EXAMPLE / "curves.py"))
    families = {"imposed load": ("reliability.imposed_load", ["10 kN", "30 kN"])}
    figure = example["draw"](families=families, thicknesses=(0, 20))
    lightest = []
    for axes in figure.axes:
        light, light_timber, heavy, _ = (line.get_ydata() for line in axes.lines[:4])
        assert heavy[0] < light[0] < light[1] <= light_timber[1]
        lightest.append(light[0])
    assert lightest == sorted(lightest, reverse=True)  # compression, bending, flexural buckling
