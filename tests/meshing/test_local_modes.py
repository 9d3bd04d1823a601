"""The default mesh shows a local mode where there is one, or a warning says that it cannot."""

import math
from pathlib import Path

import pytest
from pytest import approx

import columnfe as cf
from columnfe.analysis.columns.solid_modes import missed_local_mode
from columnfe.meshing import planning
from columnfe.meshing.local_buckling import signature
from columnfe.meshing.local_buckling.relevance import relevant_modes
from tests.support.sections import box, case_of, polygons

ROOT = Path(__file__).parents[2]
SHIPPED = [*sorted((ROOT / "examples").rglob("*.toml")), ROOT / "benchmarks" / "benchmark.toml"]
TUBE = polygons(("wall", "steel", box(0, 0, 101, 101), [box(1, 1, 100, 100)]))


def plate_strain(coefficient, thickness, width):
    """Timoshenko and Gere, Theory of Elastic Stability, chapter 9."""
    return coefficient * math.pi**2 / (12 * (1 - 0.3**2)) * (thickness / width) ** 2


TUBE_LOAD = plate_strain(4, 1, 100) * 210000 * 400


def test_a_square_tube_buckles_as_four_hinged_plates():
    mode = relevant_modes(case_of(TUBE), 1500)[0]
    assert mode.strain == approx(plate_strain(4, 1, 100), rel=0.01)
    assert mode.half_wave == approx(100, rel=0.05)


def test_an_outstand_on_a_block_buckles_as_a_clamped_plate():
    section = polygons(("block", "steel", box(0, -30, 60, 30)), ("fin", "steel", box(60, -0.5, 120, 0.5)))
    mode = relevant_modes(case_of(section, 1000), 500)[0]
    assert (mode.part, mode.strain) == ("fin", approx(plate_strain(1.28, 1, 60), rel=0.03))


def test_the_default_mesh_finds_the_mode_of_a_thin_tube():
    result = cf.analyse(case_of(TUBE, 1500, analysis__modes=1))
    assert result.buckling.critical_loads[0] == approx(TUBE_LOAD, rel=0.02)
    assert result.buckling.kinds[0] == "local"
    assert not any("too coarse" in each for each in result.warnings)


def test_a_users_coarse_mesh_is_kept_with_a_warning():
    result = cf.analyse(case_of(TUBE, 3000, analysis__modes=1, mesh__size=50, mesh__layers=6))
    (warning,) = (each for each in result.warnings if "too coarse for a local mode" in each)
    assert "leave out mesh.size" in warning
    assert 0.9 * TUBE_LOAD < result.capacity.methods["finite_element"].load < TUBE_LOAD


def test_the_warnings_advice_ends_the_warning():
    coarse = case_of(TUBE, 3000, mesh__layers=20)
    advice = missed_local_mode(coarse, planning.plan_mesh(coarse)).warning.rpartition("Set mesh.layers = ")[2]
    fine = case_of(TUBE, 3000, mesh__layers=int(advice.rstrip(".")))
    assert missed_local_mode(fine, planning.plan_mesh(fine)) is None


def test_the_default_mesh_resolves_a_sheet_between_timber_chords():
    case = cf.load_case(ROOT / "tests" / "faults" / "design" / "missed_local_mode.toml")
    mode = relevant_modes(case, 2000)[0]
    # CalculiX 2.20 over one half-wave of 70 mm, with C3D20 cells graded towards the edge of the glue line.
    # The timber gives way under the sheet there. Rigid clamps, or coarse cells, would give 31 kN.
    assert mode.strain * mode.axial_stiffness == approx(27.1e3, rel=0.015)
    found = planning.plan_mesh(case)
    assert max(height for height, _ in found.layers) < 70 / 3
    assert missed_local_mode(case, found) is None


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_a_shipped_case_is_spared_the_analysis_of_its_section(path, monkeypatch):
    monkeypatch.setattr(signature, "lowest_modes", lambda *_: pytest.fail("the screening let it through"))
    case = cf.load_case(path)
    assert missed_local_mode(case, planning.plan_mesh(case)) is None
