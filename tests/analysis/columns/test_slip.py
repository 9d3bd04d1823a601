"""Slipping interfaces against the partial interaction of Newmark, Siess and Viest (1951)."""

import math

import numpy as np
import pytest
from pytest import approx

import columnfe as cf

LENGTH, LOAD, JOINT, LEVER = 9000, 2, 120, 160
AXIAL = (30000 * 400 * 80, 11000 * 120 * 240)
SERIES = 1 / (1 / AXIAL[0] + 1 / AXIAL[1])
APART = 30000 * 400 * 80**3 / 12 + 11000 * 120 * 240**3 / 12


@pytest.fixture
def beam(cases):
    def run(solver="auto", **changes):
        changes = {"analysis.modes": 0, "mesh.size": 100} | {
            k.replace("__", "."): v for k, v in changes.items()
        }
        return cf.analyse(cf.load_case(cases / "t-beam.toml", changes), solver=solver)

    return run


def joint_of(result):
    (joint,) = result.static.interfaces.values()
    return joint


@pytest.mark.parametrize("stiffness", [0.02, 0.5, 5])
def test_end_slip_and_shear_flow(beam, stiffness):
    modulus = stiffness * JOINT
    decay = math.sqrt(modulus * (1 / SERIES + LEVER**2 / APART))
    flow = modulus * LEVER / (decay**2 * APART) * LOAD * (LENGTH / 2 - math.tanh(decay * LENGTH / 2) / decay)
    joint = joint_of(beam(interface__stiffness=stiffness, interface__bond_strength=0.8))
    assert joint.shear_flow == approx(flow, rel=0.01)
    # Slip and stress are the largest across the joint, not the mean.
    assert joint.end_slip == approx(flow / modulus, rel=0.02)
    assert joint.bond_utilisation == approx(flow / JOINT / 0.8, rel=0.02)


def test_connectors_equal_a_stiffness(beam):
    by_connector = beam(interface={"kind": "slip", "slip_modulus": "15 kN/mm", "spacing": 250})
    assert by_connector.static.max_displacement == approx(beam().static.max_displacement, rel=1e-8)


@pytest.mark.parametrize("stiffness", [1e6, 1e15])
def test_very_stiff_equals_tied(laminated, stiffness):
    changes = {"load__lateral": [1, 0], "mesh__size": 100}
    tied = cf.analyse(laminated(**changes))
    stiff = cf.analyse(laminated(interface={"kind": "slip", "stiffness": stiffness}, **changes))
    assert stiff.buckling.critical_loads == approx(tied.buckling.critical_loads, rel=2e-4)
    assert stiff.static.max_displacement == approx(tied.static.max_displacement, rel=2e-4)


def test_very_soft_equals_the_separate_parts(beam):
    deflection = beam(interface__stiffness=1e-7).static.max_displacement[1]
    assert deflection == approx(5 * LOAD * LENGTH**4 / 384 / APART, rel=0.003)


@pytest.mark.parametrize("stiffness", [1e-4, 0.05, 0.5])
def test_buckling_with_slip(beam, stiffness):
    effective = APART + SERIES * LEVER**2 / (1 + math.pi**2 * SERIES / (stiffness * JOINT * LENGTH**2))
    buckling = beam(interface__stiffness=stiffness, load={"axial": 1000}, analysis__modes=3).buckling
    found = buckling.critical_loads[buckling.kinds.index("bending about x")]
    assert found == approx(math.pi**2 * effective / LENGTH**2, rel=0.005)


SLIP = {"kind": "slip", "stiffness": 2}


@pytest.mark.parametrize(
    "changes",
    [
        {"mesh__size": 100},
        {"mesh__sizes": {"core": 100, "laminate": 70}},
        {"mesh__size": 100, "section__faces": ["x-", "y+"], "mesh__element": "hex8i"},
    ],
)
def test_the_solvers_agree(laminated, changes):
    case = laminated(interface=SLIP, load__lateral=[1, 0.5], mesh__layers=12, **changes)
    layered, direct = (cf.analyse(case, solver=solver) for solver in ("layered", "direct"))
    assert layered.static.residual < 1e-9
    assert np.allclose(layered.static.displacements, direct.static.displacements, rtol=0, atol=1e-8)
    assert layered.buckling.factors == approx(direct.buckling.factors, rel=1e-7)


def test_meshes_need_not_match(laminated):
    matching, other = (
        cf.analyse(
            laminated(interface=SLIP, load__lateral=[1, 0], mesh__sizes={"core": 75, "laminate": size})
        )
        for size in (75, 45)
    )
    assert other.buckling.critical_loads[0] == approx(matching.buckling.critical_loads[0], rel=1e-3)
    assert joint_of(other).shear_flow == approx(joint_of(matching).shear_flow, rel=0.01)


def test_only_the_named_parts_slip():
    material = {"E": 10000, "nu": 0}
    plies = [{"name": name, "material": material, "thickness": 20} for name in ("a", "b", "c")]
    case = cf.Case(
        column=cf.Column(cf.Plies(width=30, plies=plies), length=4000, restraint="simply-supported"),
        load={"lateral": [0, 0.01]},
        interface={"kind": "slip", "stiffness": 1e-7, "between": ["a", "b"]},
        mesh={"size": 20},
    )
    static = cf.analyse(case, modes=0).static
    stiffness = 10000 * 30 * (20**3 + 40**3) / 12
    assert static.max_displacement[1] == approx(5 * 0.01 * 4000**4 / 384 / stiffness, rel=0.003)
    assert [each.kind for each in static.interfaces.values()] == ["slip", "tied"]


def test_parts_that_slip_are_checked_by_their_own_moments_at_a_fixed_end(beam):
    # Long, since shear strain at a fixed end would pass some of the web's moment to the flange.
    strengths = {f"materials__{name}__{key}": 10 for name in ("slab", "joist") for key in ("f_c", "f_t")}
    parts = beam(
        interface__stiffness=1e-7, column__restraint="fixed-fixed", column__length=3 * LENGTH, **strengths
    ).static.parts
    curvature = LOAD * (3 * LENGTH) ** 2 / 12 / APART
    assert parts.web.utilisation.ratio == approx(11000 * curvature * 120 / 10, rel=0.02)


@pytest.mark.parametrize(("stiffness", "margin"), [(5, 0.02), (1e6, 0.05)])
def test_slip_leaves_the_crushing_load_under_plates(laminated, stiffness, margin):
    """The plates shorten all parts alike. They also stop the sheets from spreading, and a stiff joint then
    passes these a few per cent more of the force at the ends."""
    case = laminated(interface={"kind": "slip", "stiffness": stiffness})
    result = cf.analyse(case, modes=0)
    sheet = case.column.section.materials()["laminate"]
    strain = sheet.f_y / sheet.E
    assert result.first_limit.crushing_load == approx(result.analytical.axial_stiffness * strain, rel=margin)


def test_unlike_linear_meshes_do_not_lock_a_stiff_joint():
    wood, metal = ({"E": modulus, "nu": 0.3} for modulus in (10_000, 70_000))
    section = cf.Laminated(width=30, depth=300, core=wood, laminate=metal, thickness=5)
    case = cf.Case(
        column=cf.Column(section, length=4000, restraint="pinned-pinned"),
        load={"axial": 1e4},
        interface={"kind": "slip", "stiffness": 1e6},
        mesh={"element": "hex8i", "size": 100, "sizes": {"laminate": 70}, "layers": 32},
    )
    result = cf.analyse(case, modes=1)
    stiffness = 300 / 12 * (10_000 * 30**3 + 70_000 * (40**3 - 30**3))
    assert result.buckling.critical_loads[0] == approx(math.pi**2 * stiffness / 4000**2, rel=0.01)


def test_shortening_without_plates_is_that_of_the_loaded_part():
    material = {"E": 10000, "nu": 0}
    section = cf.Laminated(width=20, depth=40, core=material, laminate=material, thickness=10)
    case = cf.Case(
        column=cf.Column(section, length=1000, restraint="simply-supported"),
        load={"axial": 8000, "bears_on": ["core"]},
        interface={"kind": "slip", "stiffness": 1},
        mesh={"size": 20, "layers": 12},
    )
    # Volkersen's shear lag between two equal bars. The base presses both alike.
    axial = 10000 * 20 * 40
    decay = math.sqrt(2 * 80 / axial)
    expected = 8000 / (2 * axial) * (1000 + 1 / (decay * math.tanh(decay * 1000)))
    assert cf.analyse(case, modes=0).static.shortening == approx(expected, rel=0.005)
