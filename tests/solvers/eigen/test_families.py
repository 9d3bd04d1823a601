"""The search for modes by mirror family against the general block search, which the direct solver uses."""

import pytest

from columnfe.analysis.columns.run import analyse_case
from columnfe.solvers.communicator import Communicator
from columnfe.solvers.eigen import buckling

SQUARE = {"section__depth": 100, "section__faces": ["x-", "x+", "y-", "y+"], "analysis__modes": 5}


@pytest.mark.parametrize(
    ("changes", "by_family"),
    [
        ({}, True),
        (SQUARE, True),
        ({"column__restraint": "fixed-fixed", "section__thickness": 20, "analysis__modes": 6}, True),
        ({"column__restraint": "fixed-free", "interface": {"kind": "slip", "stiffness": 1}}, True),
        ({"column__top_spring": [1e9, 2e10], "load__shortening": 1, "analysis__modes": 1}, True),
        ({"load__eccentricity": [0, 1e-3]}, False),
        ({"load__axial": -1e4}, False),
        ({"section__faces": ["x-"]}, False),
        ({"column__braces": [1750]}, False),
        ({"column__length": 300, "mesh__element": "hex20"}, False),
    ],
    ids=str,
)
def test_both_searches_find_the_same_modes(laminated, monkeypatch, changes, by_family):
    found, original = [], buckling._beam_modes
    monkeypatch.setattr(buckling, "_beam_modes", lambda *given: found.append(original(*given)) or found[-1])
    case = laminated(mesh__size=75, mesh__layers=12, **changes)
    layered, direct = (
        analyse_case(case, each, Communicator(), survey=None).buckling for each in ("layered", "direct")
    )
    assert [each is not None for each in found] == [by_family, False]
    assert layered.factors == pytest.approx(direct.factors, rel=1e-7)
    assert layered.kinds == direct.kinds
