from dataclasses import replace

import numpy as np
import pytest

import columnfe as cf
from columnfe.solvers.linear.static import solve_static
from tests.support.bars import bar

# laminated.toml: 100 x 300 timber between two 8 mm sheets, 3500 mm long, under 15 kN.
EA = 9180 * 30000 + 70000 * 4800
EI = 9180 * 300 * 100**3 / 12 + 70000 * 300 * (116**3 - 100**3) / 12


def static(case, **settings):
    return cf.analyse(case, modes=0, **settings).static


@pytest.mark.parametrize("element", ["hex20r", "hex20", "hex8i", "hex8"])
@pytest.mark.parametrize("layers", [None, 1, 7])
def test_without_poisson_effects_the_transformed_section_is_exact(laminated, element, layers):
    free = {f"materials__timber__{key}": 0 for key in ("nu_LR", "nu_LT", "nu_RT")}
    mesh = cf.MeshSettings(element=element, layers=layers, size=80)
    found = static(laminated(materials__sheet__nu=0, **free), mesh=mesh)
    assert found.shortening == pytest.approx(15000 * 3500 / EA, rel=1e-9)
    assert found.parts.core.axial_force == pytest.approx(15000 * 9180 * 30000 / EA, rel=1e-8)
    for part, modulus in (("core", 9180), ("laminate", 70000)):
        assert found.parts[part].von_mises == pytest.approx(15000 * modulus / EA, rel=1e-7)
        assert not found.parts[part].peak_is_mesh_dependent


def test_the_peak_at_a_plate_is_marked(laminated):
    sheet = static(laminated()).parts.laminate
    assert sheet.peak_is_mesh_dependent
    assert sheet.peak_von_mises > 1.1 * sheet.midspan_von_mises
    assert min(sheet.peak_position[2], 3500 - sheet.peak_position[2]) < 50


@pytest.mark.parametrize(
    ("restraint", "base_moment", "top_moment"),
    [("fixed-free", -1, 0), ("pinned-pinned", 0, 0), ("fixed-fixed", 0, -1), ("fixed-pinned", 0.5, 0)],
)
def test_reactions_to_an_eccentric_load(laminated, restraint, base_moment, top_moment):
    found = static(laminated(load__eccentricity=[20, -30], column__restraint=restraint, column__length=20000))
    applied = np.cross([20, -30, 0], [0, 0, -15000])
    # The carry-over of one half is a slender beam's; shear takes 0.5 % from it.
    assert found.reactions.base.moment == pytest.approx(base_moment * applied, rel=0.01, abs=0.1)
    assert found.reactions.top.moment == pytest.approx(top_moment * applied, abs=0.1)
    assert np.add(found.reactions.base.force, found.reactions.top.force) == pytest.approx(
        [0, 0, 15000], abs=1e-3
    )
    assert found.equilibrium_error < 1e-8


def test_a_cantilever_leans_towards_its_load(laminated):
    found = static(laminated(load__eccentricity=[20, 0], column__restraint="fixed-free"))
    assert found.displacements[:, 0].max() == pytest.approx(15000 * 20 * 3500**2 / (2 * EI), rel=0.005)
    assert found.parts.laminate.midspan_stress == pytest.approx(
        -70000 * 15000 * (1 / EA + 20 * 58 / EI), rel=0.005
    )


def test_prescribed_shortening_is_held_by_the_top_support(laminated):
    found = static(laminated(load__shortening="1 mm", column__restraint="fixed-fixed"))
    assert found.shortening == 1
    assert found.reactions.top.force[2] == pytest.approx(-EA / 3500, rel=0.005)
    assert found.reactions.base.force[2] == pytest.approx(found.axial_force)


def test_a_load_through_the_stiffness_centroid_does_not_bend(laminated):
    result = cf.analyse(laminated(section__faces="x+"), modes=0)
    assert result.analytical.centroid == pytest.approx([70000 * 2400 * 54 / (EA - 70000 * 2400), 0], abs=1e-9)
    assert result.static.max_displacement[0] < 0.02 * result.static.shortening


@pytest.mark.parametrize("sizes", [{}, {"core": 40, "laminate": 70}, {"core": 70, "laminate": 40}])
def test_the_bearing_part_takes_the_whole_load_at_the_top(laminated, sizes):
    found = static(laminated(load__bears_on=["core"], mesh__sizes=sizes))
    used = found.parts.core.utilisation
    assert (used.ratio, used.strength, used.position) == (pytest.approx(0.5 / 29.58), "f_c", "top")
    assert found.parts.core.load_share == pytest.approx(9180 * 30000 / EA, rel=0.005)
    assert found.shortening > 15000 * 3500 / EA


def test_sloping_grain_in_grain_axes():
    angle = np.radians(30)
    core = cf.Material(base="C24", grain_angle="30 deg")
    column = cf.Column(cf.Solid(width=50, depth=50, core=core), length=2000, restraint="fixed-free")
    result = cf.analyse(column, cf.Load(axial=2500), modes=0)
    part = result.static.parts.core
    middle = np.isclose(result.mesh.nodes[part.nodes, 2], 1000)
    cosine, sine = np.cos(angle), np.sin(angle)
    assert part.grain_stress[middle].mean(axis=0) == pytest.approx(
        [-(cosine**2), -(sine**2), 0, sine * cosine, 0, 0], abs=1e-5
    )
    assert (part.utilisation.ratio, part.utilisation.strength) == (
        pytest.approx(sine * cosine / 4, 1e-4),
        "f_v",
    )


def test_interface_shear_is_the_shear_flow_of_beam_theory(laminated):
    zero = {f"materials__timber__{key}": 0 for key in ("nu_LR", "nu_LT", "nu_RT")}
    case = laminated(
        load__eccentricity=[40, 0], column__restraint="fixed-pinned", materials__sheet__nu=0, **zero
    )
    found = static(case)
    flow = abs(found.reactions.top.force[0]) * 70000 * 8 * 54 / EI
    assert found.interfaces["core-laminate"].midspan_shear == pytest.approx(flow, rel=0.005)


def test_no_laminate_is_the_solid_section(laminated):
    bare = laminated(section__thickness=0)
    solid = bare.column.replace(section=cf.Solid(width=100, depth=300, core=bare.column.section.core))
    assert cf.analyse(bare).static == cf.analyse(solid, bare.load).static


@pytest.mark.parametrize(("restraint", "kind"), [("fixed-free", "buckling"), ("fixed-fixed", "crushing")])
def test_which_limit_comes_first(laminated, restraint, kind):
    limit = cf.analyse(laminated(column__restraint=restraint), modes=1).first_limit
    assert (limit.kind, limit.crushing_part) == (kind, "laminate")
    assert limit.crushing_load == pytest.approx(100 / 70000 * EA, rel=0.002)


def test_a_part_without_a_strength_leaves_the_verdict_open(laminated):
    result = cf.analyse(laminated(materials__sheet={"E": 70000, "nu": 0.3}, column__restraint="fixed-free"))
    assert result.static.parts.laminate.utilisation is None
    assert result.first_limit.kind is None
    assert any("laminate" in each and "no f_c or f_y" in each for each in result.warnings)


def test_tension_in_a_material_without_tensile_strength_is_flagged(laminated):
    result = cf.analyse(laminated(materials__timber__f_t=0, load__eccentricity=[100, 0]), modes=0)
    assert any("f_t is 0" in each for each in result.warnings)


def test_reactions_that_miss_the_load_are_an_error(monkeypatch):
    def solved(system):
        solution = solve_static(system)
        return replace(solution, reactions=1.001 * solution.reactions)

    monkeypatch.setattr("columnfe.analysis.steps.solve_static", solved)
    with pytest.raises(cf.AnalysisError, match="reactions miss the load"):
        bar(axial=1000)


def test_a_solve_that_stays_short_of_its_aim_is_an_error(monkeypatch):
    monkeypatch.setattr("columnfe.solvers.linear.static._MAX_REFINEMENTS", 1)
    monkeypatch.setattr(
        "columnfe.solvers.linear.static._first_solve",
        lambda system, forces: 0.9 * system.solver.solve(forces[:, None])[:, 0],
    )
    with pytest.raises(cf.AnalysisError, match="did not converge"):
        bar(axial=1000)
