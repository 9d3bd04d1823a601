"""Ultimate loads against CalculiX, closed forms and the fibre model."""

import numpy as np
import pytest

import columnfe as cf
from columnfe.analysis.collapse import run
from columnfe.models.case_file import parse_change
from columnfe.validation.shipped import shipped_case, shipped_rows
from tests.support.posts import BAR, SHEETED, collapsed, post
from tests.support.sections import polygons
from tests.support.shapes import cross

AREA, WEAK, STRONG = 6000, 100 * 60**3 / 12, 60 * 100**3 / 12
# Without Poisson's effect, a plate leaves the stress uniform.
FREE_ENDS = {f"materials__wood__nu_{axes}": 0 for axes in ("LR", "LT", "RT")}
METAL = BAR | {"core": "metal"}


def engesser(length, second_moment=WEAK):
    return 1 / (length**2 / (np.pi**2 * 10000 * second_moment) + 1.2 / (700 * AREA))


@pytest.mark.parametrize("row", shipped_rows("cases/collapse.csv")[1:3], ids=lambda row: row["set"][42:])
def test_the_peak_is_calculixs(row):
    case = shipped_case("laminated", dict(map(parse_change, row["set"].split())) | {"collapse.until": 1})
    assert cf.collapse(case).collapse.ultimate_load == pytest.approx(
        float(row["value"]), rel=float(row["tolerance"])
    )


def test_a_thin_tube_carries_more_after_its_walls_buckle():
    result = cf.collapse(shipped_case("thin-tube", {"collapse.until": 1, "mesh.layers": 10, "mesh.size": 15}))
    assert result.collapse.ultimate_load == pytest.approx(134203, rel=0.04)
    (buckling,) = (each for each in result.collapse.events if each.kind == "local buckling")
    plate = 4 * np.pi**2 * 210000 / 12 / 0.91 * (1.5 / 118.5) ** 2 * 711  # with simply supported ends
    assert buckling.part == "wall" and plate < buckling.load < 1.2 * plate


CURVE = {"kind": "table", "strain": [0, 0.002, 0.004, 0.02], "stress": [0, 20, 30, 32]}
AS_A_ROD = {
    "fixed-free": {"restraint": "fixed-free", "length": 900},
    "fixed-pinned, eccentric": {"restraint": "fixed-pinned", "load__eccentricity": [-15, 0], "length": 2000},
    "simply supported": {"restraint": "simply-supported"},
    "biaxial": {"load__eccentricity": [10, 20]},
    "against the first sense": {"load__lateral": [-1, 0]},
    "point load and preload": {"load__points": [{"height": 500, "force": [-800, 0]}], "load__preload": 20000},
    "end moments": {"load__top_moment": [0, 3e5], "load__base_moment": [0, 1e5]},
    "weight on its side": {"load__self_weight": "x+", "length": 3000},
    "springs": {"column__base_spring": 2e7, "column__top_spring": 5e6, "length": 2500},
    "elastic brace": {"column__braces": [{"height": 1000, "stiffness": 60}], "length": 2500},
    "square": {"section__depth": 60},
    "round": {"section": {"kind": "solid", "diameter": 80, "core": "wood"}},
    "one sheet": {"section": SHEETED | {"faces": ["x-"]}},
    "one sheet, mirrored": {"section": SHEETED | {"faces": ["x+"]}},
    "warm sheets": {"section": SHEETED, "load__temperature": {"laminate": 60}},
    "ramberg-osgood": {"section": SHEETED, "materials__metal__law": "ramberg-osgood"},
    "trilinear": {"section": METAL, "materials__metal__law": "trilinear"},
    "hardening": {
        "section": METAL,
        "materials__metal__law": {"kind": "elastic-plastic", "hardening_modulus": 20000},
    },
    "measured curve": {"materials__wood__law": CURVE, "length": 1100},
    "non-matching mesh": {"section": SHEETED, "mesh__sizes": {"laminate": 20}},
    "eight nodes": {"mesh__element": "hex8i", "mesh__size": 15, "mesh__layers": 30},
    "full integration": {"mesh__element": "hex20"},
}


@pytest.mark.parametrize("changes", AS_A_ROD.values(), ids=AS_A_ROD)
def test_the_fibre_model_agrees_where_plane_sections_hold(changes):
    result = cf.collapse(post(**changes))
    assert result.collapse.ultimate_load == pytest.approx(result.capacity.ultimate_load, rel=0.02)


def test_halving_the_increments_hardly_moves_the_peak():
    own, finer = collapsed(SHEETED), collapsed(SHEETED, collapse__refinement=2)
    assert len(finer.path.load) > len(own.path.load)
    assert finer.ultimate_load == pytest.approx(own.ultimate_load, rel=0.003)


def test_the_first_yield_is_perrys():
    critical, bow = engesser(1500), 1500 / 400 * AREA * 30 / WEAK
    (perry,) = (
        each for each in np.roots([1, -(180000 + (1 + bow) * critical), 180000 * critical]) if each < critical
    )
    first = collapsed().events[0]
    assert (first.kind, first.part, first.height) == ("yield", "core", 750)
    assert first.load == pytest.approx(perry, rel=0.01)


def test_a_straight_column_stops_at_its_critical_load():
    found = collapsed(length=3000, column__bow=0)
    assert found.failure_kind == "bifurcation" and found.ultimate_load == pytest.approx(
        engesser(3000), rel=0.005
    )


def test_a_mirror_plane_hides_no_bifurcation():
    """Bowed across the weak axis it is held, and the next mode is odd about mid-height."""
    found = collapsed(length=6000, column__bow=0, column__braces=[3000], mesh__layers=16)
    assert found.ultimate_load == pytest.approx(engesser(3000), rel=0.005)


@pytest.mark.parametrize("changes", [{}, {"restraint": "fixed-fixed", "column__bow": 0, "length": 2400}])
def test_mirror_planes_change_nothing(monkeypatch, changes):
    mirrored = collapsed(SHEETED, **changes)
    monkeypatch.setattr(run, "body_mirrors", lambda body: [])
    whole = collapsed(SHEETED, **changes)
    assert mirrored.ultimate_load == pytest.approx(whole.ultimate_load, rel=0.004)
    assert mirrored.events[0].load == pytest.approx(whole.events[0].load, rel=0.004)


def test_a_stub_is_crushed_at_its_squash_load():
    found = collapsed(
        length=150, restraint="simply-supported", column__bow=0, mesh__layers=6, collapse__imperfections=[]
    )
    assert found.ultimate_load == pytest.approx(30 * AREA, rel=0.005)
    assert found.failure == "the core yields, and then the core crushes"


def test_a_tie_breaks_at_its_tensile_strength():
    found = collapsed(load={"axial": -1000}, column__bow=0, **FREE_ENDS)
    assert (found.ultimate_load, found.load_factor) == pytest.approx((-50 * AREA, 300), rel=0.01)
    assert found.failure == "the core breaks in tension"


def test_a_prescribed_shortening_gives_the_same_peak():
    found = collapsed(load={"shortening": 1})
    assert (
        found.ultimate_load == pytest.approx(collapsed().ultimate_load, rel=0.002)
        and found.load_factor is None
    )


def test_a_beam_breaks_at_its_bending_strength():
    found = collapsed(load={"lateral": [1, 0]}, column__bow=0, materials__wood__f_t=25)
    assert found.multiplied == ("lateral",) and found.failure_kind == "rupture"
    assert found.ultimate_load == pytest.approx(8 * 25 * WEAK / 30 / 1500, rel=0.015)


@pytest.mark.parametrize(("key", "angle", "kind"), [("f_v", 0, "shear"), ("f_r", 90, "rolling shear")])
def test_a_short_beam_fails_in_shear(key, angle, kind):
    plies = [{"material": "wood", "thickness": 20, "grain_angle": each} for each in (0, angle, 0)]
    section = {"kind": "plies", "width": 100, "plies": plies} if angle else BAR
    load = {"points": [{"height": 400, "force": [0, 1000] if angle else [1000, 0]}]}
    found = collapsed(
        section,
        800,
        "simply-supported",
        load,
        column__bow=0,
        mesh__size=10 if not angle else 25,
        **{f"materials__wood__{key}": 0.5},
    )
    # V Q / (I b), where a cross ply carries next to no bending stress.
    per_force = 20 * 20 / ((60**3 - 20**3) / 12) / 100 if angle else 1.5 / AREA
    assert found.failure_kind == kind and found.ultimate_load == pytest.approx(2 * 0.5 / per_force, rel=0.06)


def test_hills_surface_is_weaker_where_its_ratio_says():
    changes = {
        "load": {"axial": -1000},
        "column__bow": 0,
        "materials__wood__grain_angle": 90,
        "mesh__layers": 2,
    }
    changes |= {
        "materials__wood__hill": [1, 0.6, 0.6, 1, 1, 1],
        "restraint": "simply-supported",
        "length": 200,
    }
    assert collapsed(**changes, **FREE_ENDS).ultimate_load == pytest.approx(-0.6 * 30 * AREA, rel=0.01)


def test_a_near_twisting_mode_is_added_and_lowers_the_load():
    section, changes = (
        polygons(("wall", "metal", cross(120, 120, 5).polygons[0].points)),
        {"length": 600, "mesh__layers": 6, "materials__metal__f_y": 900},
    )
    default = collapsed(section, **changes)
    assert [each.kind for each in default.imperfections][-1] == "twist" and "twists" in default.failure
    larger = collapsed(section, collapse__imperfections=[{"mode": "twist", "size": 6}], **changes)
    assert larger.ultimate_load < default.ultimate_load < 900 * 5 * 235


def test_a_buckling_mode_in_place_of_the_bow_is_that_bow():
    halves = [{"mode": 1, "size": 1.5}, {"mode": 1, "size": "0.225 cm"}]
    found = collapsed(column__bow=0, collapse__imperfections=halves)
    assert found.ultimate_load == pytest.approx(collapsed().ultimate_load, rel=0.005)


def test_a_slender_column_snaps_back():
    found = collapsed(METAL, 1700, column__bow=1e-4, collapse__until=0.7)
    path, peak = found.path, found.peak_increment
    assert 0.5 * path.load[peak] < path.load[-1] <= 0.7 * path.load[peak]
    assert min(path.shortening[peak:]) < path.shortening[peak]


def test_the_fields_at_the_peak_are_those_of_beam_theory():
    result = cf.collapse(post(materials__wood__f_t=2, length=2500))
    found, part = result.collapse, result.static.parts.core
    x, _, z = result.mesh.nodes[part.nodes].T
    middle, load = z == 1250, found.ultimate_load
    arm = (found.offsets + found.displacements)[part.nodes][middle, 0].mean()
    assert found.parts.core.stress[middle, 2] == pytest.approx(
        -load / AREA + load * arm * x[middle] / WEAK, abs=0.15
    )
    assert found.path.deflection[-1] == pytest.approx(6.25 / (engesser(2500) / load - 1), rel=0.02)
    assert not found.parts.core.plastic_strain.any() and abs(found.displacements[z == 0, 2].mean()) < 1e-6


@pytest.mark.parametrize("restraint", ["pinned-pinned", "simply-supported"])
def test_a_steel_beam_reaches_its_plastic_moment(restraint):
    found = collapsed(
        METAL,
        1500,
        restraint,
        {"lateral": [1, 0]},
        column__bow=0,
        materials__metal__law={"limit_strain": 0.03},
    )
    assert found.ultimate_load == pytest.approx(8 * 250 * 100 * 60**2 / 4 / 1500, rel=0.025)


def test_a_point_load_breaks_a_beam_at_its_bending_strength():
    load = {"points": [{"height": 750, "force": [1000, 0]}]}
    found = collapsed(load=load, column__bow=0, materials__wood__f_t=25, mesh__layers=40)
    assert found.ultimate_load == pytest.approx(4 * 25 * WEAK / 30 / 1500, rel=0.02)


def test_the_bow_lies_in_the_plane_that_is_weaker_once_the_sheets_have_yielded():
    section = SHEETED | {"width": 100, "depth": 150, "thickness": 4, "core": "C24", "laminate": "steel"}
    result = cf.collapse(post(section, 2000, mesh__size=50, mesh__layers=8))
    assert abs(result.collapse.bow_direction[0]) == 1 and "across the first mode" in result.collapse.notes[1]
    assert result.collapse.ultimate_load == pytest.approx(result.capacity.ultimate_load, rel=0.02)


@pytest.mark.parametrize("size", [2, -2])
def test_a_mode_never_cancels_the_bow(size):
    found = collapsed(load__eccentricity=[5, 0], collapse__imperfections=[{"mode": 1, "size": size}])
    rod = cf.assess(
        post(load__eccentricity=[5, 0], column__bow=5.75 / 1500), curves=False
    ).capacity.ultimate_load
    assert found.ultimate_load == pytest.approx(rod, rel=0.02)


def test_a_corner_of_a_measured_curve_is_no_peak():
    curve = {"kind": "table", "strain": [0, 0.001, 0.003, 0.05], "stress": [0, 200, 260, 330]}
    result = cf.collapse(post(METAL, 240, mesh__layers=8, materials__metal__law=curve))
    assert result.collapse.ultimate_load == pytest.approx(result.capacity.ultimate_load, rel=0.02)
    assert not result.collapse.warnings
