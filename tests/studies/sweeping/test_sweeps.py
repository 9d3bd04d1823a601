import csv
import json
from itertools import product

import numpy as np
import pandas
import pytest

import columnfe as cf
from columnfe.solvers.linear.layered import solver as layered
from columnfe.studies.sweeping import worker
from tests.support.strut import euler_load, shortening

HERE = {"workers": 1, "progress": False, "figures": False}
FLAGS = ("--workers=1", "--no-figures", "--out=out")


def test_a_grid_gives_one_row_for_each_combination(strut):
    grid = {"section.thickness": np.array([0, 2, 4]), "load.axial": ["1 kN", 3000]}
    runs = cf.sweep(strut(), grid, **HERE)
    expected = list(product([0, 2, 4], [1000, 3000]))
    assert list(runs.columns[:3]) == ["section.thickness", "load.axial", "status"]
    assert list(zip(runs["section.thickness"], runs["load.axial"], strict=True)) == expected
    assert set(runs["status"]) == {"ok"}
    assert list(runs["static.shortening"]) == pytest.approx([shortening(*each) for each in expected])
    assert list(runs["buckling.critical_loads.0"]) == pytest.approx(
        [euler_load(thickness) for thickness, _ in expected], rel=0.01
    )
    assert list(runs["static.parts.laminate.axial_force"].isna()) == [True] * 2 + [False] * 4


def test_a_case_object_can_be_swept(strut):
    runs = cf.sweep(cf.load_case(strut()), {"materials.timber.E": ["5 GPa", 20000]}, **HERE)
    assert list(runs["static.shortening"]) == pytest.approx([shortening(modulus=E) for E in (5000, 20000)])


def test_a_choice_is_shown_as_the_package_spells_it(strut):
    runs = cf.sweep(strut(), {"column.restraint": ["Fixed-Free "], "column.bow": ["L/500"]}, **HERE)
    assert (runs["column.restraint"][0], runs["column.bow"][0]) == ("fixed-free", 0.002)


def test_the_command_writes_the_cases_own_sweep(columnfe, strut, tmp_path):
    case = strut("[sweep]", '"section.thickness" = [1, 3]', "column.length = [1000, 1500]")
    finished = columnfe("sweep", case, *FLAGS, "--set=column.length=1200")
    assert finished.status == 0
    assert "2/2 runs" in finished.err
    runs = pandas.read_csv(tmp_path / "out/results.csv")
    assert list(runs["static.shortening"]) == pytest.approx([shortening(t, length=1200) for t in (1, 3)])


def test_json_is_alone_and_writes_nothing(columnfe, strut, tmp_path):
    rows = json.loads(columnfe("sweep", strut("sweep.load.axial = [500]"), "--json").out)
    assert rows[0]["static.shortening"] == pytest.approx(shortening(load=500))
    assert [path.name for path in tmp_path.iterdir()] == ["strut.toml"]


def test_a_tables_rows_combine_with_the_grid(strut, tmp_path):
    (tmp_path / "kinds.csv").write_text(
        "species,materials.timber.E,load.axial (kN)\nfir,8000,2\noak,12000,\n"
    )
    runs = cf.sweep(strut("[sweep]", 'table = "kinds.csv"', "section.thickness = [1, 3]"), **HERE)
    assert list(runs["species"]) == ["fir", "fir", "oak", "oak"]
    assert list(runs["load.axial"]) == [2000, 2000, 1000, 1000]
    assert list(runs["static.shortening"]) == pytest.approx(
        [shortening(t, load, E) for load, E in ((2000, 8000), (1000, 12000)) for t in (1, 3)]
    )


def test_a_dataframes_rows_may_set_a_force_or_a_shortening(strut):
    table = pandas.DataFrame({"load.axial": [2000, None], "load.shortening": [None, 0.5]})
    runs = cf.sweep(strut(), table=table, **HERE)
    assert list(runs["static.shortening"]) == pytest.approx([shortening(load=2000), 0.5])


def test_restraints_and_loads_share_one_mesh_and_one_factorisation(strut, monkeypatch):
    made = []
    for module, name in ((worker, "build_body"), (layered, "_condense")):
        original = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, f=original, n=name, **k: made.append(n) or f(*a, **k))
    cf.sweep(strut(), {"section.thickness": [1, 2]}, solver="layered", **HERE)
    alone = sorted(made)
    assert (alone.count("build_body"), "_condense" in alone) == (2, True)
    made.clear()
    restraints = ["fixed-free", "pinned-pinned", "fixed-fixed"]
    grid = {"column.restraint": restraints, "load.axial": [1, 2], "section.thickness": [1, 2]}
    runs = cf.sweep(strut(), grid, solver="layered", **HERE)
    assert sorted(made) == alone
    assert list(runs["buckling.critical_loads.0"]) == pytest.approx(
        [share * euler_load(t) for share in (0.25, 1, 4) for _ in (1, 2) for t in (1, 2)], rel=0.03
    )


def test_failed_runs_are_rows_and_set_the_exit_status(columnfe, strut, tmp_path, monkeypatch):
    original = worker.solved
    monkeypatch.setattr(
        worker, "solved", lambda case, *rest: original(case, *rest) if case.load.axial != 2 else 1 / 0
    )
    finished = columnfe("sweep", strut("sweep.load.axial = [1, 2, 'heavy', 4]"), *FLAGS)
    assert finished.status == 1
    assert "2 of 4 runs failed" in finished.err
    runs = pandas.read_csv(tmp_path / "out/results.csv")
    assert list(runs["status"].str[:25]) == [
        "ok",
        "failed: ZeroDivisionError",
        "failed: load.axial: canno",
        "ok",
    ]
    assert runs["static.shortening"][3] == pytest.approx(shortening(load=4))
    assert "division by zero" in (tmp_path / "out/report.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "nothing to vary"),
        ({"table": [{"species": "fir"}]}, "nothing to vary"),
        ({"grid": [1, 2]}, "grid: must be a dictionary"),
        ({"grid": {"section.thickness": []}}, "one or more values"),
        ({"grid": {"section.thicknes": [1]}}, "Did you mean 'thickness'"),
        ({"grid": {"materials.oak.E": [1]}}, "materials.oak"),
        ({"grid": {"load.axial": [1]}, "table": [{"load.axial": 2}]}, "both by the grid and by the table"),
        ({"table": [{"load.axial": 2}], "changes": {"load.axial": 3}}, "both varied and set"),
        ({"table": [{"load.axial": 2, "Thickness": 3}]}, "only label.*section.thickness"),
        ({"table": [{"load.axial": 2, "column length": 3}]}, "only label.*column.length"),
        ({"table": [{"load.axial": 2, "status": "new"}]}, "Rename"),
        ({"grid": {"load.axial": range(1, 400), "column.length": range(1, 400)}}, "limit"),
    ],
)
def test_a_sweep_that_cannot_be_meant_is_refused(strut, tmp_path, arguments, message):
    with pytest.raises(cf.InputError, match=message):
        cf.sweep(strut(), **arguments, out=tmp_path / "out", **HERE)
    assert not (tmp_path / "out").exists()


def test_no_text_becomes_a_formula_in_the_csv(strut, tmp_path):
    texts = ["=1+1", "+SUM(A1)", "-2+3", "@A1", " =1", "\t1"]
    case = strut('materials."=A1" = { E = 9000, nu = 0 }')
    table = [{"=label": text, "title": text, "section.core": "=A1", "load.axial": -5} for text in texts]
    cf.sweep(case, table=table, out=tmp_path, **HERE)
    with (tmp_path / "results.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["'=label"], row["title"]) for row in rows] == [(f"'{text}",) * 2 for text in texts]
    assert (rows[0]["static.parts.core.material"], rows[0]["load.axial"]) == ("'=A1", "-5")
