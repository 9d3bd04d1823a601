"""What a random value changes, the presets, and what is refused."""

import numpy as np
import pytest
from scipy import stats

import columnfe as cf
from columnfe.models.case_file import read_tables
from columnfe.studies.reliability.run import check_reliability, reliability_of
from columnfe.studies.reliability.study import Study
from tests.support.random_variables import law, lognormal, product_beta

LOAD = {"load.axial": lognormal(0.3)}


@pytest.fixture
def tables(cases):
    def with_table(**table):
        own = {"limit_state": "compression", "random": LOAD} | table
        return read_tables(cases / "laminated.toml") | {"reliability": own}

    return with_table


def random(path, entry):
    return {"random": {path: entry}}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            {"limit_state": "buckling"},
            "limit_state: unknown limit state 'buckling'. Did you mean 'fe-buckling'",
        ),
        ({"limit_state": []}, "name at least one"),
        ({"limit_state": "fe-deflection"}, "deflection_limit: is required"),
        ({"limit_state": "bending"}, "bending needs a moment"),
        ({"method": "montecarlo"}, "Did you mean 'monte-carlo'"),
        ({"kmod": 0.6}, "Did you mean 'k_mod'"),
        ({"samples": 10.5}, "samples: must be a whole number"),
        ({"confidence": 95}, "confidence: must be at most"),
        ({"parts": "casing"}, "parts: unknown part"),
        ({"random": {}}, "nothing is random"),
        ({"random": 3}, "must be a table"),
        (random("load.axial", lognormal(0)), "nothing is random"),
        (random("load.axial", 0.3), "load.axial: must be like"),
        (random("load.axial", {"cov": 0.3}), "load.axial.distribution: is required"),
        (random("load.axial", law("gauss", 0.3)), "unknown distribution"),
        (random("load.axial", law("normal")), "load.axial.cov: is required, unless std"),
        (random("load.axial", law("normal", 0.1, std=5)), "give one of the two"),
        (random("load.axial", law("normal", -0.1)), "cov: must be at least 0"),
        (random("load.axial", law("normal", std=-1)), "std: must be at least 0"),
        (random("load.axial", law("normal", std="3 mm")), "not a unit of force"),
        (random("load.axial", lognormal(13)), "is a fraction"),
        (random("load.axial", lognormal(0.1, mean=15)), "is the case's own value"),
        (random("load.axial", lognormal(0.1, sd=15)), "Did you mean 'std'"),
        (random("load.axial", lognormal(0.1, upper=30)), "leave out its mean"),
        (random("load.axial", lognormal(0.1, lower=2e4, upper=1e4)), "must be above the lower bound"),
        (random("load.axial", law("uniform", lower=1e4, upper=3e4)), "evenly about the mean"),
        (random("load.axail", lognormal(0.1)), "Did you mean 'load.axial'"),
        (random("column.bow", lognormal(0.1)), "no such number"),
        (random("load.eccentricity", lognormal(0.1)), "'load.eccentricity.0'"),
        (random("load.eccentricity.0", law("normal", 0.1)), "mean of 0.*Give std"),
        (random("load.eccentricity.0", law("lognormal", std=1)), "cannot have a mean of 0"),
        (random("section.core", lognormal(0.1)), "is a name"),
        (random("capacity.service_class", lognormal(0.1)), "is a count"),
        (random("analysis.modes", lognormal(0.1)), "setting of the analysis"),
        (random("reliability.seed", lognormal(0.1)), "setting of the analysis"),
        (random("materials.steel.E", lognormal(0.1)), "no part is made of this material"),
        (random("section.width", law("normal", 0.47)), "0.017 to impossible values, below 0 .*near 2.13"),
        (random("materials.sheet.nu", law("uniform", 0.5)), "impossible values, above 0.5 "),
        ({"model_uncertainty": law("normal", 0.4)}, "model_uncertainty: .*impossible values"),
        ({"preset": "mangut-printed"}, "section.width: .*impossible values.*The same goes for section.depth"),
        ({"correlations": [["load.axial", "section.width", 0.5]]}, "'section.width' is not random"),
        ({"correlations": [["load.axial", "load.axial", 0.5]]}, "twice"),
        ({"correlations": [["load.axial", 0.5]]}, "must be like"),
        (
            {"model_uncertainty": 1, "correlations": [["load.axial", "model_uncertainty", -0.9]]},
            "strictly between",
        ),
        (
            {"preset": "jcss", "correlations": [["materials.timber.f_m", "materials.timber.E_L", -0.8]]},
            "definite",
        ),
    ],
)
def test_faults_are_named(tables, table, message):
    with pytest.raises(cf.InputError, match=message) as caught:
        check_reliability(tables(**table), {})
    assert caught.value.key.startswith("reliability")


def test_the_formulas_refuse_what_they_do_not_cover(tables):
    with pytest.raises(cf.InputError, match="in tension"):
        check_reliability(tables(), {"load.axial": -1e4})
    with pytest.raises(cf.InputError, match="do not slip"):
        check_reliability(tables(), {"interface": {"kind": "slip", "stiffness": 1}})
    with pytest.raises(cf.InputError, match=r"materials\.sheet\.f_y: is required"):
        check_reliability(tables(), {"materials.sheet": {"E": 70000, "nu": 0.3}})


def test_a_slight_weight_on_impossible_values_is_set_beside_the_result(tables):
    result = reliability_of(tables(random={"materials.timber.f_c": law("normal", 0.22)}), {})
    assert any("2.7e-06 to impossible values" in each for each in result.warnings)


def test_a_limit_that_lies_among_impossible_values_gives_no_number(tables):
    with pytest.raises(cf.AnalysisError, match=r"does not fail wherever.*materials\.timber"):
        reliability_of(tables(random={"materials.timber.E_L": law("normal", 0.2)}), {})


def test_truncation_makes_the_printed_tables_usable(tables):
    sizes = {"section.width": {"lower": "2 cm"}, "section.depth": False}
    fixed = dict.fromkeys(("load.axial", "materials.timber.f_c", "materials.timber.E_L"), False)
    result = reliability_of(
        tables(preset="mangut-printed", random=sizes | fixed), {"section.thickness": 0, "load.axial": 1e5}
    )
    needed = 1.5e5 / (0.6 * 29.58 / 1.3 * 300)
    assert result.failure_probability == pytest.approx(
        stats.truncnorm(-80 / 47, np.inf, 100, 47).cdf(needed), rel=1e-4
    )


@pytest.mark.parametrize(
    ("material", "key", "followers"),
    [
        (
            {"E_L": "9 GPa", "ratios": "softwood", "G_RT": 50, "f_c": 30},
            "E_L",
            {"E_R", "E_T", "G_LR", "G_LT"},
        ),
        ({"base": "itako"}, "E_L", set()),
        ({"cube_strength": 30}, "cube_strength", {"E", "f_c"}),
    ],
)
def test_what_a_recipe_derives_follows_its_source(tables, material, key, followers):
    path = f"materials.timber.{key}"
    result = reliability_of(tables(random=LOAD | {path: lognormal(0.1)}), {"materials.timber": material})
    changed = result.reliability.variables[path].also_changes
    assert {each.rpartition(".")[2] for each in changed} == followers
    assert reliability_of(result.to_dict()["inputs"], {}).reliability == result.reliability


def test_a_library_material_by_any_of_its_names(tables):
    variables = LOAD | {"materials.Strombosia pustulata.f_c": lognormal(0.2)}
    result = reliability_of(tables(random=variables), {"section.core": "Itako", "section.thickness": 0})
    ratio = 0.6 * 29.58 / 1.3 * 30000 / (1.5 * 15000)
    assert result.beta == pytest.approx(product_beta(ratio, (0.2, 1), (0.3, -1)))
    assert any("characteristic" in note for note in result.reliability.notes)


def test_a_sweep_may_start_without_the_laminate(tables):
    variables = LOAD | {"section.thickness": lognormal(0.1), "materials.sheet.E": lognormal(0.1)}
    result = reliability_of(tables(random=variables), {"section.thickness": 0})
    assert result.importance == {"load.axial": 1, "materials.sheet.E": 0}
    assert [each.split()[0] for each in result.warnings] == ["materials.sheet.E", "section.thickness"]


@pytest.mark.parametrize("path", ["load.axial", '"load.axial"'])
def test_a_change_reaches_into_a_variable(tables, path):
    (variable,) = Study(tables(), {f"reliability.random.{path}.std": "2 kN"}).variables
    assert (variable.marginal.kind, variable.marginal.moments) == ("lognormal", (15000, 2000))


def test_keys_that_a_limit_state_ignores_are_pointed_out(tables):
    result = reliability_of(tables(deflection_limit=5), {})
    assert result.warnings == ("reliability.deflection_limit has no effect on compression.",)


def test_the_jcss_model(tables):
    study = Study(
        tables(preset="jcss"), {"section.core": "C24", "load.self_weight": True, "section.thickness": 0}
    )
    points = study.points(np.random.default_rng(0).normal(size=(100_000, len(study.names))) @ study.factor.T)
    values = {name.rpartition(".")[2]: column for name, column in zip(study.names, points.T, strict=True)}
    covs = {"f_m": 0.25, "f_c": 0.2, "E_L": 0.13, "G_LR": 0.13, "density": 0.1, "model_uncertainty": 0.1}
    assert {key: stats.variation(values[key]) for key in covs} == pytest.approx(covs, rel=0.015)
    pairs = {("f_m", "E_L"): 0.8, ("f_m", "f_c"): 0.8, ("E_L", "f_c"): 0.6, ("E_L", "G_LR"): 0.6}
    assert {pair: np.corrcoef(*map(values.get, pair))[0, 1] for pair in pairs} == pytest.approx(
        pairs, abs=0.01
    )
    core = study.case_at(points[0]).column.section.core
    assert pytest.approx((values["G_LR"][0], values["G_LR"][0] / 10)) == (core.G_LT, core.G_RT)

    glulam = Study(tables(preset="jcss"), {"section.core": "GL24h"})
    assert glulam.variables[0].marginal.moments == pytest.approx((24, 0.15 * 24))
