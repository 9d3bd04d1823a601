"""Slip under any moment, oblique supports, round parts and glue lines, against hand calculations."""

from math import cos, cosh, hypot, pi, radians, sin, sinh, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import columnfe as cf
from columnfe.capacity.checks.loose_plates import critical_strains
from columnfe.capacity.formulas.en1995 import lateral_buckling_factor
from columnfe.capacity.methods.member import Member

C24, STEEL = cf.Material(base="C24"), cf.Material(base="steel")
DESIGN = 0.6 / 1.3
NAILS = {"kind": "slip", "slip_modulus": 900, "spacing": 40, "bond_strength": 1.0}


def capacity(section, load, interface=None, settings=None, **column):
    case = cf.Case(
        column=cf.Column(section, **{"length": 3000, "restraint": "fixed-free"} | column),
        load=load,
        interface=interface or {},
        capacity={"k_mod": 0.6} | (settings or {}),
    )
    return cf.analyse(case, modes=0).capacity


def boards(thickness=50):
    return cf.Plies(width=150, plies=[{"material": C24, "thickness": thickness}] * 3)


def newmark_utilisation(joint, force=5800, height=600, length=3000):
    """At the base of three boards that two plates hold, from N'' = alpha^2 (N - N_tied) with N' = 0."""
    own, axial = 3 * 11000 * 150 * 50**3 / 12, 11000 * 150 * 50
    alpha = sqrt(joint * (1 / axial + 2 * 50**2 / own))
    per_moment = joint * 50 / own / alpha**2
    lag = (cosh(alpha * length) - cosh(alpha * (length - height))) / (alpha * sinh(alpha * length))
    outer = per_moment * force * (height - lag)
    bending = (force * height - 100 * outer) / (3 * 150 * 50**2 / 6)
    return (outer / (150 * 50) / C24.f_t + bending / C24.f_m) / DESIGN


@pytest.mark.parametrize(("psi_2", "creep"), [(0, 1), (1, 1.6 / 2.2)])
def test_a_load_near_the_base_bends_nailed_boards_each_by_itself(psi_2, creep):
    load = {"points": [{"height": 600, "force": [0, 5800]}]}
    verdict = capacity(boards(), load, NAILS, {"psi_2": psi_2}).verdict
    assert verdict.status == "fail"
    assert verdict.utilisation == approx(newmark_utilisation(creep * 2 / 3 * 900 / 40), 1e-3)


def test_a_spring_does_not_relieve_a_cantilever():
    fixed, sprung = (
        capacity(boards(), {"lateral": [0, 1.7]}, NAILS, length=2000, **spring).verdict
        for spring in ({}, {"base_spring": 1e8})
    )
    assert sprung.status == "fail" and sprung.utilisation == approx(fixed.utilisation, 1e-4)


def rotated_rectangle(width, depth, degrees):
    c, s = cos(radians(degrees)), sin(radians(degrees))
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [width / 2, depth / 2] @ [[c, s], [-s, c]]
    return cf.Polygons(polygons=[{"name": "post", "material": C24, "points": corners.tolist()}])


def test_a_soft_spring_counts_in_both_planes_of_an_oblique_section():
    """The section is nearly square, so the cantilever sways about y with its stiffness in that plane."""
    flexibility = sum(
        12 * share / (11000 * 140 * 160 * side**2) for share, side in ((0.75, 140), (0.25, 160))
    )
    root = brentq(lambda u: u * np.tan(u) - 1.5e8 * 2500 * flexibility, 0, 1.5)
    found = capacity(rotated_rectangle(140, 160, 30), {"axial": 35e3}, length=2500, base_spring=[1e11, 1.5e8])
    critical = root**2 / flexibility / 2500**2 * C24.E_05 / 11000
    assert found.methods.en1995.values["critical_load"] == approx(critical, 0.01)
    assert found.verdict.status == "fail"


def test_oblique_springs_give_the_solid_models_end_moments():
    springs = {"base_spring": [0, 1e12], "top_spring": [0, 1e12]}
    column = cf.Column(rotated_rectangle(100, 120, 45), length=3000, restraint="pinned-pinned", **springs)
    result = cf.analyse(column, cf.Load(lateral=[0, 2.0]), modes=0)
    middle, about_y = 2.0 * 3000**2 / 8, abs(result.static.reactions.base.moment[1])
    values = result.capacity.methods.transformed_section.values
    found = sorted(values[f"moment_about_{axis}"] for axis in "xy")
    assert found == approx([(middle - about_y) / sqrt(2), (middle + about_y) / sqrt(2)], 0.01)


def test_a_plate_is_not_verified_without_the_spacing_of_its_fasteners():
    section = cf.Laminated(core=C24, width=140, depth=140, laminate=STEEL, thickness=3)
    interface = {"kind": "slip", "stiffness": 0.107, "bond_strength": 0.5}
    verdict = capacity(section, {"axial": 5e4}, interface, length=600).verdict
    assert verdict.status == "not verified"
    assert verdict.not_verified == (
        "buckling of the laminate between fasteners, which needs interface.spacing",
    )


def test_the_bond_of_a_bar_is_near_its_mean_and_spares_the_timber():
    bars = [[x, y] for x in (-50, 50) for y in (-50, 50)]
    section = cf.Reinforced(core=C24, width=160, depth=160, bar=STEEL, bar_diameter=16, bars=bars)
    load = {"points": [{"height": 600, "force": [1e4, 0]}]}
    values = capacity(section, load, {"bond_strength": 4}, {"psi_2": 0}, length=600).methods.en1995.values
    area = pi * 8**2
    stiffness = 11000 * 160**4 / 12 + 199000 * 4 * area * (50**2 + 16)
    mean = 1e4 * 210000 * area * 50 / stiffness / (pi * 16)
    assert mean < values["bond_utilisation"] * 4 * DESIGN < 3 * mean
    at_centre = 1e4 * (11000 * 160**3 / 8 + 199000 * 2 * area * 50) / stiffness / 160
    assert values["shear_utilisation"] * C24.f_v * 0.67 * DESIGN == approx(at_centre, 0.25)


@pytest.mark.parametrize("force", [(2000, 0), (1414, 1414), (-1000, 1732)])
def test_a_pole_is_as_strong_in_every_direction(force):
    load = {"points": [{"height": 2500, "force": force}]}
    verdict = capacity(cf.Solid(core=C24, diameter=180), load, length=2500).verdict
    assert verdict.utilisation == approx(hypot(*force) * 2500 / (pi * 180**3 / 32) / (24 * DESIGN), 2e-3)


def test_the_strength_of_a_glue_line_adds_only_its_own_check():
    found = capacity(boards(60), {"lateral": [0, 4.5]}, {"bond_strength": 10}, restraint="pinned-pinned")
    values = found.methods.en1995.values
    assert values["bending_utilisation"] == approx(4.5 * 3000**2 / 8 / (150 * 180**2 / 6) / (24 * DESIGN))
    assert values["bond_utilisation"] == approx(4 / 3 * 4.5 * 1500 / (150 * 180) / (10 * DESIGN), 0.01)


def test_k_crit_on_each_branch():
    assert lateral_buckling_factor(np.array([0.7, 1.0, 1.3, 2.0])) == approx([1, 0.81, 0.585, 0.25])


SHEETED = cf.Laminated(width=100, depth=200, core=C24, laminate=STEEL, thickness=3)


def test_a_plate_between_its_bolts_buckles_over_six_tenths_of_their_spacing():
    column = cf.Column(SHEETED, length=3000, restraint="pinned-pinned")
    strains = critical_strains(
        Member(cf.Case(column=column, load={"axial": 1}, interface=NAILS | {"spacing": 500}))
    )
    assert strains.min() == approx((pi * 3 / (0.6 * 500)) ** 2 / 12)


def test_a_bond_passes_the_share_of_the_parts_that_the_plate_misses():
    found = capacity(
        SHEETED, {"axial": 20000, "bears_on": ["core"]}, {"bond_strength": 0.2}, length=1000
    ).verdict
    steel = 1200 * STEEL.E
    least, most = (
        20000 * steel / (steel + 20000 * each) / (400 * 106) / (0.2 * DESIGN) for each in (11000, 11000 / 3)
    )
    assert "bond" in found.check and 0.99 * least < found.utilisation < most


def test_a_sheets_moment_grows_with_the_force():
    section = cf.Laminated(
        width=100, depth=200, core=C24, laminate={"E": 70000, "nu": 0.3, "f_y": 15}, thickness=3
    )

    def added(force):
        first, second = (
            capacity(section, {"axial": force, "top_moment": [0, each]}, length=1800).verdict
            for each in (2e5, 4e5)
        )
        assert "laminate" in first.check
        return second.utilisation - first.utilisation

    assert added(20000) > 1.02 * added(3000)
