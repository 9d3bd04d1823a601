"""What must hold for any valid column."""

import numpy as np
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

import columnfe as cf
from columnfe.solvers.linear.petsc import library

PLATES = ("fixed-free", "pinned-pinned", "fixed-pinned", "fixed-fixed")
SWAPPED = {"x-": "y-", "x+": "y+", "y-": "x-", "y+": "x+"}
quick = settings(max_examples=8, deadline=None, derandomize=True, database=None, phases=[Phase.generate])


def between(low, high):
    return st.integers(0, 100).map(lambda step: low + (high - low) * step / 100)


@st.composite
def cases(draw, restraints=(*PLATES, "simply-supported"), other_loads=True):
    # The same along R and T, so that x and y can be exchanged.
    along, across, shear = draw(between(6e3, 20e3)), draw(between(300, 1500)), draw(between(400, 1200))
    core = cf.Material(
        E_L=along,
        E_R=across,
        E_T=across,
        G_LR=shear,
        G_LT=shear,
        G_RT=shear / 10,
        nu_LR=0.35,
        nu_LT=0.35,
        nu_RT=0.4,
    )
    section = cf.Laminated(
        width=draw(between(60, 200)),
        depth=draw(between(60, 200)),
        core=core,
        laminate=draw(st.sampled_from(["aluminium", "steel"])),
        thickness=draw(between(0, 10)),
        faces=draw(st.lists(st.sampled_from(list(SWAPPED)), min_size=1, unique=True)),
    )
    load = {"axial": draw(between(5e3, 1e5))}
    if other_loads:
        load["eccentricity"], load["lateral"] = (
            draw(st.tuples(*[between(-size, size)] * 2)) for size in (30, 1)
        )
    return cf.Case(
        column=cf.Column(
            section, length=draw(between(2500, 6000)), restraint=draw(st.sampled_from(restraints))
        ),
        load=load,
        interface=draw(st.sampled_from([{}, {"kind": "slip", "stiffness": 5}])),
        mesh={"size": 100, "layers": 8, "element": "hex20"},
        analysis={"modes": 0},
    )


@quick
@given(cases())
def test_the_reactions_balance_the_loads(case):
    result, load, length = cf.analyse(case), case.load, case.column.length
    centroid = np.array(result.analytical.centroid)
    acting = [
        ([*(centroid + load.eccentricity), length], [0, 0, -load.axial], 0),
        ([*centroid, length / 2], [*np.multiply(load.lateral, length), 0], 0),
        *((each.point, each.force, each.moment) for each in result.static.reactions.values()),
    ]
    assert sum(np.array(force) for _, force, _ in acting) == approx(np.zeros(3), abs=1e-6 * load.axial)
    moment = sum(np.cross(point, force) + moment for point, force, moment in acting)
    assert moment == approx(np.zeros(3), abs=1e-6 * load.axial * length)


@quick
@given(cases(), between(0.1, 9))
def test_results_are_linear_in_the_load(case, factor):
    scaled = case.load.replace(axial=factor * case.load.axial, lateral=factor * np.array(case.load.lateral))
    once, more = cf.analyse(case).static, cf.analyse(case, scaled).static
    assert np.allclose(
        more.displacements, factor * once.displacements, atol=1e-8 * max(more.max_displacement)
    )
    assert more.parts.core.midspan_von_mises == approx(factor * once.parts.core.midspan_von_mises)


@quick
@given(cases())
def test_x_and_y_can_be_exchanged(case):
    section, load = case.column.section, case.load
    turned = section.replace(
        width=section.depth, depth=section.width, faces=[SWAPPED[face] for face in section.faces]
    )
    exchanged = case.replace(
        column=case.column.replace(section=turned),
        load=load.replace(eccentricity=load.eccentricity[::-1], lateral=load.lateral[::-1]),
    )
    first, second = (cf.analyse(each, modes=1) for each in (case, exchanged))
    ux, uy, uz = first.static.max_displacement
    assert second.static.max_displacement == approx((uy, ux, uz), rel=1e-6)
    assert second.buckling.factors == approx(first.buckling.factors, rel=1e-6)


@quick
@given(cases())
def test_all_solvers_agree(case):
    first, *others = (
        cf.analyse(case, modes=2, solver=name)
        for name in ["layered", "direct"] + ["petsc"] * library.is_installed()
    )
    for other in others:
        assert other.static.max_displacement == approx(first.static.max_displacement, rel=1e-7)
        assert other.buckling.factors == approx(first.buckling.factors, rel=1e-7)


@quick
@given(cases(other_loads=False))
def test_more_restraint_raises_the_critical_load(case):
    columns = (case.column.replace(restraint=each) for each in PLATES)
    loads = [cf.analyse(case.replace(column=each), modes=1).buckling.critical_loads[0] for each in columns]
    assert (np.diff(loads) > 0).all()
