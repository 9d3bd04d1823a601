"""Capacities, reliability and the files that a case names, in the studies."""

import json
import math

import pytest

import columnfe as cf
from columnfe.studies.job import Job
from columnfe.studies.source import Source
from tests.support.strut import euler_load

HERE = {"workers": 1, "progress": False, "figures": False}
STRENGTHS = {"materials.timber.f_c": 30, "materials.timber.f_t": 30, "materials.sheet.f_y": 200}
RANDOM_LOAD = (
    'reliability.limit_state = "fe-buckling"',
    'reliability.random."load.axial" = { distribution = "lognormal", cov = 0.3 }',
)


def beta(thickness, load=10_000, cov=0.3):
    """Exact for a lognormal load against a fixed resistance."""
    spread = math.sqrt(math.log(1 + cov**2))
    return (math.log(euler_load(thickness) / load) + spread**2 / 2) / spread


@pytest.fixture
def uncertain(strut):
    pytest.importorskip("openturns", reason="the extra reliability is not installed")
    return strut(*RANDOM_LOAD)


def test_a_sweep_has_the_capacities_without_their_prose(strut):
    runs = cf.sweep(strut(), {"section.thickness": [1, 3]}, changes=STRENGTHS, **HERE)
    assert list(runs["capacity.methods.squash.load"]) == pytest.approx(
        [80 * (40 * 30 + 2 * thickness * 200) for thickness in (1, 3)]
    )
    assert list(runs.filter(regex=r"source|title|notes|charts|ultimate")) == []


def test_a_search_for_an_ultimate_load_runs_the_fibre_analysis(strut):
    # So slender and straight a strut carries nearly Euler's load.
    target = f"capacity.ultimate_load >= {euler_load(2)}"
    changes = STRENGTHS | {"column.bow": 1e-4}
    found = cf.search(strut(), "section.thickness", between=(1, 3), step=2, until=target, changes=changes)
    assert found.value == 3
    assert found.reached["capacity.ultimate_load"] == pytest.approx(euler_load(3), rel=0.02)


def test_a_column_that_has_buckled_falls_short_and_the_search_says_so(strut):
    changes = {"load.axial": euler_load(1.5), "load.eccentricity": [1, 0], "analysis.second_order": True}
    arguments = {"between": (0, 2), "step": 1, "until": "static.shortening <= 10", "changes": changes}
    found = cf.search(strut(), "section.thickness", **arguments)
    assert found.value == 2
    assert "count as falling short: 0, 1." in found.warnings[0]


def test_a_sweep_has_beta_and_repeats_a_run_whose_scatter_has_changed(uncertain, tmp_path):
    for cov in (0.3, 0.2):
        changes = {"load.axial": 10_000, "reliability.random.load.axial.cov": cov}
        runs = cf.sweep(uncertain, {"section.thickness": [1, 3]}, changes=changes, out=tmp_path, **HERE)
        assert list(runs["reliability.beta"]) == pytest.approx([beta(t, cov=cov) for t in (1, 3)], abs=0.05)


def test_a_slip_in_the_reliability_table_stops_a_sweep_before_it_starts(uncertain, analysed):
    with pytest.raises(cf.InputError, match="Did you mean 'method'"):
        cf.sweep(uncertain, {"reliability.metod": ["form", "sorm"]}, **HERE)
    assert analysed == []


def test_the_thinnest_laminate_for_a_safety_index_is_one_command(columnfe, uncertain):
    flags = ("--vary=section.thickness", "--between", 1, 3, "--step=1", "--set=load.axial=10 kN", "--json")
    found = json.loads(columnfe("search", uncertain, *flags, "--until=reliability.beta >= 3.8").out)
    assert beta(1) < 3.8 < beta(2)
    assert (found["value"], found["result"]["inputs"]["section"]["thickness"]) == (2, 2)
    assert found["reached"]["reliability.beta"] == pytest.approx(beta(2), abs=0.05)


def test_the_convergence_study_has_beta_and_the_capacities(uncertain):
    table = cf.converge(uncertain, changes=STRENGTHS | {"load.axial": 10_000, "mesh.layers": 4})
    assert table.loc["reliability.beta", "extrapolated"] == pytest.approx(beta(2), abs=0.05)
    # It takes the solid model's critical load, which four layers already give well.
    assert table.loc["capacity.design_load", "error_percent"] < 0.5


def test_an_edited_law_file_is_another_run(strut, tmp_path):
    case, keys = strut("sweep.load.axial = [1]"), []
    for stress in (30, 31, 30):
        (tmp_path / "law.csv").write_text(f"strain,stress\n0.003,{stress}\n0.01,{stress}\n")
        keys.append(Job.of(Source.of(case, None), {"materials.timber.law.file": "law.csv"}).key("auto"))
    assert keys[0] == keys[2] != keys[1]


def test_an_edited_mesh_is_run_again(tmp_path):
    import meshio

    from tests.support.decks import Brick

    case = tmp_path / "own.toml"
    case.write_text("""
        section = { kind = "mesh", file = "own.vtu", parts = { core = "timber" } }
        column = { length = 400, restraint = "fixed-free" }
        load = { axial = 1000 }
        analysis = { modes = 0 }
        materials.timber = { E = 10000, nu = 0 }
    """)
    for width in (20, 40):
        brick = Brick("A", (width, 30, 400), (1, 1, 4))
        meshio.write_points_cells(tmp_path / "own.vtu", brick.points, [("hexahedron", brick.elements)])
        runs = cf.sweep(case, {"load.axial": [1000]}, out=tmp_path / "out", **HERE)
        assert runs["static.shortening"][0] == pytest.approx(1000 * 400 / (10000 * width * 30))
