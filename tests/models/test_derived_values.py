"""A derived value follows its source: every way to change a case gives what the edited file gives."""

import json
import pickle
from copy import deepcopy
from functools import reduce
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import columnfe as cf
from columnfe.models.case_file import build_case, case_tables, given_tables, parse_change
from columnfe.studies.reliability.study import Study
from columnfe.studies.source import Source
from columnfe.studies.sweeping.runs import plan_runs

NINE = {"E_L": 12000, "E_R": 900, "E_T": 500, "G_LR": 800, "G_LT": 700, "G_RT": 60}
NINE |= {"nu_LR": 0.29, "nu_LT": 0.45, "nu_RT": 0.39}
TIMBER = {"E_L": (6000, 16000), "G_LR": (400, 900), "f_c": (15, 45)}
# A material's table, and the range of each number that may change in it.
MATERIALS = [
    ({"base": "GL28h"}, TIMBER | {"E_05": (4000, 6000), "density": (300, 600)}),
    ({"base": "itako", "f_c": 25}, TIMBER),
    ({"base": "C24", "E_05": 6000, "source": "The mill", "assumed": ["f_c"]}, TIMBER),
    ({"base": "doka"}, TIMBER),
    ({"base": "doka", "law": {"limit_strain": 0.02}}, TIMBER),
    ({"E_L": "11 GPa", "ratios": "douglas-fir", "f_c": 30}, TIMBER),
    (NINE | {"f_c": 30}, TIMBER),
    ({"cube_strength": 25}, {"cube_strength": (20, 60), "f_c": (15, 40), "nu": (0.1, 0.3)}),
    ({"base": "steel"}, {"E": (19e4, 21e4), "nu": (0.2, 0.35), "f_y": (200, 400)}),
]
# Each change to a table, and the keys that someone who edits the file takes out for it.
OTHER_CHANGES = [
    ("load", {"shortening": 2}, ["axial"]),
    ("section", {"diameter": 180}, ["width", "depth"]),
    ("section", {"bar_diameter": 12}, ["bar_area"]),
    ("interface", {"slip_modulus": 900, "spacing": 50}, ["stiffness"]),
    ("column", {"length": 2500}, []),
]
FILE = {
    "section": {"kind": "reinforced", "width": 150, "depth": 150, "core": "own", "bar": "aluminium"}
    | {"bars": [[30, 0]], "bar_area": 80},
    "column": {"length": 3000, "restraint": "pinned-pinned"},
    "load": {"axial": 5000},
    "interface": {"kind": "slip", "stiffness": 4},
}


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(each)}" for key, each in value.items()) + "}"
    return json.dumps(value)


def written(path, tables):
    path.write_text("\n".join(f"{key} = {toml(value)}" for key, value in tables.items()))
    return path


def replaced(holder, place, changes):
    """`replace` on the object at a place, and then on each that holds it."""
    if not place:
        return holder.replace(**changes)
    return holder.replace(**{place[0]: replaced(getattr(holder, place[0]), place[1:], changes)})


@st.composite
def changed_materials(draw):
    table, ranges = draw(st.sampled_from(MATERIALS))
    keys = draw(st.lists(st.sampled_from(list(ranges)), min_size=1, unique=True))
    return table, {key: draw(st.floats(*ranges[key])) for key in keys}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("cases")


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(changed_materials(), st.lists(st.sampled_from(OTHER_CHANGES), unique_by=str))
def test_every_way_to_change_a_case_gives_the_edited_file(folder, material, others):
    table, numbers = material
    tables = FILE | {"materials": {"own": table}}
    edited = deepcopy(tables)
    edited["materials"]["own"] = dict(sorted((table | numbers).items()))
    changes = {f"materials.own.{key}": value for key, value in numbers.items()}
    steps = [(("column", "section", "core"), {key: value}) for key, value in numbers.items()]
    for name, values, removed in others:
        edited[name] = {key: value for key, value in edited[name].items() if key not in removed} | values
        changes |= {f"{name}.{key}": value for key, value in values.items()}
        steps.append((("column", "section") if name == "section" else (name,), values))
    expected = cf.load_case(written(folder / "edited.toml", edited))
    case = cf.load_case(path := written(folder / "case.toml", tables))
    travelled = pickle.loads(pickle.dumps(case))

    assert reduce(lambda each, step: replaced(each, *step), steps, travelled) == expected
    assert cf.load_case(path, dict(parse_change(f"{k}={v!r}") for k, v in changes.items())) == expected
    for start in (path, case, travelled):
        source = Source.of(start, None)
        (run,) = plan_runs(source, {key: [value] for key, value in changes.items()}, None).runs
        assert run.job.case == expected
        random = {"reliability.random": {"column.length": {"distribution": "lognormal", "cov": 0.01}}}
        study = Study(source.tables, random | {"reliability.limit_state": "fe-buckling"})
        assert study.case_with(changes) == expected
    stored = build_case(json.loads(json.dumps(case_tables(expected))), {})
    assert (stored, hash(stored)) == (expected, hash(expected))


def test_a_sweep_from_python_takes_the_new_modulus_into_the_design_load():
    column = cf.Column(cf.Solid(width=100, depth=100, core="GL28h"), length=4000, restraint="pinned-pinned")
    case = cf.Case(column=column, load=cf.Load(axial=1000), mesh=cf.MeshSettings(size=100, layers=8))
    rows = cf.sweep(case, {"materials.GL28h.E_L": [7000]}, workers=1, progress=False)
    # EN 1995-1-1, 6.3.2 with E_05 = 0.67 E: a relative slenderness of 3.408, and k_c = 0.0836.
    assert rows["capacity.design_load"][0] == approx(0.0836 * 28 * 0.6 / 1.25 * 1e4, rel=0.01)


def test_recipes_follow_their_numbers():
    glulam = cf.Material(base="GL28h").replace(E_L=7000).replace(f_c=20)
    assert (glulam.E_05, glulam.E_L, glulam.source.endswith("Changed: E_L, f_c")) == (None, 7000, True)
    assert glulam.replace(base="C30").f_m == 30
    assert cf.Material(E_L=9000, ratios="softwood").replace(E_L=16000).G_LR == 1000
    concrete = cf.Material(cube_strength=25).replace(cube_strength="40 MPa")
    assert (concrete.f_c, concrete.source.startswith("Cube strength 40 MPa")) == (32, True)


def test_the_law_of_doka_follows_its_modulus_and_strength():
    # Jimoh's eq. 4 is 254.77 e + 99968 e^2 - 2e6 e^3.
    weaker = cf.Material(base="doka", E_L=960, f_c=19)
    assert (weaker.E_R, *weaker.law.coefficients) == approx((64, 127.385, 49984, -1e6))
    stiffer = cf.Material(base="doka", E_L=3840, law={"limit_strain": 0.01}).law
    assert (stiffer.limit_strain, *stiffer.coefficients) == approx((0.01, 509.54, 399872, -16e6))


def test_an_unchecked_copy_changes_only_its_update_and_keeps_it():
    crept = cf.Material(base="GL28h").model_copy(update={"E_L": 7000.0}).replace(grain_angle=90)
    assert (crept.E_L, crept.E_05) == (7000, 10500)


def test_what_was_taken_away_stays_away():
    column = cf.Column(
        cf.Solid(diameter=90, core=cf.Material(base="C24", f_t=None)), length=900, restraint="fixed-free"
    )
    case = cf.Case(column=column, load=cf.Load(axial=1))
    assert Source.of(case, None).case({"materials.C24.f_c": 20}).column.section.core.f_t is None


def test_one_entry_of_a_list_that_was_filled_in_can_change():
    column = cf.Column(cf.Solid(diameter=90, core="doka"), length=900, restraint="fixed-free")
    case = cf.Case(column=column, load=cf.Load(axial=1), capacity={"hinge": {}})
    changes = {"materials.doka.law.coefficients.0": 300, "capacity.hinge.amplitudes.0": 0.004}
    changed = Source.of(case, None).case(changes)
    assert changed.column.section.core.law.coefficients == (300, 99968, -2e6)
    assert changed.capacity.hinge.amplitudes[:2] == (0.004, 0.01)


def test_a_default_does_not_count_as_given(laminated):
    with pytest.raises(cf.InputError, match='Did you mean "slip"'):
        cf.Interface().replace(stiffness=5)
    with pytest.raises(cf.InputError, match='Did you mean "slip"'):
        Source.of(laminated(), None).case({"interface.stiffness": 5})
    table = cf.Law(coefficients=[9000, -1e6]).replace(coefficients=None, strain=[0.01], stress=[30])
    assert table.kind == "table"


def test_a_file_takes_the_place_of_a_laws_numbers(tmp_path):
    (path := tmp_path / "curve.csv").write_text("strain,stress\n0.002,20\n")
    assert cf.Law(strain=[0.01], stress=[30]).replace(file=path).stress == (20,)
    with pytest.raises(cf.InputError, match="stress: cannot be combined with file"):
        cf.Law(file=path, stress=[30])


def test_random_constants_leave_a_library_material_its_strength():
    tables = FILE | {"materials": {"own": {"base": "C24"}}, "capacity": {"k_mod": 0.8}}
    random = {"capacity.k_mod": {"distribution": "lognormal", "cov": 0.01}}
    study = Study(tables | {"reliability": {"limit_state": "compression", "random": random}}, {})
    case = study.case_with({"materials.aluminium.E": 7e4, "materials.aluminium.nu": 0.33})
    assert case.column.section.bar.f_y == 100
    assert study.settings_at(study.means - 0.1).k_mod == approx(0.7)


EXAMPLES = sorted(Path(__file__).parents[2].glob("examples/**/*.toml"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_given_tables_give_the_case_again(path):
    case = cf.load_case(path)
    assert build_case(given_tables(case), {}) == case


def test_stored_inputs_of_an_earlier_version_give_their_case():
    folder = Path(__file__).parents[1] / "formats/1"
    inputs = json.loads((folder / "result/result.json").read_text())["inputs"]
    assert build_case(inputs, {}) == cf.load_case(folder / "case.toml")


def test_a_spelled_out_fifth_percentile_above_the_mean_is_warned_of():
    core = cf.Material(**NINE, E_05=10500).replace(E_L=7000)
    column = cf.Column(cf.Solid(width=100, depth=100, core=core), length=2000, restraint="fixed-free")
    result = cf.analyse(column, cf.Load(axial=5000), mesh=cf.MeshSettings(size=100, layers=8))
    assert "materials.core.E_05 = 10500 MPa is above the mean modulus" in result.warnings[0]
