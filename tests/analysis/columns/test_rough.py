"""Rough contact: it holds like a tie while it is pressed, and lets go when it is pulled."""

import math

import pytest
from pytest import approx

import columnfe as cf
from columnfe.solvers.nonlinear import contact

ROUGH = {"kind": "rough"}


def tube(moisture, interface=ROUGH, **settings):
    swelling = {"swelling_L": 0, "swelling_R": 1e-4, "swelling_T": 1e-4}
    moduli = dict.fromkeys(["E_L", "E_R", "E_T"], 1e4) | dict.fromkeys(["G_LR", "G_LT", "G_RT"], 5e3)
    core = cf.Material(**moduli, **swelling, nu_LR=0, nu_LT=0, nu_RT=0)
    section = cf.Encased(diameter=100, core=core, casing={"E": 3e4, "nu": 0}, cover=10)
    column = cf.Column(section, length=3000, restraint="pinned-pinned")
    load = {"axial": 1000, "moisture": moisture}
    case = cf.Case(column=column, load=load, interface=interface, mesh={"size": 40, "layers": 20})
    return cf.analyse(case, **{"modes": 0} | settings)


def test_a_swelling_core_is_held_as_if_tied():
    rough, tied = tube(5, modes=1), tube(5, {}, modes=1)
    joint = rough.static.interfaces["core-casing"]
    assert joint.open_share < 0.03
    assert joint.midspan_peel == approx(tied.static.interfaces["core-casing"].midspan_peel, rel=0.01)
    assert rough.buckling.critical_loads == approx(tied.buckling.critical_loads, rel=1e-3)
    assert any("closed faces stay tied" in each for each in rough.warnings)


@pytest.mark.parametrize("solver", ["layered", "direct"])
def test_a_shrinking_core_lets_go(solver):
    result = tube(-5, solver=solver)
    joint = result.static.interfaces["core-casing"]
    assert joint.open_area == approx(math.pi * 100 * 3000, rel=0.03)
    middle = (abs(result.mesh.nodes[joint.faces, 2] - 1500) < 200).all(axis=1)
    assert joint.gap[middle].mean() == approx(50 * 5e-4, rel=0.02)
    assert result.static.parts.casing.midspan_tension < 1e-3


def test_the_thesis_column_settles_and_carries_as_when_tied(laminated):
    rough, tied = (cf.analyse(laminated(interface=each, mesh__size=150), modes=0) for each in (ROUGH, {}))
    assert rough.static.shortening == approx(tied.static.shortening, rel=1e-3)
    joint = rough.static.interfaces["core-laminate"]
    assert 0 < joint.open_share < 1
    assert joint.peak_peel <= 0 < tied.static.interfaces["core-laminate"].peak_peel


def test_contact_that_does_not_settle_is_an_error(monkeypatch):
    monkeypatch.setattr(contact, "MAX_ITERATIONS", 1)
    with pytest.raises(cf.AnalysisError, match="did not settle"):
        tube(-5)


def test_a_beam_whose_joint_is_pressed_acts_as_one(cases):
    changes = {"mesh.size": 200, "mesh.layers": 12, "analysis.modes": 0}
    rough, tied = (
        cf.analyse(cf.load_case(cases / "t-beam.toml", changes | {"interface.kind": kind}))
        for kind in ("rough", "tied")
    )
    assert rough.static.max_displacement[1] == approx(tied.static.max_displacement[1], rel=0.01)


def test_a_side_load_does_not_pull_the_far_sheet_off(laminated):
    changes = {"load": {"lateral": [1, 0]}, "mesh__size": 150}
    static = cf.analyse(laminated(interface=ROUGH, **changes), modes=0).static
    assert static.interfaces["core-laminate"].peak_gap < 0.1 * static.max_displacement[0]
    assert static.reactions.base.force[0] == approx(-1750)


def test_sheets_that_only_friction_loads_bow_out_as_eccentric_struts(cases):
    result = cf.analyse(
        cf.load_case(cases / "thesis.toml", {"interface.kind": "rough", "mesh.size": 25}), modes=0
    )
    joint = result.static.interfaces["core-laminate"]
    # Each is fixed at the base, and pushed at its inner face at the top: M L^2 / 27 EI.
    moment = result.static.parts.laminate.axial_force / 2 * 4
    assert joint.peak_gap == approx(moment * 2500**2 / (27 * 70000 * 75 * 8**3 / 12), rel=0.03)
    assert any("has come loose" in each for each in result.warnings)


@pytest.mark.parametrize("push", [0, 1e-3])
def test_contact_settles_under_each_sense_of_the_bow(laminated, push):
    """The convex sheet bows on by itself, as a clamped strut under its share of the force."""
    changes = {"mesh__size": 150, "mesh__layers": 8, "section__thickness": 30, "column__length": 1500}
    changes |= {"load__axial": 30000, "load__lateral": [push, 0], "column__restraint": "fixed-fixed"}
    result = cf.analyse(
        laminated(interface=ROUGH, column__bow=0.01, analysis__second_order=True, **changes), modes=0
    )
    share = 30000 * 70000 * 9000 / (2 * 70000 * 9000 + 9180 * 30000)
    alone = 15 * share / (4 * math.pi**2 * 70000 * 300 * 30**3 / 12 / 1500**2)
    # The core bows on too, and takes some of that back.
    assert 0.4 * alone < result.static.interfaces["core-laminate"].peak_gap < alone
