import math

import numpy as np
import pytest

import columnfe as cf

COARSE = cf.MeshSettings(size=75, layers=16)
STEEL = cf.Material(E=200_000, nu=0)


def strut(restraint="pinned-pinned", width=20, depth=30, length=4000, core=STEEL):
    return cf.Column(cf.Solid(width=width, depth=depth, core=core), length=length, restraint=restraint)


@pytest.mark.parametrize(
    ("restraint", "root"),
    [
        ("fixed-free", math.pi / 2),
        ("pinned-pinned", math.pi),
        ("fixed-pinned", 4.4934095),
        ("fixed-fixed", math.tau),
    ],
)
def test_slender_strut_reaches_euler(restraint, root):
    result = cf.analyse(strut(restraint, depth=25), cf.Load(axial=1), modes=2)
    euler = [200_000 * inertia * (root / 4000) ** 2 for inertia in (25 * 20**3 / 12, 20 * 25**3 / 12)]
    assert result.buckling.critical_loads == pytest.approx(euler, rel=1e-3)
    assert result.buckling.kinds == ("bending about y", "bending about x")
    assert [result.analytical.euler[key].value for key in ("about_y", "about_x")] == pytest.approx(euler)


def test_timber_follows_engesser_and_not_euler():
    result = cf.analyse(strut(width=100, depth=300, length=1500, core="C24"), cf.Load(axial=1), modes=1)
    euler = math.pi**2 * 11000 * 300 * 100**3 / 12 / 1500**2
    engesser = euler / (1 + euler / (5 / 6 * 690 * 30000))
    assert result.buckling.critical_loads[0] == pytest.approx(engesser, rel=0.005)
    assert result.analytical.engesser.about_y.value == pytest.approx(engesser, rel=1e-4)
    assert result.analytical.euler.about_y.difference_percent < -6


@pytest.mark.parametrize("axial", [1e-3, 1e6, 1e12])
@pytest.mark.parametrize("modes", [1, 3, 9])
def test_critical_loads_depend_on_neither_reference_load_nor_mode_count(laminated, axial, modes):
    reference = cf.analyse(laminated(), modes=9, mesh=COARSE).buckling.critical_loads
    result = cf.analyse(laminated(load__axial=axial), modes=modes, mesh=COARSE)
    assert result.buckling.critical_loads == pytest.approx(reference[:modes], rel=1e-8)
    assert any("above the first critical load" in each for each in result.warnings) == (axial > reference[0])


def test_square_section_gives_both_of_each_pair_about_its_own_axes():
    result = cf.analyse(strut(depth=20), cf.Load(axial=1), modes=4)
    euler = math.pi**2 * 200_000 * 20**4 / 12 / 4000**2
    assert result.buckling.critical_loads == pytest.approx([euler, euler, 4 * euler, 4 * euler], rel=1e-3)
    assert result.buckling.kinds == ("bending about y", "bending about x") * 2
    assert abs(result.buckling.shapes[0]).max(axis=0)[:2] == pytest.approx([1, 0], abs=1e-3)


def test_one_of_an_equal_pair_still_bends_about_one_axis():
    shape = cf.analyse(strut(depth=20), cf.Load(axial=1), modes=1).buckling.shapes[0]
    assert sorted(abs(shape).max(axis=0)[:2]) == pytest.approx([0, 1], abs=1e-3)


@pytest.mark.parametrize("changes", [{}, {"load__bears_on": "core"}, {"materials__timber__nu_LT": 0.64}])
def test_tension_does_not_buckle(laminated, changes):
    result = cf.analyse(laminated(load__axial=-15000, **changes), mesh=COARSE)
    assert result.buckling.factors == result.buckling.critical_loads == ()
    assert "The column does not buckle under this load." in result.warnings


def test_far_eccentric_tension_buckles_sideways():
    # Lateral-torsional buckling under N and M = N e: M^2 = (P_y + N) (G J + N r^2), here with clamped twist.
    width, depth, length, eccentricity = 10, 100, 4000, 2000
    load = cf.Load(axial=-1, eccentricity=[0, eccentricity])
    result = cf.analyse(strut(width=width, depth=depth, length=length), load, modes=1)
    euler = math.pi**2 * 200_000 * depth * width**3 / 12 / length**2
    torsion, radius_squared = 100_000 * 0.312 * depth * width**3, (width**2 + depth**2) / 12
    roots = np.roots([eccentricity**2 - radius_squared, -torsion - euler * radius_squared, -euler * torsion])
    # The plates stop warping, which the formula leaves out.
    assert result.buckling.critical_loads[0] == pytest.approx(roots.max(), rel=0.02)


def test_a_short_plank_twists():
    # Torsional buckling of a thin strip: Euler's load from warping, plus G J / r^2.
    euler = 4 * math.pi**2 * 200_000 * 300 * 10**3 / 12 / 900**2
    torsion = 100_000 * (1 - 0.63 * 10 / 300) * 300 * 10**3 / 3 / ((10**2 + 300**2) / 12)
    twisting = cf.analyse(strut("fixed-fixed", 10, 300, 900), cf.Load(axial=1), modes=6).buckling
    assert twisting.critical_loads[twisting.kinds.index("twist")] == pytest.approx(euler + torsion, rel=0.02)


def test_prescribed_shortening_gives_the_same_critical_loads(laminated):
    by_force = cf.analyse(laminated(), mesh=COARSE)
    pushed = cf.analyse(laminated(load__shortening=1), mesh=COARSE)
    assert pushed.buckling.critical_loads == pytest.approx(by_force.buckling.critical_loads, rel=1e-7)


def test_equal_sheets_on_two_adjacent_faces_bend_about_the_diagonal(laminated):
    case = laminated(section__depth=100, section__faces=["x+", "y+"], column__length=8000, mesh__size=50)
    result = cf.analyse(case, modes=2)
    engesser = sorted(each.value for each in result.analytical.engesser.values())
    assert result.buckling.critical_loads == pytest.approx(engesser, rel=0.01)
    for along_x, along_y, _ in abs(result.buckling.shapes).max(axis=1):
        assert along_x == pytest.approx(along_y, rel=1e-3)


STUB = {"column__length": 300, "mesh__size": 500, "mesh__layers": 20}  # one cell deep, so it can hourglass


def test_hourglass_modes_are_never_reported(laminated):
    full = cf.analyse(laminated(**STUB, mesh__element="hex20"))
    chosen = cf.analyse(laminated(**STUB))
    assert chosen.mesh.element == "hex20"
    assert chosen.buckling.critical_loads == pytest.approx(full.buckling.critical_loads)
    with pytest.raises(cf.AnalysisError, match="hourglass"):
        cf.analyse(laminated(**STUB, mesh__element="hex20r"))


def test_a_single_row_of_reduced_elements_is_refused(laminated):
    with pytest.raises(cf.AnalysisError, match="singular"):
        cf.analyse(laminated(section__thickness=0, mesh__size=500, mesh__element="hex20r"))


def test_a_single_row_gets_full_integration_by_default():
    result = cf.analyse(strut(), cf.Load(axial=1), modes=1, mesh=cf.MeshSettings(size=50))
    assert result.buckling.critical_loads[0] == pytest.approx(
        math.pi**2 * 200_000 * 20000 / 4000**2, rel=0.005
    )


def test_coarse_layers_and_locking_elements_are_flagged(laminated):
    assert any("too coarse" in each for each in cf.analyse(laminated(mesh__layers=3)).warnings)
    assert any(
        "lock" in each for each in cf.analyse(laminated(mesh__element="hex8"), mesh=None, modes=0).warnings
    )


@pytest.mark.parametrize(("layers", "locks"), [(16, True), (200, False)])
def test_long_eight_node_elements_of_a_round_section_are_flagged(layers, locks):
    column = cf.Column(cf.Solid(diameter=40, core={"E": 10000, "nu": 0}), length=3000, restraint="fixed-free")
    mesh = cf.MeshSettings(element="hex8i", layers=layers, size=20)
    result = cf.analyse(column, cf.Load(axial=100), modes=1, mesh=mesh)
    assert (result.analytical.euler.about_y.difference_percent > 2) == locks
    assert any("hex8i elements lock" in each for each in result.warnings) == locks
