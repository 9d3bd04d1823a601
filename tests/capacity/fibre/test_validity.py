"""Columns for which a rod cannot stand, and their neighbours for which it can."""

import math
from pathlib import Path

import pytest
from pytest import approx

import columnfe as cf
from columnfe.capacity.checks.solid_modes import Mode
from columnfe.capacity.fibre.cells import twist_properties
from columnfe.capacity.methods import nonlinear
from columnfe.capacity.methods.member import Member
from columnfe.capacity.section.transformed import TransformedSection
from tests.support.sections import box, case_of, polygons

FAULTS = Path(__file__).parents[2] / "faults" / "design"
FOAM = {"E": 10, "nu": 0.2, "f_c": 1, "f_t": 1, "law": "elastic"}


def i_section(material, width, flange, depth, web):
    x, y, inner = width / 2, depth / 2, depth / 2 - flange
    half = [[x, -y], [x, -inner], [web / 2, -inner], [web / 2, inner], [x, inner], [x, y]]
    return polygons(("wall", material, half + [[-a, -b] for a, b in half]))


def tube(thickness):
    inside = box(thickness, thickness, 100 - thickness, 100 - thickness)
    return polygons(("wall", "steel", box(0, 0, 100, 100), [inside]))


def test_an_i_sections_warping_stiffness_is_that_of_its_flanges():
    section = case_of(i_section("steel", 100, 4, 204, 3)).column.section
    found = twist_properties(section, TransformedSection(section).centroid)
    assert found.warping_stiffness == approx(210000 * 4 * 100**3 * 200**2 / 24, rel=0.01)


def test_a_channel_has_a_reason_for_its_ultimate_load_and_keeps_its_moment():
    found = nonlinear.nonlinear_capacity(Member(cf.load_case(FAULTS / "channel_warping.toml")), charts=False)
    assert found.ultimate_load is None and "warping stiffness" in found.reason
    assert found.moment > 0


@pytest.mark.parametrize("name", ["twist_tee", "twist_angle"])
def test_other_open_sections_that_twist_are_refused(name):
    with pytest.raises(cf.InputError, match="warping stiffness"):
        cf.ultimate_load(cf.load_case(FAULTS / f"{name}.toml"))


def test_a_beam_that_only_warping_keeps_upright_is_not_said_to_fail():
    # M_cr = pi / L sqrt(E I (G J + pi^2 E I_w / L^2)) is 58 kN m, and 33 kN m without warping.
    moment = 38e6
    section = i_section("steel", 100, 8.5, 300, 7)
    case = case_of(
        section, 3600, "simply-supported", load__top_moment=[moment, 0], load__base_moment=[-moment, 0]
    )
    with pytest.raises(cf.InputError, match="warping stiffness"):
        cf.ultimate_load(case.replace(column=case.column.replace(length=3600, bow=0)))


def test_an_i_section_that_bends_first_has_eulers_load():
    inertia = (2 * 8.5 * 100**3 + 183 * 5.6**3) / 12
    found = cf.ultimate_load(case_of(i_section("steel", 100, 8.5, 200, 5.6), 5000, column__bow=0))
    assert found.load == approx(math.pi**2 * 210000 * inertia / 5000**2, rel=2e-3)


def test_a_tube_is_refused_if_its_walls_buckle_before_they_yield():
    # 4 pi^2 E / (12 (1 - nu^2)) (t / b)^2 is 77 MPa for the first, and 1300 MPa for the second.
    thin, thick = (case_of(tube(each), 500, column__bow=0) for each in (1, 4))
    with pytest.raises(cf.InputError, match="the wall buckles locally"):
        cf.ultimate_load(thin)
    with pytest.raises(cf.InputError, match="the wall buckles locally"):
        cf.column_curve(thin, slenderness=[20])
    strength = thick.column.section.materials()["wall"].f_y
    assert cf.ultimate_load(thick).load == approx((100**2 - 92**2) * strength, rel=2e-3)


def test_a_thin_tube_that_bends_before_its_walls_buckle_has_eulers_load():
    found = cf.ultimate_load(case_of(tube(1), 10000, column__bow=0))
    assert found.load == approx(math.pi**2 * 210000 * (100**4 - 98**4) / 12 / 10000**2, rel=2e-3)


def test_rolling_shear_is_included_unasked():
    # The gamma method: each outer ply slips on half the cross ply.
    gamma = 1 / (1 + math.pi**2 * 11000 * 30 * 20 / (69 * 4000**2))
    stiffness = 11000 * 1000 * 2 * (30**3 / 12 + gamma * 30 * 35**2) + 370 * 1000 * 40**3 / 12
    case = cf.load_case(FAULTS / "clt_rolling_shear.toml")
    found = cf.ultimate_load(case.replace(column=case.column.replace(length=4000, bow=0)))
    assert found.load == approx(math.pi**2 * stiffness / 4000**2, rel=0.02)
    assert "includes shear strain" in found.warnings[0]


def test_a_soft_layer_that_the_shear_force_does_not_cross_is_refused():
    # By the gamma method it buckles along y at 107 kN, where Euler has 140 kN.
    pieces = [("web", "C24", box(-15, -100, 15, 100))]
    for y in (-100, 60):
        pieces += [("pad", "foam", box(x, y, x + 20, y + 40)) for x in (-35, 15)]
        pieces += [("chord", "C24", box(x, y, x + 60, y + 40)) for x in (-95, 35)]
    braces = [{"height": height, "along": "x"} for height in (2000, 4000, 6000)]
    case = case_of(polygons(*pieces), 8000, materials__foam=FOAM, column__braces=braces, column__bow=0)
    with pytest.raises(cf.InputError, match="shear between the plies"):
        cf.ultimate_load(case)


@pytest.mark.parametrize(
    ("kind", "is_given"), [("local", False), ("twist", False), ("bending about x", True)]
)
def test_no_load_lies_above_a_mode_that_only_the_solid_model_has(kind, is_given, monkeypatch):
    monkeypatch.setattr(nonlinear, "solid_mode", lambda _: Mode(1e5, kind))
    found = nonlinear.nonlinear_capacity(Member(case_of(tube(4), 500, column__bow=0)), charts=False)
    assert (found.ultimate_load is not None) == is_given
    assert is_given or f"at 100 kN, in a {kind} mode" in found.reason


def test_the_limit_state_refuses_what_the_rod_declines(tmp_path):
    path = tmp_path / "channel.toml"
    study = """
[reliability]
limit_state = "ultimate"
[reliability.random]
"load.axial" = { distribution = "lognormal", cov = 0.2 }
"""
    path.write_text((FAULTS / "channel_warping.toml").read_text() + study)
    with pytest.raises(cf.InputError, match="warping stiffness"):
        cf.reliability(path)
