"""Second-order deflections against Timoshenko and Gere (1961), chapter 1."""

import math
import re

import numpy as np
import pytest
from pytest import approx

import columnfe as cf
from tests.support.bars import AREA, DEPTH, EULER, LENGTH, WEAK, WIDTH, E, bar
from tests.support.sections import case_of, polygons

MODULUS = DEPTH * WIDTH**2 / 6


@pytest.mark.parametrize("restraint", ["pinned-pinned", "simply-supported"])
@pytest.mark.parametrize("share", [0.3, 0.8])
def test_the_secant_formula(restraint, share):
    static = bar(restraint, axial=share * EULER, eccentricity=[10, 0], second_order=True).static
    secant = 1 / math.cos(math.pi / 2 * math.sqrt(share))
    assert static.max_displacement[0] == approx(10 * (secant - 1), rel=0.005)
    stress = share * EULER * (1 / AREA + 10 * secant / MODULUS)
    assert static.parts.core.midspan_stress == approx(-stress, rel=0.005)
    # The stress is linear in the displacements, so its sum lacks M^2 / EI, which is up to 3e-4 of the force.
    assert static.parts.core.axial_force == approx(share * EULER, rel=5e-4)


@pytest.mark.parametrize("share", [0.5, 0.9, -1])
def test_perrys_formula(share):
    static = bar(axial=share * EULER, column={"bow": 0.002}, second_order=True).static
    bow = 0.002 * LENGTH
    assert static.max_displacement[0] == approx(bow * abs(share / (1 - share)), rel=0.005)
    stress = abs(share) * EULER * (1 / AREA + bow / (1 - share) / MODULUS)
    assert static.parts.core.midspan_von_mises == approx(stress, rel=0.005)


@pytest.mark.parametrize("side", [1, -1])
def test_the_bow_adds_to_the_eccentricity(side):
    static = bar(
        axial=EULER / 2, eccentricity=[10 * side, 0], column={"bow": 0.002}, second_order=True
    ).static
    assert static.max_displacement[0] == approx(8 + 10 * (1 / math.cos(math.pi / 8**0.5) - 1), rel=0.005)


def test_a_square_column_bows_the_way_that_it_is_pushed():
    column = cf.Column(
        cf.Solid(width=40, depth=40, core={"E": 1e4, "nu": 0}),
        length=4000,
        restraint="pinned-pinned",
        bow=0.002,
    )
    load = {"axial": EULER / 3, "lateral": [0, -1e-3]}
    result = cf.analyse(
        cf.Case(column=column, load=load, mesh={"size": 20}, analysis={"second_order": True, "modes": 1})
    )
    assert result.static.displacements[:, 1].min() == approx(
        -8 - 2 * 5e-3 * 4000**4 / 384 / (1e4 * 40**4 / 12), rel=0.005
    )
    assert result.static.max_displacement[0] < 0.01


def test_the_base_of_a_cantilever_takes_the_grown_moment():
    force, wave = EULER / 8, math.sqrt(EULER / 8 / WEAK)
    static = bar(
        "fixed-free", axial=force, points=[{"height": LENGTH, "force": [2, 0]}], second_order=True
    ).static
    moment = 2 * math.tan(wave * LENGTH) / wave
    assert static.reactions.base.moment[1] == approx(-moment, rel=0.002)
    assert static.parts.core.utilisation.ratio == approx((force / AREA + moment / MODULUS) / 30, rel=0.003)


def test_a_beam_column():
    half = math.pi / 2 * math.sqrt(0.6)
    growth = 12 * (2 / math.cos(half) - 2 - half**2) / (5 * half**4)
    static = bar(axial=0.2 * EULER, preload=0.4 * EULER, lateral=[0.01, 0], second_order=True).static
    assert static.max_displacement[0] == approx(growth * 5 * 0.01 * LENGTH**4 / 384 / WEAK, rel=0.005)


@pytest.mark.parametrize("share", [1, 1.2, 5])
@pytest.mark.parametrize("modes", [0, 2])
def test_a_load_at_or_above_the_critical_one_is_refused(share, modes):
    critical = bar(axial=1, modes=1).buckling.critical_loads[0]
    with pytest.raises(cf.InputError, match=r"load.axial: is at or above the critical load of 1\.97"):
        bar(axial=share * critical, second_order=True, modes=modes)


def test_a_first_order_result_says_that_it_ignores_the_bow():
    assert any("leaves the bow out" in each for each in bar(axial=1, column={"bow": 0.002}).warnings)


def test_a_prescribed_shortening_says_what_bending_would_take_of_it():
    shortening = 0.5 * EULER * LENGTH / (E * AREA)
    bowed, straight = (
        bar(second_order=True, shortening=shortening, column={"bow": bow}).warnings for bow in (0.002, 0)
    )
    (travel,) = re.findall(r"between the ends by ([\d.]+) mm", " ".join(bowed))
    assert float(travel) == approx(math.pi**2 / (4 * LENGTH) * (16**2 - 8**2), rel=0.02)
    assert not straight


ANGLE = [[0, 0], [90, 0], [90, 25], [25, 25], [25, 60], [0, 60]]


def test_the_secant_formula_about_oblique_principal_axes():
    second_moments, axes = np.linalg.eigh([[2_229_760, -614_250], [-614_250, 773_510]])
    critical, offset = math.pi**2 * 10_000 * second_moments / 3000**2, np.array([5, 8])
    force = 0.6 * critical[0]
    changes = {"load__axial": force, "load__eccentricity": offset.tolist(), "analysis__second_order": True}
    result = cf.analyse(case_of(polygons(("angle", "plain", ANGLE)), mesh__size=45, **changes), modes=0)
    growth = 1 / np.cos(math.pi / 2 * np.sqrt(force / critical)) - 1
    assert result.static.max_displacement[:2] == approx(axes @ (offset @ axes * growth), rel=0.005)


def test_a_brace_that_couples_the_principal_planes_voids_the_closed_forms():
    braced = case_of(
        polygons(("angle", "plain", ANGLE)), mesh__size=45, column__braces=[{"height": 1500, "along": "x"}]
    )
    assert any("oblique" in each for each in cf.analyse(braced, modes=0).warnings)


def test_a_bow_that_only_twists_is_flagged():
    plank = {"kind": "solid", "width": 20, "depth": 300, "core": "C24"}
    braces = [{"height": 250, "along": "x"}, {"height": 450, "along": "x"}]
    changes = {"column__bow": 0.002, "column__braces": braces, "analysis__second_order": True}
    result = cf.analyse(case_of(plank, 700, mesh__size=100, mesh__layers=14, **changes), modes=1)
    assert any("first mode (twist)" in each for each in result.warnings)


def test_asking_for_other_modes_keeps_the_second_order():
    plank = {"kind": "solid", "width": WIDTH, "depth": DEPTH, "core": "plain"}
    changes = {"load__axial": EULER / 2, "column__bow": 0.002, "analysis__second_order": True}
    result = cf.analyse(case_of(plank, LENGTH, mesh__size=30, **changes), modes=1)
    assert result.static.max_displacement[0] == approx(0.002 * LENGTH, rel=0.005)
