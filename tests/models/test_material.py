import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import columnfe as cf
from columnfe.models import library

MODULI = {"E_L": 12000, "E_R": 900, "E_T": 500, "G_LR": 800, "G_LT": 700, "G_RT": 60}
NINE = MODULI | {"nu_LR": 0.29, "nu_LT": 0.45, "nu_RT": 0.39}


def test_six_unit_stresses_give_back_the_nine_constants():
    # L is z, R is x and T is y; a column of the compliance is the strain under one unit stress.
    radial, tangential, along, rolling, shear_lt, shear_lr = cf.Material(**NINE).compliance().T
    found = {
        "E_L": 1 / along[2],
        "E_R": 1 / radial[0],
        "E_T": 1 / tangential[1],
        "G_LR": 1 / shear_lr[5],
        "G_LT": 1 / shear_lt[4],
        "G_RT": 1 / rolling[3],
        "nu_LR": -along[0] / along[2],
        "nu_LT": -along[1] / along[2],
        "nu_RT": -radial[1] / radial[0],
    }
    assert found == pytest.approx(NINE)


@pytest.mark.parametrize("angle", [10, 45, 90, -30])
def test_the_grain_tilts_from_z_towards_x(angle):
    compliance = cf.Material(**NINE, grain_angle=angle).compliance()
    s, c = np.sin(np.radians(angle)), np.cos(np.radians(angle))
    off_axis = c**4 / 12000 + s**4 / 900 + (1 / 800 - 2 * 0.29 / 12000) * s**2 * c**2
    assert compliance[2, 2] == pytest.approx(off_axis)
    along_grain = np.array([s * s, 0, c * c, 0, 0, s * c])
    assert along_grain @ compliance @ along_grain == pytest.approx(1 / 12000)


@settings(derandomize=True, database=None, deadline=None)
@given(st.floats(-5, 5), st.floats(-6, 6), st.floats(-2, 2))
def test_exactly_the_indefinite_sets_are_refused(nu_lr, nu_lt, nu_rt):
    upper = -np.array([[0, nu_lr / 12000, nu_lt / 12000], [0, 0, nu_rt / 900], [0, 0, 0]])
    definite = np.linalg.eigvalsh(np.diag([1 / 12000, 1 / 900, 1 / 500]) + upper + upper.T).min() > 0
    try:
        cf.Material(**MODULI, nu_LR=nu_lr, nu_LT=nu_lt, nu_RT=nu_rt)
    except cf.InputError as error:
        assert not definite
        assert error.key.startswith("nu_")
    else:
        assert definite


@pytest.mark.parametrize("name", library.entries())
def test_every_library_entry_is_valid_and_sourced(name):
    material = cf.Material(base=name)
    assert material.source
    assert all(getattr(material, key) is not None for key in material.assumed)


@pytest.mark.parametrize(
    ("name", "modulus", "strength"),
    [
        ("ITAKO", 9180, 29.58),
        ("Macrocarpa bequertii", 4950, 20.82),
        ("nauclea-diderrichii", 8420, 27.18),
        ("Entandrophragma cylindricum", 7360, 24.16),
        ("c24", 11000, 21),
        ("D70", 20000, 36),
        ("GL28h", 12600, 28),
    ],
)
def test_library_values_by_any_name(name, modulus, strength):
    core = cf.Solid(width=1, depth=1, core=name).core
    assert (core.E_L, core.f_c) == (modulus, strength)
    assert "G_RT" in core.assumed


def test_concrete_from_its_cube_strength():
    concrete = cf.Material(cube_strength="24.3 MPa")
    assert pytest.approx(26100, abs=50) == concrete.E  # Adeyemi 1990, below eq. 32
    assert concrete.assumed == ("nu", "f_c")


def test_timber_from_ratios_marks_only_what_was_not_measured():
    timber = cf.Material(E_L=19930, G_LR=1500, ratios="african-mahogany")
    assert pytest.approx((2212, 419, 1500), abs=0.5) == (timber.E_R, timber.G_RT, timber.G_LR)
    assert set(timber.assumed) == set(library.ORTHOTROPIC_KEYS) - {"E_L", "G_LR"}


def test_a_replaced_value_is_no_longer_called_assumed():
    assert cf.Material(base="aluminium").replace(f_y=240).assumed == ()


def test_every_glulam_class_has_its_mean_density():
    # EN 14080:2013, from two public transcriptions that agree.
    found = {
        kind: [cf.Material(base=f"GL{each}{kind}").density for each in range(20, 34, 2)] for kind in "hc"
    }
    assert found == {"h": [370, 410, 420, 445, 460, 480, 490], "c": [390, 390, 400, 420, 420, 430, 440]}
