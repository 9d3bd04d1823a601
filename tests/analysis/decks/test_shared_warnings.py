"""A case and its deck run through the same steps, so each gets the other's warnings."""

import pytest

import columnfe as cf

SHEET_LIFTS = {"interface__kind": "rough", "mesh__layers": 6, "mesh__size": 50}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"mesh__layers": 3}, "too coarse for the waves of mode"),
        ({"mesh__layers": 6, "mesh__element": "hex8"}, "of their strain energy is spurious"),
        ({"load__axial": 3e6}, "would buckle before it reached the static result"),
        (
            {"load__axial": 3e5, "load__eccentricity": [5, 0]},
            "Deflection would add to the moment, by up to 1.",
        ),
        ({"load__axial": -1e4}, "does not buckle under"),
        (SHEET_LIFTS, "contact stays as it was"),
    ],
)
def test_both_are_warned(laminated, tmp_path, changes, words):
    case = laminated(**{"mesh__size": 50, "column__length": 3000} | changes)
    cf.export(case, tmp_path / "column.inp")
    for result in (cf.analyse(case), cf.analyse(cf.read_abaqus(tmp_path / "column.inp"))):
        assert [each for each in result.warnings if words in each]


def test_a_sound_column_has_none_in_either(laminated, tmp_path):
    case = laminated(load__axial=3e4, column__length=3000)
    cf.export(case, tmp_path / "column.inp")
    assert cf.analyse(case).warnings == cf.analyse(cf.read_abaqus(tmp_path / "column.inp")).warnings == ()
