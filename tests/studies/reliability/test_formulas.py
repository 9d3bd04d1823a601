"""The thesis's limit states, against the same formulas written out for a rectangle with two sheets."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import columnfe as cf
from columnfe.models.case_file import read_tables
from columnfe.studies.reliability.limit_states import limit_state
from columnfe.studies.reliability.study import Study
from tests.support.random_variables import law, lognormal, product_beta

ACTION = 1.35 * 0.8 + 1.5
SETTINGS = {"preset": "mangut", "dead_to_live": 0.8, "k_mod": 0.7}


def by_hand(name, u, imposed):
    """Each material's utilisation in laminated.toml, at (6, ...) standard normal values."""
    means, covs = (29.58, 51.97, 9180, 100, 70000), (0.13, 0.13, 0.21, 0.13, 0.21)
    f_c, f_m, e_t, f_y, e_a = (
        mean / math.hypot(1, cov) * np.exp(math.sqrt(math.log1p(cov**2)) * each)
        for mean, cov, each in zip(means, covs, u, strict=False)
    )
    gumbel = -np.log(-stats.norm.logcdf(u[5])) - np.euler_gamma
    force = ACTION * imposed * (1 + 0.32 * math.sqrt(6) / math.pi * gumbel)
    b, d, t, length = 100, 300, 8, 3500
    ea = e_t * b * d + 2 * e_a * t * d
    strong, weak = ea * d**2 / 12, (e_t * b**3 + e_a * ((b + 2 * t) ** 3 - b**3)) * d / 12
    torsion = sum(
        g * d * w**3 * (1 / 3 - 0.21 * w / d) for g, w in ((680, b), (e_a / 2.6, t), (e_a / 2.6, t))
    )
    ratios = []
    for e, crushing, breaking, k_mod in ((e_t, f_c, f_m, 0.7), (e_a, f_y, f_y, 1)):
        axial = force * e / ea / (k_mod * crushing / 1.3)
        bending = force / 1000 * length**2 / 8 * e * d / 2 / strong / (k_mod * breaking / 1.3)
        slender = np.sqrt(crushing / (np.pi**2 * weak / length**2 * e / ea))
        k = (1 + 0.2 * (slender - 0.3) + slender**2) / 2
        twisting = np.sqrt(breaking / (np.pi / length * np.sqrt(weak * torsion) * e * d / 2 / strong))
        both = (bending / np.minimum(1, 1.56 - 0.75 * twisting)) ** 2 + axial * (
            k + np.sqrt(k**2 - slender**2)
        )
        ratios.append({"compression": axial, "bending": bending, "flexural-buckling": both}[name])
    return np.array(ratios)


@pytest.mark.parametrize(
    ("name", "imposed"), [("compression", 130e3), ("bending", 4e3), ("flexural-buckling", 4e3)]
)
def test_form_and_monte_carlo_on_a_composite_column(cases, name, imposed):
    result = cf.reliability(
        cases / "laminated.toml", name, imposed_load=imposed, method="monte-carlo", **SETTINGS
    )
    betas = {mode.name: mode.beta for mode in result.reliability.modes}
    for index, part in enumerate(("core", "laminate")):
        on_limit = {"type": "eq", "fun": lambda u, index=index: np.log(by_hand(name, u, imposed)[index])}
        nearest = optimize.minimize(lambda u: u @ u, np.zeros(6), constraints=on_limit, tol=1e-10)
        assert betas[f"{name}: {part}"] == pytest.approx(math.sqrt(nearest.fun), abs=2e-3)
    normals = np.random.default_rng(0).normal(size=(6, 400_000))
    sampled = -stats.norm.ppf((by_hand(name, normals, imposed).max(axis=0) > 1).mean())
    assert result.beta == pytest.approx(sampled, abs=0.04)
    assert result.reliability.form_beta == pytest.approx(sampled, abs=0.06)


def test_the_timber_alone_is_the_thesis_s_equation(cases):
    random = {"materials.timber.f_m": lognormal(0.13), "load.lateral.1": lognormal(0.3)}
    result = cf.reliability(
        cases / "laminated.toml",
        "bending",
        random=random,
        parts="core",
        gamma_M=1,
        changes={"load.lateral": [0, -8]},
    )
    resistance = 0.6 * 51.97 * (100 + 2 * 70000 / 9180 * 8) * 300**2 / 6  # eq. 3.13
    assert result.beta == pytest.approx(
        product_beta(resistance / (0.125 * 8 * 1.5 * 3500**2), (0.13, 1), (0.3, -1))
    )
    assert "The laminate may be stressed beyond its strength unchecked." in result.warnings


def test_the_worked_example_of_the_eurocode():
    """C24, 97 x 97 x 2700 mm, 30 kN: k_c is 0.326 and f_c,0,d 12.92, about both axes alike."""
    timber = cf.Material(base="C24", E_L=7400)
    column = cf.Column(cf.Solid(width=97, depth=97, core=timber), length=2700, restraint="pinned-pinned")
    case = cf.Case(column=column, load=cf.Load(axial=30e3))
    result = cf.reliability(
        case, "flexural-buckling", random={"load.axial": lognormal(0.2)}, k_mod=0.8, gamma_Q=1
    )
    assert result.design_point["load.axial"] == pytest.approx(0.326 * 12.92 * 97**2, rel=2e-3)
    assert result.beta == pytest.approx(result.reliability.modes[0].beta)


def test_a_plate_that_bears_on_the_core_alone(cases):
    random, changes = {"load.axial": lognormal(0.3)}, {"load.bears_on": "core", "materials.sheet.f_y": 500}
    result = cf.reliability(cases / "laminated.toml", "compression", random=random, changes=changes)
    assert result.design_point["load.axial"] == pytest.approx(0.6 * 29.58 / 1.3 * 30000 / 1.5, rel=1e-5)


SIZES = {
    "section.width": law("normal", 0.1),
    "section.thickness": lognormal(0.2),
    "column.length": law("normal", 0.1),
}


@pytest.mark.parametrize(
    ("changes", "random"),
    [
        ({"reliability.imposed_load": 3e3}, SIZES),
        ({"reliability.imposed_load": 3e3, "section.faces": ["x+", "y+"]}, SIZES),  # its axes turn
        ({"load.axial": 1e5}, {"load.eccentricity.0": law("normal", std=20)}),
    ],
)
def test_many_samples_at_once_equal_one_at_a_time(cases, changes, random):
    table = {"limit_state": "flexural-buckling", "preset": "mangut", "random": random}
    study = Study(read_tables(cases / "laminated.toml") | {"reliability": table}, changes)
    points = study.points(np.random.default_rng(0).normal(size=(100, len(study.names))))
    state = limit_state("flexural-buckling", study, "auto")
    singly = [
        state._margins_of(state._utilisations(state._read(each), each[None]), each[None]).min()
        for each in points[::10]
    ]
    assert state.sample(points)[::10] == pytest.approx(singly, abs=1e-7)


def test_an_eccentricity_about_zero_fails_on_both_sides(cases):
    changes = {"section.thickness": 0, "load.axial": 1e5}
    result = cf.reliability(
        cases / "laminated.toml",
        "bending",
        random={"load.eccentricity.0": law("normal", std="3 cm")},
        changes=changes,
    )
    limit = 0.6 * 51.97 / 1.3 * 300 * 100**2 / 6 / 1.5e5
    assert result.failure_probability == pytest.approx(2 * stats.norm.sf(limit / 30), rel=1e-4)


def test_unmagnified_moments_are_warned_of(cases):
    found = cf.reliability(
        cases / "laminated.toml",
        "flexural-buckling",
        random={"load.axial": {"distribution": "lognormal", "cov": 0.25}},
        changes={"load.eccentricity": [20, 0]},
    )
    assert any("does not magnify" in each for each in found.warnings)
