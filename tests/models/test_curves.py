"""Stress-strain records as a testing machine writes them."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import columnfe as cf
from columnfe.capacity.fibre.laws import curve_warnings, law_of
from columnfe.validation.shipped import CASES

ROOT = Path(__file__).parents[2]
RECORDS = ROOT / "tests/faults/curves"
MODULUS = 11000  # of C24


def timber(strain, stress, **law):
    return cf.Material(base="C24", law={"strain": list(strain), "stress": list(stress), **law})


def stress_at(material, strains):
    return law_of("core", material).envelope(np.array(strains))[0]


def warnings(material):
    return " ".join(curve_warnings("core", material))


def true_stress(strain):
    return np.where(strain < 0.0025, MODULUS * strain, 27.5 + 12.5 * np.tanh((strain - 0.0025) * 880))


def record(rows, noise=0.0, toe=0.0, seating=0.0):
    """`noise` is in MPa, with as much again from the strain. The toe ends at 8 MPa."""
    strain = np.linspace(seating / MODULUS, 0.01, rows)
    stress = true_stress(strain)
    strain += toe * (1 - (1 - np.minimum(stress / 8, 1)) ** 2) - seating / MODULUS
    errors = np.random.default_rng(rows).normal(0, noise, (2, rows))
    return strain + errors[0] / MODULUS, stress + errors[1]


def bounds_on_peak():
    """The peak of the strut in RECORDS lies between Perry's load for 33 MPa and Euler's load."""
    euler = math.pi**2 * MODULUS * 100**2 / 12 / 6000**2
    half = (33 + (1 + 6 * 6 / 100) * euler) / 2
    return 1e4 * (half - math.sqrt(half**2 - 33 * euler)), 1e4 * euler


@pytest.mark.parametrize("command", ["run", "capacity"])
@pytest.mark.parametrize(
    ("name", "said"), [("seated_curve", "seating load of 4.4 MPa"), ("raw_record", "2 rows of noise")]
)
def test_a_record_gives_the_struts_load_and_says_what_was_cleaned(columnfe, command, name, said):
    result = json.loads(columnfe(command, RECORDS / f"{name}.toml", "--json").out)
    low, high = bounds_on_peak()
    assert 0.995 * low < result["capacity"]["ultimate_load"] < high
    assert sum(said in each and "materials.tested.law" in each for each in result["warnings"]) == 1


def test_a_long_noisy_record_gives_the_struts_load(tmp_path):
    rows = np.column_stack([np.arange(8000), *record(8000, noise=0.1, toe=3e-4, seating=0.5)])
    np.savetxt(tmp_path / "long.csv", rows, "%.6f", ",", header="Time_s,Strain,Stress_MPa", comments="")
    case = cf.load_case(RECORDS / "raw_record.toml", {"materials.tested.law.file": tmp_path / "long.csv"})
    result = cf.assess(case, curves=False)
    low, high = bounds_on_peak()
    assert 0.98 * low < result.capacity.ultimate_load < 1.005 * high
    assert any("smoothed" in each and "toe" in each for each in result.warnings)
    assert len(case.column.section.core.law.points()[0]) < 40


@pytest.mark.parametrize(("rows", "noise"), [(25, 0), (200, 0.03), (3000, 0), (3000, 0.2)])
@pytest.mark.parametrize(("toe", "seating"), [(0, 0), (4e-4, 0), (0, 4), (4e-4, 1)])
def test_the_true_curve_is_recovered(rows, noise, toe, seating):
    material = timber(*record(rows, noise, toe, seating))
    strains = np.linspace(1e-4, 0.009, 90)
    assert stress_at(material, strains) == approx(true_stress(strains), rel=0.02)
    assert law_of("core", material).envelope(strains[:20])[1] == approx(MODULUS, rel=0.02)
    assert "toe" in warnings(material) or not toe
    assert "seating load" in warnings(material) or toe or not seating


def test_a_preload_cycle_and_the_break_are_left_out():
    strain, stress = record(2000, noise=0.05)
    order = np.r_[0:300, 300:50:-1, 50:2000]
    strain = np.r_[strain[order], 0.01 + 1e-4 * np.arange(1, 5)]
    material = timber(-strain, -np.r_[stress[order], 20, 2, 0, -0.05])
    assert stress_at(material, [0.001, 0.0099]) == approx([11, 40], rel=0.005)
    assert "unloading" in warnings(material)
    assert "4 rows after the specimen broke" in warnings(material)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([(0.001, 10.9), (0.001, 11.1), (0.003, 33), (0.01, 40)], "2 rows with a repeated strain"),
        ([(0, 0), (0, 2), (0, 5.5), (0.0005, 11), (0.0025, 33), (0.0095, 40)], "seating load of 5.5"),
        ([(0, 0), (0.001, 0), (0.004, 33), (0.011, 40)], "by -0.001"),
        ([(0.0004, 1), (0.0008, 4.4), (0.0024, 22), (0.0034, 33), (0.0104, 40)], "toe below 4.4"),
        ([(-0.0005, 0), (0.0005, 11), (0.0025, 33), (0.0095, 40)], "by +0.0005"),
        ([(0.003, 33), (0.01, 40), (0.01, 0)], "1 row of unloading"),
        ([(0, 0.55), (0.00045, 5.5), (0.00295, 33), (0.00995, 40)], "seating load of 0.55"),
    ],
    ids=["repeat", "stuck gauge", "slack", "toe", "offset", "drop", "small seating load"],
)
def test_a_short_record_is_cleaned(rows, said):
    material = timber(*zip(*rows, strict=True))
    assert stress_at(material, [0.0002, 0.003, 0.0065]) == approx([2.2, 33, 36.5])
    assert said in warnings(material)


@pytest.mark.parametrize(("channel", "values"), [(1, [60]), (1, [0]), (1, [-999, -999]), (0, [0.008])])
def test_a_spike_is_left_out(channel, values):
    rows = np.array(record(2000, noise=0.05))
    rows[channel, 300 : 300 + len(values)] = values
    material, strains = timber(*rows), np.linspace(1e-4, 0.009, 90)
    assert stress_at(material, strains) == approx(true_stress(strains), rel=0.02)
    assert "with a spike left out" in warnings(material)


def test_a_sharp_peak_after_many_close_rows_is_no_spike():
    strain = np.linspace(1e-5, 1e-3, 60)
    law = cf.Law(strain=[*strain, 0.004, 0.008, 0.01], stress=[*(MODULUS * strain), 40, 10, 5])
    assert unchanged(law, MODULUS)


def test_a_gauge_that_slips_back_is_refused():
    strain, stress = record(2000, noise=0.05)
    strain[300:] -= 2e-4
    with pytest.raises(cf.InputError, match="at point 301, as if the gauge slipped"):
        timber(strain, stress)


def test_a_piece_far_steeper_than_the_modulus_is_warned_of():
    material = timber([0.001, 0.0012, 0.0013, 0.003, 0.01], [11, 11.3, 14.3, 33, 40])
    assert "steepens to 30000 MPa at a strain of 0.0012" in warnings(material)
    assert law_of("core", material).modulus == approx(MODULUS)  # the flat piece before it is no toe


def test_a_limit_at_the_last_row_survives_the_shift():
    material = timber([0, 0.001, 0.004, 0.011], [0, 0, 33, 40], limit_strain=0.011)
    assert law_of("core", material).limit_strain == approx(0.01)


def unchanged(law, modulus):
    return law.curve(modulus) == ((0, *law.strain), (0, *law.stress), ())


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.tuples(st.floats(1e-4, 1e-2), st.floats(0.01, 1)), min_size=1, max_size=40))
def test_a_concave_table_with_its_materials_modulus_is_left_alone(pieces):
    runs, softening = np.array(pieces).T
    slopes = MODULUS * np.cumprod([1, *softening[:-1]])
    assert unchanged(
        cf.Law(strain=np.cumsum(runs).tolist(), stress=np.cumsum(runs * slopes).tolist()), MODULUS
    )


def test_published_tables_and_densification_are_left_alone():
    assert unchanged(cf.Law(file=ROOT / "examples/cedar-curve.csv"), 5783)
    assert unchanged(cf.Law(file=CASES.parent / "jimoh_curve.csv"), 1920)
    assert unchanged(cf.Law(strain=[0.01, 0.4, 0.5], stress=[3, 6, 20]), 300)
    assert warnings(cf.Material(base="doka")) == ""


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(st.lists(st.tuples(st.integers(-1, 3), st.integers(-3, 9)), min_size=1, max_size=60), st.booleans())
def test_any_rows_give_a_sound_curve_or_an_input_error(steps, knows_modulus):
    strain, stress = (np.cumsum(steps, axis=0) * [1e-4, 0.4]).T.tolist()
    try:
        with np.errstate(all="raise"):
            strains, stresses, _ = cf.Law(strain=strain, stress=stress).curve(MODULUS * knows_modulus or None)
    except cf.InputError:
        return
    assert (strains[0], stresses[0]) == (0, 0)
    assert min(np.diff(strains)) > 0
    assert stresses[1] > 0
    assert min(stresses) >= 0


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(0.001, 11), (0.02, 22), (0.003, 33)], "0.003 follows 0.02 at point 3"),
        ([(0.004, 30), (0.002, 20)], "0.002 follows 0.004"),
        ([(0.001, 11), (0.001, 33), (0.01, 40)], "0.001 follows 0.001"),
        ([(0, 25), (0.001, 36), (0.01, 40)], "too much for a seating load"),
        ([(0.001, -11), (0.003, 33)], "both signs, as at points 1 and 2"),
        ([(0.001, 0), (0.002, 0)], "must rise"),
    ],
)
def test_what_is_no_noise_is_refused(rows, message):
    with pytest.raises(cf.InputError, match=message):
        timber(*zip(*rows, strict=True))


@pytest.mark.parametrize(("slope", "warns"), [(5500, True), (10000, False), (22000, True)])
def test_a_modulus_far_from_the_materials_is_warned_of(slope, warns):
    text = warnings(timber([30 / slope, 0.02], [30, 35]))
    assert (f"modulus of {slope} MPa, but the material has 11000 MPa" in text) == warns


@pytest.mark.parametrize(
    "text",
    [
        "Strain_pct,Stress_N_mm2\n0.2,20\n",
        "Strain_mm_per_m,Stress_kPa\n2,20000\n",
        "AxialStrain,StressGPa\n0.002,0.02\n",
        "Strain %;Stress / MPa;Strain rate\n0,2;20;1\n",
        "Strain in %\tEng. stress in N/mm²\n0.2\t20\n",
        "Compressive strain (Extension),Compressive stress\n(%),(MPa)\n0.2,20\n",
        "Strain 1 (%),Stress (MPa)\n0.2,20\n",
        "strain;stress\n0.0020;20.000\n",
        "Time,Rate,Strain,Stress\n(s),(mm/min),(%),(MPa)\n1.5,2,0.2,20\n",
        'Load (N),Load (kN),Strain,Stress\n"11,000",11,0.002,20\n',
        "Stress,40\n" + "Setting,1\n" * 80 + "eps_µm/m,sigma_MPa\n2000,20\n",
    ],
)
def test_headings_as_machines_write_them(tmp_path, text):
    (tmp_path / "curve.csv").write_text(text, encoding="utf-8")
    law = cf.Law(file=tmp_path / "curve.csv")
    assert (*law.strain, *law.stress) == approx((0.002, 20))


@pytest.mark.parametrize(
    ("heading", "message"),
    [("Strain,Stress_kgf", "one column named stress"), ("Travel,Force", "among 'Travel', 'Force'")],
)
def test_an_unknown_heading_or_unit_is_not_guessed(tmp_path, heading, message):
    (tmp_path / "curve.csv").write_text(f"{heading}\n0.002,20\n")
    with pytest.raises(cf.InputError, match=message):
        cf.Law(file=tmp_path / "curve.csv")


@pytest.mark.parametrize(
    ("row", "message"),
    [("1,0.002,", "stress of point 1: the cell is empty"), ("1,0,002,20", "stands under no heading")],
)
def test_a_row_with_too_few_or_too_many_cells_is_refused(tmp_path, row, message):
    (tmp_path / "curve.csv").write_text(f"Time,Strain,Stress\n{row}\n")
    with pytest.raises(cf.InputError, match=message):
        cf.Law(file=tmp_path / "curve.csv")


def test_a_rewritten_file_is_read_again(tmp_path):
    for stress in (20, 21):
        (tmp_path / "curve.csv").write_text(f"strain,stress\n0.002,{stress}\n")
        assert cf.Law(file=tmp_path / "curve.csv").stress == (stress,)
