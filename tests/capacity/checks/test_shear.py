"""Shear, rolling shear and bond against V Q / (I b). The timber is C24, with k_mod 0.6 and gamma_M 1.3."""

from math import pi

import pytest
from pytest import approx

import columnfe as cf
from columnfe.capacity.methods.survey import capacity_of
from tests.support import shapes

FACTOR = 0.6 / 1.3
F_V = 0.67 * 4 * FACTOR  # with k_cr
SHEAR = 5e3


def checked(section, along="y", restraint="fixed-free", **tables):
    force = (0, SHEAR) if along == "y" else (SHEAR, 0)
    column = cf.Column(section, length=1000, restraint=restraint)
    return capacity_of(cf.Case(column=column, load={"points": [{"height": 1000, "force": force}]}, **tables))


def hollow_stress(width, depth, inner_width, inner_depth):
    first_moment = (width * depth**2 - inner_width * inner_depth**2) / 8
    second_moment = (width * depth**3 - inner_width * inner_depth**3) / 12
    return SHEAR * first_moment / (second_moment * (width - inner_width))


@pytest.mark.parametrize(
    ("section", "stress", "tolerance"),
    [
        (cf.Solid(width=80, depth=200, core="C24"), 1.5 * SHEAR / (80 * 200), 1e-6),
        (cf.Solid(diameter=150, core="C24"), 4 / 3 * SHEAR / (pi * 75**2), 5e-3),
        (shapes.i_section(120, 260, 40, 24), hollow_stress(120, 260, 96, 180), 1e-6),
        (shapes.box(160, 240, 25), hollow_stress(160, 240, 110, 190), 1e-6),
        (shapes.channel(90, 220, 30), hollow_stress(90, 220, 60, 160), 1e-6),
    ],
    ids=["rectangle", "circle", "I", "box", "channel"],
)
def test_the_peak_shear_stress(section, stress, tolerance):
    assert checked(section).methods.en1995.values.shear_utilisation == approx(stress / F_V, tolerance)


def test_a_load_beside_the_shear_centre_leaves_torsion_not_verified():
    channel = shapes.channel(90, 220, 30)
    assert any("torsion" in each for each in checked(channel, "y").verdict.not_verified)
    assert not any("torsion" in each for each in checked(channel, "x").verdict.not_verified)


def test_a_cross_ply_is_checked_in_rolling_shear():
    board = cf.Material(base="C24", f_r=1.1)
    plies = [{"material": board, "thickness": 30, "grain_angle": angle} for angle in (0, 90, 0)]
    section = cf.Plies(width=400, plies=plies)
    across = 1 / section.materials()[section.part_names()[1]].compliance()[2, 2]
    stiffness = 400 * (11000 * (90**3 - 30**3) + across * 30**3) / 12
    stress = SHEAR * (11000 * 30 * 30 + across * 15**2 / 2) / stiffness
    found = max(
        checked(section, along).methods.en1995.values.get("rolling_shear_utilisation", 0) for along in "xy"
    )
    assert found == approx(stress / (1.1 * FACTOR), 1e-4)


def sheeted(**interface):
    section = cf.Laminated(width=100, depth=150, core="C24", laminate="steel", thickness=3)
    return checked(section, "x", interface=interface, capacity={"psi_2": 0})


def test_the_bond_is_checked_where_it_has_a_strength():
    steel = cf.Material(base="steel").E
    stiffness = 150 * (11000 * 100**3 + steel * (106**3 - 100**3)) / 12
    stress = SHEAR * steel * 3 * 51.5 / stiffness
    found = sheeted(bond_strength=0.5)
    assert found.methods.en1995.values.bond_utilisation == approx(stress / (0.5 * FACTOR), 1e-6)
    assert (found.verdict.status, found.verdict.check) == ("fail", "bond of the laminate")


def test_a_bond_without_a_strength_is_not_verified():
    verdict = sheeted().verdict
    assert verdict.status == "not verified" and verdict.utilisation < 1
    assert any("interface.bond_strength" in each for each in verdict.not_verified)


def test_the_names_of_equal_glued_parts_change_nothing():
    named = [shapes.i_section(140, 300, 45, 30, names) for names in (("a", "a", "a"), ("a", "b", "c"))]
    first, second = (checked(each).methods.en1995.values for each in named)
    assert first.flange_stress_utilisation > 0
    assert dict(first) == approx(dict(second))
