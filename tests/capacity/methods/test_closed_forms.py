"""Each closed form against a calculation by hand, written out here."""

from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, linprog

import columnfe as cf
from columnfe.capacity.formulas.beam import Beam, BeamSupport
from columnfe.capacity.formulas.superposed import BarSection, generalised_moment, simple_moment
from columnfe.capacity.methods.survey import capacity_of
from columnfe.validation.shipped import shipped_case

PSI = 0.006894757
# laminated.toml: 100 x 300 mm of timber between two 8 mm sheets, 3500 mm long.
EI = 9180 * 300 * 100**3 / 12 + 70000 * 300 * (116**3 - 100**3) / 12
EULER = pi**2 * EI / 3500**2


def methods(name, **changes):
    return capacity_of(shipped_case(name, {k.replace("__", "."): v for k, v in changes.items()})).methods


def test_squash_and_euler_loads_of_a_laminated_column():
    found = methods("laminated")
    assert found.squash.load == approx(29.58 * 30000 + 100 * 4800)
    assert found.euler.load == approx(EULER)
    assert found.euler.mode == "buckling about y"
    assert methods("laminated", column__restraint="fixed-free").euler.load == approx(EULER / 4)
    assert methods("laminated", load__bears_on="core").squash.load == approx(29.58 * 30000)


def test_engesser_load_of_a_rectangle():
    euler, shear = pi**2 * 9180 * 25e6 / 3500**2, 5 / 6 * 680 * 30000
    assert methods("laminated", section__thickness=0).engesser.load == approx(
        1 / (1 / euler + 1 / shear), 1e-4
    )


def test_a_brace_at_mid_height_halves_the_length_in_its_own_plane():
    values = methods("laminated", column__braces=[{"height": 1750, "along": "x"}]).transformed_section.values
    assert (values.effective_length_about_y, values.effective_length_about_x) == approx((1750, 3500), 1e-4)


def test_a_cantilever_on_a_spring_follows_its_characteristic_equation():
    root = brentq(lambda u: u * np.tan(u) - 3, 0, 1.5)  # k L / EI = 3
    ends = [(False, np.inf), (True, 3e10 / 2000)]
    supports = [BeamSupport(0, rotates, plane, spring) for rotates, spring in ends for plane in np.eye(2)]
    assert Beam(2000, np.full(2, 1e10), supports).euler_loads() == approx(root**2 * 1e10 / 2000**2, 2e-5)


@pytest.mark.parametrize(
    ("restraint", "share"),
    [("pinned-pinned", 8), ("fixed-pinned", 8), ("fixed-fixed", 12), ("fixed-free", 2)],
)
def test_moments_under_a_lateral_load(restraint, share):
    values = methods(
        "laminated", column__restraint=restraint, load__lateral=[0, 2]
    ).transformed_section.values
    assert values.moment_about_x == approx(2 * 3500**2 / share)
    assert values.moment_about_y == 0


def test_a_spring_under_a_cantilever_takes_the_eccentric_moment():
    found = methods(
        "laminated", column__restraint="fixed-free", column__base_spring=1e9, load__eccentricity=[20, 0]
    )
    assert found.transformed_section.values.moment_about_y == approx(15000 * 20)


def test_gamma_method_of_a_t_beam_is_that_of_annex_b():
    slab, joist = 30000 * 400 * 80, 11000 * 120 * 240
    gamma = 1 / (1 + pi**2 * slab / (0.5 * 120 * 9000**2))
    a_2 = gamma * slab * 160 / (gamma * slab + joist)
    own = slab * 80**2 / 12 + joist * 240**2 / 12
    expected = own + gamma * slab * (160 - a_2) ** 2 + joist * a_2**2
    assert methods("t-beam").gamma.values.bending_stiffness_about_x == approx(expected)


def test_gamma_method_of_two_sheets():
    sheet = 70000 * 2400
    gamma = 1 / (1 + pi**2 * sheet / (2 * 300 * 3500**2))
    stiffness = EI - (1 - gamma) * 2 * sheet * 54**2
    found = methods("laminated", interface={"kind": "slip", "stiffness": 2})
    assert found.gamma.load == approx(pi**2 * stiffness / 3500**2)
    assert "gamma" not in methods("laminated")


@pytest.mark.parametrize("length", [1200, 3000])
def test_furlong_on_each_side_of_its_transition(length):
    peak = 19.04 * 1444 + 0.85 * 24.3 * 4181
    stiffness = 19930 * 38**4 / 12 + 26100 / 2 * (75**4 - 38**4) / 12
    transition = pi * sqrt(2 * stiffness / peak)
    assert 1200 < transition < 3000
    expected = {1200: peak * (1 - (1200 / transition) ** 2 / 2), 3000: pi**2 * stiffness / 3000**2}
    assert methods("encased", column__length=length).furlong.load == approx(expected[length])


def test_rankine_gordon_is_out_of_range_beyond_the_tested_lengths():
    assert methods("encased").rankine_gordon.load == approx(132.1e3, 1e-3)  # Adeyemi, 4.2
    assert methods("encased", column__length=2000).rankine_gordon.status == "out of range"


def test_bond_passes_the_cores_share_over_half_the_length():
    share = 19930 * 1444 / (19930 * 1444 + 26100 * 4181)
    assert methods("encased").bond.utilisation == approx(1e5 * share / (4 * 38 * 600) / 1.95)


def test_tangent_modulus_load_of_a_ramberg_osgood_bar():
    def critical(stress):
        return pi**2 / (1 / 70000 + 0.002 * 10 * stress**9 / 200**10) / (700 * sqrt(12) / 50) ** 2 - stress

    metal = {"E": 70000, "nu": 0.3, "f_y": 200, "law": {"kind": "ramberg-osgood", "exponent": 10}}
    found = methods("doka", column__length=700, section__core="metal", materials={"metal": metal})
    assert found.tangent_modulus.load == approx(2500 * brentq(critical, 1, 300), 1e-3)


@pytest.mark.parametrize(
    ("slenderness", "stress"), [(100, pi**2 * 1e4 / 100**2), (50, 20), (25, pi**2 * 2000 / 25**2), (5, 40)]
)
def test_tangent_modulus_load_of_a_measured_table(slenderness, stress):
    law = {"strain": [0.002, 0.012], "stress": [20, 40]}  # slopes of 10000 and 2000 MPa
    timber = {"E_L": 10000, "ratios": "softwood", "law": law}
    length = slenderness * 50 / sqrt(12)
    found = methods("doka", column__length=length, section__core="own", materials={"own": timber})
    assert found.tangent_modulus.values.critical_stress == approx(stress, 3e-3)


def test_doka_equation_warns_past_its_turning_point_and_then_refuses():
    inside, turning, beyond = (
        methods("doka", column__length=each * 50 / sqrt(12)).doka for each in (50, 53, 57)
    )
    assert (inside.status, turning.status, beyond.status) == ("ok", "out of range", "out of range")
    assert "turns upward" in turning.reason and turning.load
    assert "56" in beyond.reason and beyond.load is None


@pytest.mark.parametrize("axial", [-3e5, -5e4, 0, 2e5, 4e5, 7e5, 8.5e5, 1e6])
def test_simple_superposed_strength_is_eq_6(axial):
    outer, middle, timber = 3 * 126.7 * 351, 2 * 126.7 * 351, 31.2 * 150**2
    if axial >= timber + middle:
        expected = outer * 100 * (1 - (axial - timber - middle) / (2 * outer))
    elif axial <= -middle:
        expected = outer * 100 * (1 + (axial + middle) / (2 * outer))
    elif abs(axial - timber / 2) <= middle:
        expected = outer * 100 + timber * 150 / 8
    else:
        rest = axial - middle * np.sign(axial - timber / 2)
        expected = outer * 100 + 75 * rest * (1 - rest / timber)
    assert capacity_of(shipped_case("reinforced", {"load.axial": axial})).moment.superposed == approx(
        expected
    )


@pytest.mark.parametrize("axial", [-1e5, 1e5, 5e5, 9e5])
def test_generalised_strength_is_the_best_plastic_stress_state(axial):
    section = BarSection(150, 200, 30, np.array([-70, -70, -10, 60.0]), np.array([4e4, 4e4, 6e4, 3e4]))
    strips = np.linspace(-99.75, 99.75, 400)
    levers = np.concatenate([strips, section.levels])
    bounds = [(0, 30 * 150 / 2)] * 400 + [(-each, each) for each in section.yield_forces]
    best = linprog(-levers, A_eq=np.ones((1, 404)), b_eq=[axial], bounds=bounds)
    assert generalised_moment(section, axial) == approx(-best.fun, 1e-4)


def test_simple_strength_never_exceeds_the_generalised_one():
    section = BarSection(150, 150, 31.2, np.repeat([-50, 0, 50.0], [3, 2, 3]), np.full(8, 44472.0))
    forces = np.linspace(*section.axial_range, 101)
    assert (simple_moment(section, forces) <= generalised_moment(section, forces) + 1).all()


def test_t_beam_width_and_thermal_shear_in_us_units():
    warming = {"temperature_range": "40 degF"}
    values = methods(
        "lin-beam",
        section__flange_width="30 in",
        capacity__deck=warming,
        materials__concrete__alpha="6e-6 /degF",
    ).t_beam.values
    stress = 2 * 3e6 * 6e-6 * 40 / (1 + 180 * 3e6 / (56 * 1.5e6))
    assert values.effective_width == approx(16 * 25.4)
    assert values.thermal_stress == approx(stress * PSI)
    assert values.thermal_connectors == approx(180 * stress / 1750)


def test_an_end_span_of_the_deck_takes_its_own_shares():
    found = methods("deck", capacity__deck__span="end").deck.values.timber_at_midspan
    assert found / PSI == approx(0.6 * 41600 * 2.42 / 126 + 0.85 * 129600 * 5.0625 / 1038, 2e-3)


def test_a_lacking_strength_is_named():
    found = methods("thesis")
    assert (found.squash.status, found.squash.load) == ("lacks input", None)
    assert found.squash.reason == "the core has no f_c, and the laminate has no f_y"
    assert methods("encased", load__eccentricity=[2, 0]).en1995.reason == "the core has no f_m"


def test_a_deck_over_a_support_needs_its_steel():
    with pytest.raises(cf.InputError, match=r"capacity\.deck\.steel_area"):
        shipped_case("lin-beam", {"capacity.deck": {"span": "interior"}})
