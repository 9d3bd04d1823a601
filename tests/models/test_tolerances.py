"""One length is the same in any unit."""

import pytest
from pytest import approx

import columnfe as cf

POST = cf.Solid(width=100, depth=100, core="C24")


@pytest.mark.parametrize(
    ("length", "height"), [(4030, "4.03 m"), ("403 cm", "4.03 m"), (4030, 4.03 * 1000), (4030, "13.22179 ft")]
)
def test_a_side_load_at_the_very_top(length, height):
    column = cf.Column(POST, length=length, restraint="fixed-free")
    result = cf.analyse(column, cf.Load(points=[{"height": height, "force": [100, 0]}]))
    expected = 100 * 4030**3 / (3 * 11000 * 100**4 / 12) + 1.2 * 100 * 4030 / (690 * 100**2)
    assert result.static.max_displacement[0] == approx(expected, rel=0.01)


def test_a_load_above_the_top_is_refused_in_digits_that_differ():
    column = cf.Column(POST, length=4030, restraint="fixed-free")
    with pytest.raises(cf.InputError, match=r"length of 4030, not 4030\.005"):
        cf.Case(column=column, load=cf.Load(points=[{"height": 4030.005, "force": [1, 0]}]))


@pytest.mark.parametrize("length", ["4.03 m", 4.03 * 1000])
def test_a_brace_at_the_very_top_is_refused(length):
    with pytest.raises(cf.InputError, match="between the ends"):
        cf.Column(POST, length=length, restraint="fixed-free", braces=[4030])


def test_converted_lengths_are_exact():
    column = cf.Column(POST, length="12 ft", restraint="fixed-free", braces=["1.005 m", "12 in"])
    assert [column.length, *(brace.height for brace in column.braces)] == [3657.6, 1005, 304.8]


@pytest.mark.parametrize("strip", [12 * 25.4, 304.8001])
def test_a_strip_as_wide_as_its_face_covers_it(strip):
    whole = cf.Laminated(width=90, depth=304.8, core="C24", laminate="steel", thickness=3)
    assert whole.replace(laminate_width=strip).regions() == whole.regions()


def test_a_groove_as_deep_as_its_plank_is_refused():
    sizes = {"slab_depth": 50, "planks": 2, "plank_width": 40, "plank_depth": 304.8}
    with pytest.raises(cf.InputError, match="groove_depth"):
        cf.Deck(slab=cf.Material(cube_strength=25), plank="C24", groove_depth=12 * 25.4, **sizes)


def test_fabric_may_lie_flush_with_the_casing():
    fabric = {"fabric": "steel", "wire_diameter": 4.2, "wire_pitch": 100, "fabric_cover": 2.1}
    section = cf.Encased(diameter=90, core="C24", casing=cf.Material(cube_strength=25), cover=40.1, **fabric)
    assert "fabric" in section.materials()
