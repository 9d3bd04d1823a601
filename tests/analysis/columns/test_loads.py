"""Loads and supports against beam theory (Timoshenko and Gere 1961, Theory of Elastic Stability)."""

import math

import pytest
from pytest import approx
from scipy.optimize import brentq

import columnfe as cf
from tests.support.bars import AREA, DEPTH, EULER, LENGTH, STRONG, WEAK, WIDTH, E, bar

WEIGHT = 500 * 9.80665e-9 * AREA  # N/mm


@pytest.mark.parametrize(
    ("restraint", "deflection", "moment", "base_share"),
    [
        ("simply-supported", 5 / 384, 1 / 8, 1 / 2),
        ("pinned-pinned", 5 / 384, 1 / 8, 1 / 2),
        ("fixed-fixed", 1 / 384, 1 / 12, 1 / 2),
        ("fixed-pinned", 1 / 184.63, 1 / 8, 5 / 8),
        ("fixed-free", 1 / 8, 1 / 2, 1),
    ],
)
def test_uniform_lateral_load(restraint, deflection, moment, base_share):
    result = bar(restraint, lateral=[0, -0.02])
    static = result.static
    assert static.max_displacement[1] == approx(deflection * 0.02 * LENGTH**4 / STRONG, rel=0.01)
    assert static.reactions.base.force[1] == approx(base_share * 0.02 * LENGTH, rel=1e-3)
    stress = moment * 0.02 * LENGTH**2 / (WIDTH * DEPTH**2 / 6)
    assert static.parts.core.utilisation.ratio == approx(stress / 30, rel=0.01)
    assert abs(result.analytical.parts.core.midspan_stress.difference_percent) < 1
    assert static.parts.core.load_share is None


def test_point_load_between_the_layers_is_checked_where_it_acts():
    below, above = 1111, LENGTH - 1111
    static = bar("simply-supported", points=[{"height": below, "force": [30, 0]}]).static
    largest = 30 * below * (LENGTH**2 - below**2) ** 1.5 / (9 * 3**0.5 * LENGTH * WEAK)
    assert static.max_displacement[0] == approx(largest, rel=0.005)
    assert static.reactions.top.force[0] == approx(-30 * below / LENGTH, rel=1e-6)
    used = static.parts.core.utilisation
    assert used.position == "span"
    assert used.ratio == approx(30 * below * above / LENGTH / (DEPTH * WIDTH**2 / 6) / 30, rel=0.02)


@pytest.mark.parametrize("restraint", ["pinned-pinned", "simply-supported"])
def test_end_moments_follow_the_right_hand_rule(restraint):
    result = bar(restraint, base_moment=[0, 1e4], top_moment=[0, -1e4])
    assert result.static.displacements[:, 0].max() == approx(1e4 * LENGTH**2 / 8 / WEAK, rel=0.002)
    result = bar(restraint, top_moment=[1e4, 0])
    assert result.static.reactions.top.force[1] == approx(1e4 / LENGTH, rel=1e-6)
    assert abs(result.analytical.parts.core.midspan_stress.difference_percent) < 0.5


def test_simple_supports_take_an_eccentric_force():
    result = bar("simply-supported", axial=500, eccentricity=[10, 0], modes=1)
    assert result.static.displacements[:, 0].min() == approx(-5000 * LENGTH**2 / 8 / WEAK, rel=0.002)
    assert result.static.shortening == approx(500 * LENGTH / (E * AREA), rel=1e-4)
    assert result.static.reactions.base.force == approx((0, 0, 500), abs=1e-5)
    assert result.static.reactions.base.point == (10, 0, 0)
    assert result.static.reactions.base.moment == approx((0, 0, 0), abs=1e-3)
    assert result.buckling.critical_loads[0] == approx(EULER, rel=0.002)


@pytest.mark.parametrize("restraint", ["fixed-free", "simply-supported"])
def test_self_weight(restraint):
    result = bar(restraint, self_weight=True)
    assert result.static.reactions.base.force[2] == approx(WEIGHT * LENGTH, rel=1e-6)
    assert result.static.shortening == approx(WEIGHT * LENGTH**2 / 2 / (E * AREA), rel=1e-4)
    assert result.static.parts.core.axial_force == approx(WEIGHT * LENGTH / 2, rel=1e-4)
    assert abs(result.analytical.shortening.difference_percent) < 0.01
    lying = bar("simply-supported", self_weight="y-").static
    assert lying.displacements[:, 1].min() == approx(-5 / 384 * WEIGHT * LENGTH**4 / STRONG, rel=0.002)


def test_greenhills_column_buckles_under_its_own_weight():
    buckling = bar("fixed-free", self_weight=True, modes=1).buckling
    assert buckling.factors[0] == approx(7.837 * WEAK / LENGTH**3 / WEIGHT, rel=0.002)
    assert buckling.critical_loads == ()


def test_own_weight_is_held_while_the_force_grows():
    # Timoshenko and Gere, eq. 2-43.
    found = bar("fixed-free", axial=1, self_weight=True, modes=1).buckling.critical_loads[0]
    assert EULER / 4 - found == approx(0.3 * WEIGHT * LENGTH, rel=0.03)


def test_lateral_torsional_buckling_under_a_uniform_moment():
    torsion = E / 2 * 0.1958 * DEPTH * WIDTH**3
    # G lacks the camber before buckling, as does the classical formula.
    buckling = bar(base_moment=[1e5, 0], top_moment=[-1e5, 0], modes=1).buckling
    assert 1e5 * buckling.factors[0] == approx(math.pi / LENGTH * math.sqrt(WEAK * torsion), rel=0.02)


@pytest.mark.parametrize("share", [0.4, 0.95, -0.5])
def test_a_preload_stays_constant(share):
    plain = bar(axial=100, modes=2).buckling.critical_loads
    result = bar(axial=100, preload=share * plain[0], modes=2)
    assert result.buckling.critical_loads == approx([each - share * plain[0] for each in plain], rel=1e-6)
    assert result.static.reactions.base.force[2] == approx(100 + share * plain[0])
    assert abs(result.analytical.euler.about_y.difference_percent) < 0.2


@pytest.mark.parametrize("share", [1.01, 5])
def test_a_preload_that_buckles_the_column_is_refused(share):
    with pytest.raises(cf.InputError, match=r"load.preload.*critical"):
        bar(axial=100, preload=share * EULER, modes=1)


@pytest.mark.parametrize("solver", ["layered", "direct"])
def test_a_brace_halves_the_buckling_length_in_its_own_direction(solver):
    column = {"braces": [{"height": LENGTH / 2, "along": "x"}]}
    result = bar(axial=100, modes=2, column=column, solver=solver)
    assert result.buckling.critical_loads == approx([EULER * STRONG / WEAK, 4 * EULER], rel=0.003)
    assert result.buckling.kinds == ("bending about x", "bending about y")
    assert abs(result.analytical.euler.about_y.difference_percent) < 0.3


def test_a_soft_brace():
    # Timoshenko and Gere, section 2.6: the symmetric mode of a bar on an elastic middle support.
    stiffness = 4 * EULER / LENGTH

    def balance(load):
        half = LENGTH / 2 * math.sqrt(load / WEAK)
        return 4 * load / LENGTH / (1 - math.tan(half) / half) - stiffness

    result = bar(axial=100, modes=1, column={"braces": [{"height": LENGTH / 2, "stiffness": stiffness}]})
    assert result.buckling.critical_loads[0] == approx(brentq(balance, 1.01 * EULER, 4 * EULER), rel=0.002)


def test_braces_make_a_continuous_beam():
    reactions = bar(lateral=[0.1, 0], column={"braces": [LENGTH / 3, 2 * LENGTH / 3]}).static.reactions
    forces = [reactions[name].force[0] / (0.1 * LENGTH / 3) for name in ("base", "brace_1", "brace_2", "top")]
    assert forces == approx([-0.4, -1.1, -1.1, -0.4], rel=0.002)


@pytest.mark.parametrize("solver", ["layered", "direct"])
def test_rotational_springs(solver):
    spring = 3 * WEAK / LENGTH
    root = brentq(lambda each: each * math.tan(each) - 3, 0.1, 1.5)
    result = bar(
        "fixed-free", axial=50, eccentricity=[10, 0], modes=1, column={"base_spring": spring}, solver=solver
    )
    assert result.buckling.critical_loads[0] == approx(root**2 * WEAK / LENGTH**2, rel=0.002)
    assert result.static.reactions.base.moment[1] == approx(-500, rel=1e-6)
    assert result.static.max_displacement[0] == approx(500 * LENGTH**2 / WEAK * (1 / 2 + 1 / 3), rel=0.002)

    root = brentq(lambda each: math.tan(each / 2) + each / 3, 3.15, 6.28)
    result = bar(axial=50, modes=1, column={"base_spring": spring, "top_spring": spring}, solver=solver)
    assert result.buckling.critical_loads[0] == approx(root**2 * WEAK / LENGTH**2, rel=0.002)


@pytest.mark.parametrize("restraint", ["pinned-pinned", "simply-supported"])
def test_a_pin_under_an_eccentric_force_takes_the_weight_without_a_moment(restraint):
    base = bar(restraint, axial=100, eccentricity=[100, 0], self_weight=True).static.reactions.base
    assert base.point == approx((100, 0, 0))
    assert base.moment == approx((0, 0, 0), abs=1e-3)


def test_euler_stands_beside_the_whole_force_on_a_held_top():
    result = bar(modes=1, shortening=0.05, temperature=4)
    assert result.analytical.euler.about_y.finite_element == approx(EULER, rel=0.002)
    assert any("adds to the 0.96 kN" in each for each in result.warnings)


def test_the_default_mesh_catches_the_peak_at_a_point_load_or_a_brace():
    modulus, near, far = DEPTH * WIDTH**2 / 6, 1410, LENGTH - 1410
    loaded = bar(points=[{"height": near, "force": [100, 0]}]).static.parts.core.utilisation
    assert 30 * loaded.ratio == approx(100 * near * far / LENGTH / modulus, rel=0.002)
    braced = bar(lateral=[0.1, 0], column={"braces": [near]}).static.parts.core.utilisation
    assert 30 * braced.ratio == approx(0.1 * (near**3 + far**3) / 8 / LENGTH / modulus, rel=0.005)
