from pathlib import Path

import pytest

import columnfe as cf
from columnfe.analysis.columns.unit_checks import unit_warnings


@pytest.mark.parametrize(
    ("path", "value", "advice"),
    [
        ("materials.sheet.E", 70, '"70 GPa"'),
        ("materials.sheet.E", 7e10, '"7e+10 Pa"'),
        ("materials.timber.G_LR", 0.68, '"0.68 GPa"'),
        ("column.length", 3.5, '"3.5 m"'),
        ("section.width", 0.1, '"0.1 m"'),
        ("section.thickness", 0.008, '"0.008 m"'),
        ("load.axial", 15, '"15 kN"'),
        ("load.axial", 600, '"600 kN"'),
        ("load.top_moment", [0, -12], '"-12 kN m"'),
        ("load.eccentricity", [0.02, 0], '"0.02 m"'),
        ("column.braces", [1.75], '"1.75 m"'),
        ("load.points", [{"height": 1.2, "force": [2000, 0]}], '"1.2 m"'),
        ("column.base_spring", 500, '"500 kN m/rad"'),
    ],
)
def test_a_likely_slip_is_named(laminated, path, value, advice):
    case = laminated(**{path: value})
    (warning,) = unit_warnings(case)
    assert warning.startswith(path)
    assert advice in warning


def test_real_cases_get_no_warning(cases):
    for path in [*cases.glob("*.toml"), *(Path(__file__).parents[3] / "examples").rglob("*.toml")]:
        case = cf.load_case(path)
        assert unit_warnings(case) == [], path


def test_the_warning_reaches_the_user_whether_the_analysis_ends_or_fails(laminated):
    assert "15 kN" in cf.analyse(laminated(load__axial=15, mesh__size=150), modes=0).warnings[0]
    with pytest.raises(cf.ColumnfeError, match=r'critical load.*"70 GPa"'):
        cf.analyse(
            laminated(materials__sheet__E=70, load__axial=5e5, analysis__second_order=True, mesh__size=150)
        )
