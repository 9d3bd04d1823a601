"""Temperature and moisture against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

import columnfe as cf
from tests.support.bars import AREA, EULER, LENGTH, E, bar


def analyse(section, length, restraint, load, **others):
    column = cf.Column(section, length=length, restraint=restraint)
    return cf.analyse(cf.Case(column=column, load=load, **others), modes=0)


def test_free_expansion_causes_no_stress_away_from_the_plates():
    result = bar("fixed-free", temperature=30, modes=2)
    assert result.static.shortening == approx(-30e-5 * LENGTH, rel=1e-8)
    assert result.static.parts.core.midspan_von_mises < 1e-6
    assert result.buckling.factors == ()


def test_a_held_bar_buckles_when_it_is_warmed():
    result = bar(shortening=0, temperature=2, modes=1)
    assert result.static.axial_force == approx(E * AREA * 2e-5, rel=1e-3)
    assert 2 * result.buckling.factors[0] == approx(EULER / (E * AREA * 1e-5), rel=0.002)
    assert abs(result.analytical.axial_force.difference_percent) < 0.1


@pytest.mark.parametrize("element", ["hex20r", "hex8i"])
def test_bimetal_strip(element):
    # Timoshenko (1925), J. Opt. Soc. Am. 11, eq. 4. It takes no account of Poisson's effect.
    steel, brass = cf.Material(E=200e3, nu=0, alpha=12e-6), cf.Material(E=100e3, nu=0, alpha=19e-6)
    section = cf.Laminated(width=2, depth=1, core=steel, laminate=brass, thickness=1, faces="x+")
    result = analyse(section, 200, "fixed-free", {"temperature": 50}, mesh={"element": element})
    m, n = 2, 2
    curvature = 6 * 7e-6 * 50 * (1 + m) ** 2 / (3 * (3 * (1 + m) ** 2 + (1 + m * n) * (m**2 + 1 / (m * n))))
    assert result.static.displacements[:, 0].min() == approx(-curvature * 200**2 / 2, rel=0.01)
    force = 2 / 3 * curvature * (200e3 * 8 + 100e3) / 12
    assert result.static.parts.laminate.axial_force == approx(force, rel=0.005)
    for part in result.analytical.parts.values():
        assert abs(part.midspan_stress.difference_percent) < 0.5


@pytest.mark.parametrize(("nu", "interface"), [(0, {}), (0.3, {"kind": "slip", "stiffness": 1e-6})])
def test_shrink_fit(nu, interface):
    # Lame's cylinder in plane stress, which holds without Poisson's effect or without bond.
    core, tube = cf.Material(E=1e4, nu=nu, swelling=1e-4), cf.Material(E=3e4, nu=nu)
    section = cf.Encased(diameter=100, core=core, casing=tube, cover=20)
    static = analyse(
        section,
        1500,
        "simply-supported",
        {"moisture": 5},
        interface=interface,
        mesh={"size": 14, "layers": 8},
    ).static
    ratio = (70**2 + 50**2) / (70**2 - 50**2)
    pressure = 5e-4 / ((1 - nu) / 1e4 + (ratio + nu) / 3e4)
    assert static.interfaces["core-casing"].midspan_peel == approx(-pressure, rel=0.01)
    if nu:  # when tied, the tension along the column is larger still
        assert static.parts.casing.midspan_tension == approx(pressure * ratio, rel=0.02)


def timber(**others):
    moduli = {"E_L": 1e4, "E_R": 1000, "E_T": 500, "G_LR": 700, "G_LT": 600, "G_RT": 100}
    swelling = {"swelling_L": 1e-4, "swelling_R": 15e-4, "swelling_T": 30e-4}
    return cf.Material(**moduli, **swelling, nu_LR=0, nu_LT=0, nu_RT=0, **others)


def test_swelling_follows_the_grain():
    section = cf.Solid(width=40, depth=40, core=timber(grain_angle=90))
    result = analyse(section, 2000, "fixed-free", {"moisture": {"core": 2}})
    middle = np.isclose(result.mesh.nodes[:, 2], 1000)
    assert np.ptp(result.static.displacements[middle, :2], axis=0) == approx(
        [40 * 2e-4, 40 * 60e-4], rel=1e-3
    )
    assert result.static.shortening == approx(-2000 * 30e-4, rel=0.002)


@pytest.mark.parametrize("solver", ["layered", "direct"])
def test_a_drying_log_is_stretched_round_its_rings(solver):
    # With u = A r^k + B r and k^2 = E_T / E_R (Lekhnitskii 1968, Anisotropic Plates, section 26).
    column = cf.Column(cf.Solid(diameter=200, core=timber(pith=[0, 0])), length=4000, restraint="fixed-free")
    mesh = cf.MeshSettings(size=25, layers=8)
    result = cf.analyse(column, cf.Load(moisture=-1), modes=0, mesh=mesh, solver=solver)
    radial, tangential, power = -15e-4, -30e-4, math.sqrt(0.5)
    linear = (1000 * radial - 500 * tangential) / 500
    surface = (radial - linear) / power + linear
    core = result.static.parts.core
    points = result.mesh.nodes[core.nodes]
    rim = np.isclose(points[:, 2], 2000) & (np.hypot(*points[:, :2].T) > 99)
    assert np.hypot(*result.static.displacements[core.nodes][rim, :2].T) == approx(-100 * surface, rel=0.01)
    assert core.grain_stress[rim, 2].mean() == approx(500 * (surface - tangential), rel=0.03)


def test_a_far_pith_gives_straight_axes():
    loads = [
        cf.analyse(
            cf.Column(
                cf.Solid(width=100, depth=120, core=timber(**axes)), length=600, restraint="pinned-pinned"
            ),
            cf.Load(axial=1),
            modes=2,
        ).buckling.critical_loads
        for axes in ({"pith": [0, -1e8]}, {"grain_turn": 90}, {})
    ]
    assert loads[0] == approx(loads[1], rel=1e-6)
    assert loads[0] != approx(loads[2], rel=5e-3)


def test_thermal_shear_at_a_slipping_junction(cases):
    # Newmark's equation with a mismatch of strain in place of the moment.
    changes = {"load": {"temperature": {"flange": -20}}, "materials.slab.alpha": 1e-5, "mesh.size": 100}
    static = cf.analyse(cf.load_case(cases / "t-beam.toml", changes), modes=0).static
    flexibility = (
        1 / (30000 * 32000)
        + 1 / (11000 * 28800)
        + 160**2 / (30000 * 400 * 80**3 / 12 + 11000 * 120 * 240**3 / 12)
    )
    force, decay = 2e-4 / flexibility, math.sqrt(60 * flexibility)
    assert static.parts.web.axial_force == approx(force * (1 - 1 / math.cosh(decay * 4500)), rel=0.01)
    assert next(iter(static.interfaces.values())).shear_flow == approx(
        force * decay * math.tanh(decay * 4500), rel=0.02
    )
