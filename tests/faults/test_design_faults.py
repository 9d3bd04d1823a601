"""Columns that a flexural check alone would pass. Each value is by hand, or from the program named."""

from functools import cache
from pathlib import Path

import pytest
from pytest import approx

import columnfe as cf
from columnfe.results.quantities import flatten

FOLDER = Path(__file__).parent / "design"
DESIGN_LOAD, CHECKS = "capacity.design_load", "capacity.methods.en1995"


@cache
def result_of(name, modes=None):
    return cf.analyse(cf.load_case(FOLDER / f"{name}.toml"), modes=modes)


@pytest.mark.parametrize(
    ("name", "path", "value", "tolerance"),
    [
        ("bearing_with_moment", DESIGN_LOAD, 95.0e3, 1e-3),  # eq. 6.19 on the core alone
        ("twist_tee", DESIGN_LOAD, 27.0e3, 0.02),  # k_c on CalculiX's twist at 99.2 kN
        ("twist_angle", DESIGN_LOAD, 22.9e3, 0.02),  # k_c on 83.6 kN, from sectionproperties' constants
        ("slip_unsymmetric", "capacity.methods.gamma.load", 61.227e3, 1e-3),  # with the cross term of EI
        ("clt_rolling_shear", DESIGN_LOAD, 297.8e3, 0.02),  # k_c on the gamma method's 1190 kN
        ("plates_between_bolts", DESIGN_LOAD, 235.3e3, 1e-3),  # the bare glulam
        ("creep_final_state", DESIGN_LOAD, 332.6e3, 1e-3),  # the sheets yield beside E / (1 + k_def)
        ("design_shear", f"{CHECKS}.utilisation", 1.75, 2e-3),  # 6.1.7 with k_cr = 0.67
        ("flange_tension", f"{CHECKS}.values.flange_stress_utilisation", 1.16, 5e-3),  # against f_t,0,d
        ("box_biaxial", f"{CHECKS}.utilisation", 0.713, 1e-3),  # k_m = 1
        ("shear_near_base", "static.parts.core.utilisation.ratio", 4.79 / 4, 2e-3),  # 1.5 V / A over f_v
        ("moment_near_end", "static.parts.core.utilisation.ratio", 1.086, 2e-3),  # P a (L - a) / (L W f_t)
        (
            "bow_sense",
            "static.parts.laminate.utilisation.ratio",
            1.042,
            0.01,
        ),  # Perry, sheet on the concave side
    ],
)
def test_the_value(name, path, value, tolerance):
    assert flatten(result_of(name).to_dict())[path] == approx(value, tolerance)


def test_gamma_comes_from_the_mean_modulus():
    """Eq. B.5 with K_u gives 50.4 kN at first loading. The nails then creep more than the boards."""
    first = cf.analyse(cf.load_case(FOLDER / "nailed_boards.toml", {"capacity.psi_2": 0})).capacity
    assert first.design_load == approx(50.4e3, 0.02)
    assert 1.6 / 2.2 * 50.4e3 < result_of("nailed_boards").capacity.design_load < first.design_load


def test_slip_in_an_unsymmetric_section_lowers_the_design_load():
    """k_c on the gamma method's load gives 17.8 kN, but that method cannot see the boards twist."""
    result = result_of("slip_unsymmetric")
    assert result.buckling.critical_loads[0] < result.capacity.methods.gamma.load
    assert 0.6 * 17.816e3 < result.capacity.design_load < 17.816e3


@pytest.mark.parametrize(
    ("name", "check"),
    [
        ("bearing_with_moment", "bearing, in the core"),
        ("twist_tee", "torsional buckling"),
        ("design_shear", "shear"),
        ("creep_final_state", "compression, at first yield of the laminate, after creep"),
    ],
)
def test_the_verdict_names_the_check(name, check):
    assert result_of(name).capacity.verdict.check == check


def test_the_twist_counts_when_no_modes_are_asked_for():
    result = result_of("twist_tee", 0)
    assert result.buckling.critical_loads == ()
    assert result.capacity.design_load == approx(27.0e3, 0.02)
    assert (result.first_limit.kind, result.first_limit.load) == ("buckling", approx(99.2e3, 0.01))
    assert "Buckling comes first: buckling at 9" in str(result)


def test_a_search_sees_the_twist():
    """Flexural buckling alone would allow the whole range."""
    found = cf.search(
        FOLDER / "twist_tee.toml",
        "load.axial",
        between=(60e3, 20e3),
        step=20e3,
        until="capacity.verdict.utilisation <= 1",
        changes={"analysis.modes": 0},
    )
    assert found.value == 20e3


def test_the_reliability_index_sees_the_twist():
    pytest.importorskip("openturns")
    assert cf.reliability(FOLDER / "twist_beta.toml").reliability.beta == approx(1.42, abs=0.03)
