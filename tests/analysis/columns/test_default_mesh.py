"""The default mesh against one that is much finer in every direction."""

import pytest

import columnfe as cf
from columnfe.meshing import planning

CONCRETE = cf.Material(cube_strength=25)
WRAP = ["x-", "x+", "y-", "y+"]


def sheeted(width, depth, thickness, **others):
    values = {"core": "itako", "laminate": "aluminium"} | others
    return cf.Laminated(width=width, depth=depth, thickness=thickness, **values)


COLUMNS = {
    "thick sheets": (sheeted(100, 300, 20), 3500, "fixed-fixed", None),
    "thin sheets": (sheeted(100, 300, 0.3), 3500, "fixed-fixed", None),
    "very slender": (sheeted(30, 40, 0.2), 12000, "fixed-fixed", None),
    "steel on softwood": (sheeted(100, 200, 10, core="C24", laminate="steel"), 2500, "fixed-pinned", None),
    "wrapped": (sheeted(80, 240, 2, faces=WRAP), 3000, "pinned-pinned", None),
    "sloping grain": (
        cf.Solid(width=80, depth=200, core={"base": "C24", "grain_angle": 20}),
        2000,
        "fixed-fixed",
        None,
    ),
    "encased": (
        cf.Encased(width=38, depth=100, core="D40", casing=CONCRETE, cover=18),
        1200,
        "fixed-fixed",
        None,
    ),
    "bearing on the core": (sheeted(100, 300, 8), 3500, "pinned-pinned", "core"),
}


@pytest.mark.parametrize("name", COLUMNS)
def test_default_mesh_is_within_half_a_per_cent(name, monkeypatch):
    section, length, restraint, bears_on = COLUMNS[name]
    column, load = (
        cf.Column(section, length=length, restraint=restraint),
        cf.Load(axial=100, bears_on=bears_on),
    )
    default = cf.analyse(column, load, modes=3)
    finer = {"_ACROSS_LONG_SIDE": 12, "_LEAST_ACROSS_CORE": 6, "_LAYERS": 48, "_BEARING_END_LEVELS": 5}
    for constant, value in finer.items():
        monkeypatch.setattr(planning, constant, value)
    fine = cf.analyse(column, load, modes=3)

    assert fine.dofs > 3 * default.dofs
    assert default.static.shortening == pytest.approx(fine.static.shortening, rel=0.005)
    assert default.buckling.critical_loads == pytest.approx(fine.buckling.critical_loads, rel=0.005)
    assert not [warning for warning in default.warnings if "mesh" in warning]


def test_size_and_layers_give_the_stated_counts(laminated):
    result = cf.analyse(laminated(mesh__size=25, mesh__layers=100), modes=0)
    assert (result.dofs, result.mesh.elements) == (103_959, 6 * 12 * 100)


def test_a_size_that_divides_a_strip_exactly_adds_no_element(laminated):
    case = laminated(section__width=2.1, section__depth=2.1, section__thickness=0, mesh__size=0.7)
    assert planning.plan_mesh(case).cell_count == 9
