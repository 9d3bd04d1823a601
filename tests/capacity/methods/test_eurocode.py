"""EN 1995-1-1 against calculations by hand. The column is C24, with k_mod 0.8 and gamma_M 1.3."""

from math import pi, sqrt

import pytest
from pytest import approx

from columnfe.capacity.methods.survey import capacity_of
from columnfe.validation.shipped import shipped_case

F_C, F_M, F_T = (0.8 * each / 1.3 for each in (21, 24, 14.5))


def design(name="eurocode", **changes):
    case = shipped_case(name, {key.replace("__", "."): value for key, value in changes.items()})
    return capacity_of(case).methods.en1995


def k_c(relative, straightness=0.2):
    k = (1 + straightness * (relative - 0.3) + relative**2) / 2
    return 1 / (k + sqrt(k**2 - relative**2))


def relative(length, side):
    return length * sqrt(12) / side / pi * sqrt(21 / 7400)


def test_compression_with_bending_about_both_axes():
    found = design(section__depth=147, load__eccentricity=[10, 0], load__lateral=[0, 1.5])
    compression = 30000 / (97 * 147) / F_C
    about_y, about_x = 3e5 / (147 * 97**2 / 6) / F_M, 1.5 * 2700**2 / 8 / (97 * 147**2 / 6) / F_M
    weak, strong = (compression / k_c(relative(2700, side)) for side in (97, 147))
    assert found.values.buckling_about_y_utilisation == approx(weak + about_y + 0.7 * about_x)
    assert found.values.buckling_about_x_utilisation == approx(strong + 0.7 * about_y + about_x)
    assert found.values.bending_utilisation == approx(compression**2 + about_x + 0.7 * about_y)


def test_the_resistance_is_the_force_at_which_the_utilisation_is_one():
    loads = {"load__eccentricity": [30, 0], "load__lateral": [0.3, 0]}
    assert design(**loads, load__axial=design(**loads).load).utilisation == approx(1, 1e-6)


def test_a_stocky_column_takes_the_square_of_its_compression():
    found = design(column__length=300, load__eccentricity=[40, 0])
    assert found.utilisation == approx((30000 / 97**2 / F_C) ** 2 + 1.2e6 / (97**3 / 6) / F_M)


def test_tension_with_bending():
    found = design(load__axial=-30000, load__lateral=[0.5, 0])
    assert found.utilisation == approx(30000 / 97**2 / F_T + 0.5 * 2700**2 / 8 / (97**3 / 6) / F_M)
    assert found.load is None


def test_lateral_torsional_buckling_of_a_deep_beam():
    deep = {"section__width": 45, "section__depth": 270, "column__length": 5000, "load__lateral": [0, 1]}
    torsion = 0.299 * 270 * 45**3  # Saint-Venant, for sides of 6 to 1
    critical = pi * sqrt(7400 * 270 * 45**3 / 12 * 690 * 7400 / 11000 * torsion) / 5000
    modulus = 45 * 270**2 / 6
    k_crit = critical / (24 * modulus)
    assert k_crit < 1 / 1.4**2
    bending = 5000**2 / 8 / modulus / F_M / k_crit
    assert design(**deep, load__axial=0).utilisation == approx(bending, 3e-3)
    compression = 1000 / (45 * 270) / F_C / k_c(relative(5000, 45))
    found = design(**deep, load__axial=1000).values.lateral_torsional_buckling_utilisation
    assert found == approx(bending**2 + compression, 3e-3)


def test_glulam_is_straighter_and_has_its_own_partial_factor():
    slenderness = 2700 * sqrt(12) / 97 / pi * sqrt(24 / 9600)
    assert design(section__core="GL24h").load == approx(k_c(slenderness, 0.1) * 0.8 * 24 / 1.25 * 97**2)


def test_service_class_and_load_factor():
    found = design(capacity__service_class=3, capacity__load_factor=1.4)
    assert found.utilisation == approx(design().utilisation * 1.4 * 0.8 / 0.65)


@pytest.mark.parametrize(("psi_2", "timber"), [(0, 9180), (1, 9180 / (1 + 0.6))])
def test_each_part_of_a_composite_column_is_checked_by_itself(psi_2, timber):
    axial = timber * 30000 + 70000 * 4800
    critical = pi**2 * (0.67 * timber * 25e6 + 70000 * 25 * (116**3 - 100**3)) / 3500**2
    parts = ((29.58 * axial / timber, 0.6 / 1.3), (100 * axial / 70000, 1 / 1.1))
    expected = min(factor * force * k_c(sqrt(force / critical)) for force, factor in parts)
    assert design("laminated", capacity__psi_2=psi_2).load == approx(expected)


def test_what_the_code_does_not_cover_has_no_load():
    crooked = design(column__bow=0.01)
    cracked = design("encased", load__eccentricity=[30, 0], materials__mahogany__f_m=40)
    assert (crooked.status, crooked.load, cracked.status, cracked.load) == ("out of range", None) * 2
    assert "L/300" in crooked.reason and "casing cracks" in cracked.reason
