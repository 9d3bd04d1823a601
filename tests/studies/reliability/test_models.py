"""The limit states on the solid model and on the nonlinear column."""

import math

import numpy as np
import pytest

import columnfe as cf
from tests.support.random_variables import law, lognormal, product_beta

# Without Poisson's effect, which the plates restrain, a coarse mesh follows beam theory.
COARSE = {"mesh.size": 60, "mesh.layers": 8, "mesh.element": "hex20", "materials.timber.nu": 0}
LOAD = {"load.axial": lognormal(0.25)}
INERTIA = 120 * 60**3 / 12
EULER = math.pi**2 * 10000 * INERTIA / 3000**2


@pytest.fixture
def strut(cases):
    def solve(limit_state, random=None, changes=None, **settings):
        return cf.reliability(
            cases / "reliability.toml",
            limit_state,
            random=random,
            changes=COARSE | (changes or {}),
            **settings,
        )

    return solve


@pytest.fixture(scope="module")
def critical(cases):
    load = cf.analyse(cf.load_case(cases / "reliability.toml", COARSE)).buckling.critical_loads[0]
    assert load == pytest.approx(EULER, rel=0.01)
    return load


def test_buckling_with_random_sizes(strut, critical):
    """The mean width is just two cells wide, where a mesh made afresh would jump to three."""
    random = {
        "section.width": lognormal(0.05),
        "section.depth": lognormal(0.05),
        "column.length": lognormal(0.03),
    }
    result = strut("fe-buckling", random, {"mesh.size": 30})
    factors = (0.13, 1), (0.25, -1), (0.05, 3), (0.05, 1), (0.03, -2)
    assert result.beta == pytest.approx(product_beta(critical / 1e4, *factors), abs=0.02)
    shares = np.array([power**2 * math.log1p(cov**2) for cov, power in factors])
    assert list(result.importance.values()) == pytest.approx(shares / shares.sum(), abs=0.003)
    assert result.reliability.model_runs < 40


def test_loads_and_strengths_need_no_new_solve(strut, critical):
    random = {
        "materials.timber.E": False,
        "load.preload": lognormal(0.1),
        "materials.timber.f_c": lognormal(0.2),
    }
    changes = {"load.preload": 5000, "materials.timber.f_c": 30}
    result = strut("fe-buckling", random, changes, method="importance-sampling", samples=50)
    assert result.reliability.model_runs == 1
    assert result.design_point["load.axial"] + result.design_point["load.preload"] == pytest.approx(
        critical, rel=1e-4
    )
    assert result.importance["materials.timber.f_c"] == 0
    assert "materials.timber.f_c is random, but changes nothing in the limit state." in result.warnings


def test_a_square_section_buckles_either_way(strut, critical):
    random = {"materials.timber.E": False, "load.axial": False}
    random |= {"section.width": lognormal(0.05), "section.depth": lognormal(0.05)}
    result = strut("fe-buckling", random, {"section.depth": 60, "load.axial": 8000})
    each = product_beta(critical / 2 / 8000, (0.05, 3), (0.05, 1))
    assert [mode.beta for mode in result.reliability.modes] == pytest.approx([each, each], abs=0.03)
    assert 1.7 < result.failure_probability / result.reliability.modes[0].failure_probability < 2


def test_a_column_in_tension_cannot_buckle(strut):
    with pytest.raises(cf.AnalysisError, match="cannot fail"):
        strut("fe-buckling", {"materials.timber.E": False}, {"load.axial": -1e4})


def test_stress_and_deflection_in_series(strut):
    changes = {"materials.timber.f_c": 10, "load.eccentricity": [10, 0]}
    random = {"materials.timber.f_c": lognormal(0.2)}
    result = strut(["fe-stress", "fe-deflection"], random, changes, deflection_limit="1.2 cm", k_mod=0.8)
    stress, deflection = 1e4 / 7200 + 1e5 * 30 / INERTIA, 1e5 * 3000**2 / (8 * 10000 * INERTIA)
    assert {mode.name: mode.beta for mode in result.reliability.modes} == pytest.approx(
        {
            "fe-stress: core, f_c": product_beta(0.8 * 10 / stress, (0.2, 1), (0.25, -1)),
            "fe-deflection": product_beta(12 / deflection, (0.13, 1), (0.25, -1)),
        },
        abs=0.02,
    )
    assert result.beta < result.reliability.modes[0].beta


def test_second_order_deflection_follows_the_secant_formula(strut, critical):
    """The first steps of the search pass the critical load, where there is no equilibrium."""
    changes = {"load.eccentricity": [2, 0], "analysis.second_order": True}
    result = strut("fe-deflection", {"materials.timber.E": False}, changes, deflection_limit=20)
    load = critical * (2 / math.pi * math.acos(1 / 11)) ** 2
    assert result.design_point["load.axial"] == pytest.approx(load, rel=0.003)


def test_buckling_ends_a_straight_column_s_second_order_stress(strut, critical):
    changes = {"analysis.second_order": True, "materials.timber.f_c": 30, "materials.timber.f_t": 20}
    result = strut("fe-stress", {"materials.timber.E": False}, changes)
    assert result.beta == pytest.approx(product_beta(critical / 1e4, (0.25, -1)), abs=1e-3)
    assert result.reliability.limit_state == ("fe-stress", "fe-buckling")
    with pytest.raises(cf.AnalysisError, match="has buckled at the medians"):
        strut("fe-stress", {"materials.timber.E": False}, changes | {"load.axial": 3e4})


def test_monte_carlo_does_not_start_on_what_its_default_cannot_reach(strut):
    with pytest.raises(cf.AnalysisError, match="out of the reach of 1,000 samples"):
        strut("fe-buckling", {"materials.timber.E": False}, method="monte-carlo")


def test_stress_needs_the_strength_that_matters(strut):
    with pytest.raises(cf.InputError, match=r"materials\.timber: needs a strength"):
        strut("fe-stress")
    with pytest.raises(cf.InputError, match=r"materials\.timber\.f_c: must be above 0"):
        strut("fe-stress", changes={"materials.timber.f_t": 20})


def test_the_ultimate_load_of_the_laminated_column(cases):
    changes = {"column.bow": 0.002, "load.axial": 3e5}
    result = cf.reliability(
        cases / "laminated.toml", "ultimate", random=LOAD, changes=changes, model_uncertainty=0.1
    )
    opensees = 593035
    assert result.beta == pytest.approx(product_beta(opensees / 3e5, (0.25, -1), (0.1, 1)), abs=0.03)
    assert result.reliability.model_runs <= 2


def test_a_stub_s_ultimate_load_follows_its_strength_and_k_mod(cases):
    changes = {"section.thickness": 0, "column.length": 200, "column.bow": 0, "load.axial": 2e5}
    random = LOAD | {"materials.timber.f_c": lognormal(0.2)}
    result = cf.reliability(cases / "laminated.toml", "ultimate", random=random, changes=changes, k_mod=0.6)
    assert result.beta == pytest.approx(
        product_beta(0.6 * 29.58 * 30000 / 2e5, (0.2, 1), (0.25, -1)), abs=0.01
    )


def test_a_function_reads_the_case_and_analyses_it(strut):
    def shortening(x):
        assert x.case.load.axial == x["load.axial"]
        return x["column.length"] / x["ratio"], x.analyse().static.shortening

    random = {"ratio": law("lognormal", 0.1, mean=3000)}
    result = strut(shortening, random, {"analysis.modes": 0})
    ratio = 1 / (1e4 * 3000 / (10000 * 7200))
    assert result.beta == pytest.approx(product_beta(ratio, (0.13, 1), (0.25, -1), (0.1, -1)), abs=0.01)
