"""The `capacity` command, `assess`, and the governing method."""

from itertools import pairwise
from math import pi, sqrt

import pytest
from pytest import approx

import columnfe as cf
from columnfe.capacity.methods.survey import capacity_of
from columnfe.postprocess.tables.capacity import capacity_lines
from columnfe.results.capacity_units import capacity_kind
from columnfe.validation.shipped import CASES, shipped_case

CLOSED_FORMS = "--set=capacity.nonlinear=false"


def test_a_column_needs_no_load():
    column = cf.Column(cf.Solid(width=97, depth=97, core="C24"), length=2700, restraint="pinned-pinned")
    result = cf.assess(column, settings=cf.CapacitySettings(k_mod=0.8), curves=False)
    methods = result.capacity.methods
    assert result.capacity.design_load == approx(0.326 * 12.92 * 97**2, 1e-3)
    assert result.capacity.ultimate_load < methods.euler.load
    assert methods.finite_element.load == approx(methods.engesser.load, 5e-3)
    assert any("no load" in warning for warning in result.warnings)


def test_the_command_names_sources_and_writes_the_curves(columnfe, tmp_path):
    finished = columnfe("capacity", CASES / "encased.toml", CLOSED_FORMS, "--no-figures")
    assert finished.status == 0
    assert all(
        words in finished.out for words in ("Rankine-Gordon", "Adeyemi 1990", "Governing", "lacks input")
    )
    assert "Column curves" in (tmp_path / "results/encased/report.html").read_text()


def test_run_shows_the_governing_method(columnfe):
    finished = columnfe("run", CASES / "eurocode.toml", "--no-figures")
    assert "Lowest unfactored capacity: EN 1995, no factors" in finished.out
    assert "utilisation 0.757" in finished.out


def test_the_deck_is_shown_in_us_units(columnfe):
    finished = columnfe("capacity", CASES / "deck.toml", CLOSED_FORMS, "--no-figures")
    assert "dead load 85.6 psf" in finished.out


def test_design_values_and_fitted_formulas_never_govern():
    capacity = capacity_of(shipped_case("laminated"))
    assert capacity.design_load < capacity.governing.load == capacity.methods.en1995_unfactored.load
    short = capacity_of(shipped_case("doka", {"column.length": 700}))
    assert short.methods.doka.load < short.governing.load


def test_an_upper_bound_is_not_passed_off_as_a_capacity():
    result = cf.analyse(shipped_case("thesis"), modes=0)
    assert result.capacity.governing.basis == "upper bound"
    assert "may be far lower" in capacity_lines(result)[0] and "no f_c" in capacity_lines(result)[0]


def test_a_bound_that_ignores_bending_gives_no_utilisation():
    result = cf.analyse(shipped_case("encased", {"load.lateral": [50, 0]}), modes=0)
    assert result.capacity.governing.utilisation is None
    assert capacity_lines(result)[0].startswith("No method covers this column's bending: the core has no f_m")


def test_a_beam_is_governed_by_its_utilisation():
    capacity = capacity_of(shipped_case("eurocode", {"load": {"lateral": [5, 0]}}))
    assert capacity.governing.utilisation == approx(5 * 2700**2 / 8 / (97**3 / 6) / 24)
    assert capacity.governing.load is None


@pytest.mark.parametrize("weight", [False, True])
def test_a_beam_is_not_given_an_axial_capacity(weight):
    changes = {"load.self_weight": weight, "materials.slab.density": 2400, "materials.joist.density": 400}
    result = cf.analyse(shipped_case("t-beam", changes | {"mesh.size": 400, "mesh.layers": 4}), modes=0)
    assert capacity_lines(result)[0].startswith("No method gives a capacity for these loads: the flange")


def test_the_nonlinear_utilisation_counts_the_constant_moments():
    case = shipped_case("laminated", {"load.axial": 1000, "load.lateral": [15, 0]})
    capacity = capacity_of(case, nonlinear=True)
    assert capacity.methods.nonlinear.utilisation == approx(15 * 3500**2 / 8 / capacity.moment.fibre)


def test_first_yield_does_not_govern_once_the_peak_is_known():
    capacity = capacity_of(shipped_case("reinforced"), nonlinear=True)
    assert capacity.methods.en1995_unfactored.load < 600e3
    assert capacity.governing.load == approx(1043e3, rel=0.03)  # the weakest of the stubs


def test_the_moment_in_a_metal_sheet_is_magnified():
    changes = {"section.thickness": 25, "load.eccentricity": [50, 0], "column.length": 6000}
    capacity = capacity_of(shipped_case("laminated", changes | {"capacity.k_mod": 0.9}), nonlinear=True)
    axial, bending = 9180 * 30000 + 70000 * 15000, 25 * (9180 * 100**3 + 70000 * (150**3 - 100**3))
    squash, moment, euler = 100 * axial / 70000, 100 * bending / 70000 / 75, pi**2 * bending / 6000**2
    k = (1 + 0.2 * (sqrt(squash / euler) - 0.3) + squash / euler) / 2
    k_c, load = 1 / (k + sqrt(k**2 - squash / euler)), capacity.methods.en1995_unfactored.load
    assert load / (k_c * squash) + 50 * load / moment / (1 - k_c * load / euler) == approx(1, 1e-4)
    assert capacity.design_load < capacity.ultimate_load


def test_an_eccentric_column_needs_no_size_of_load():
    unloaded, loaded = (
        capacity_of(shipped_case("laminated", {"load.axial": axial, "load.eccentricity": [20, 0]}))
        for axial in (0, 15000)
    )
    assert unloaded.governing.load == loaded.governing.load


def test_a_design_value_above_the_failure_load_is_warned_of():
    soft = {"materials.timber.G_LR": 10, "materials.timber.G_LT": 10}
    assert "Do not rely on it" in capacity_of(shipped_case("laminated", soft)).warnings[0]


def test_loads_that_the_formulas_leave_out_are_warned_of():
    case = shipped_case("eurocode", {"load.temperature": 30, "materials.C24.alpha": 5e-6})
    assert "temperature" in capacity_of(case).warnings[0]


def test_column_curves_and_the_interaction_diagram():
    curves, diagram = capacity_of(shipped_case("reinforced"), charts=True).charts
    for series in curves.series:
        assert all(after <= before * (1 + 1e-9) for before, after in pairwise(series.y)), series.name
    simple = next(each for each in diagram.series if each.name == "Superposed, simple")
    assert (max(simple.x), max(simple.y)) == approx((26.504e6, 1057.8e3), 1e-3)


def test_the_interaction_diagram_of_the_code_is_its_straight_line():
    diagram = capacity_of(shipped_case("eurocode"), charts=True).charts[1]
    line = next(each for each in diagram.series if each.name == "EN 1995, design")
    resistances = 0.8 * 24 / 1.3 * 97**3 / 6, 0.326 * 12.92 * 97**2
    used = [
        moment / resistances[0] + force / resistances[1] for moment, force in zip(line.x, line.y, strict=True)
    ]
    assert used == approx([1] * 25, 1e-3)


@pytest.mark.parametrize(
    ("key", "kind"),
    [
        ("governing.load", "force"),
        ("moment.fibre", "moment"),
        ("methods.en1995.values.load_factor", "pure number"),
        ("methods.en1995.values.k_c_about_x", "pure number"),
        ("methods.deck.values.dead_load", "stress"),
        ("methods.deck.values.plank_second_moment", "second moment"),
        ("methods.furlong.values.transition_length", "length"),
    ],
)
def test_kinds_of_results(key, kind):
    assert capacity_kind(f"capacity.{key}") == kind
