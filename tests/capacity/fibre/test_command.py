import pytest
from pytest import approx

import columnfe as cf
from columnfe.capacity.methods.nonlinear_charts import _period
from columnfe.capacity.methods.survey import capacity_of
from columnfe.validation.shipped import shipped_case


def test_the_moment_compresses_the_side_of_the_load(laminated):
    case = laminated(section__faces=["x+"], load__eccentricity=[-40, 0], load__bears_on="core")
    capacity = capacity_of(case, nonlinear=True)
    assert capacity.moment.fibre == approx(cf.moment_curvature(case.column.section, 15000, 270).capacity)
    assert capacity.moment.fibre != approx(
        cf.moment_curvature(case.column.section, 15000, 90).capacity, rel=0.005
    )
    assert capacity.ultimate_load is None
    assert "bear on every part" in capacity.methods.nonlinear.reason


def test_a_missing_strength_and_a_slipping_joint_are_named(laminated):
    lacking = capacity_of(shipped_case("thesis", {"materials.sheet": {"E": 7e4, "nu": 0.3}}), nonlinear=True)
    assert lacking.methods.nonlinear.status == "lacks input"
    slipping = capacity_of(laminated(interface={"kind": "slip", "stiffness": 1}), nonlinear=True)
    assert "slip interface" in slipping.methods.nonlinear.reason
    assert (slipping.ultimate_load, slipping.moment.fibre) == (None, None)


def test_a_column_with_bars_has_every_chart():
    found = capacity_of(shipped_case("reinforced"), nonlinear=True, charts=True).nonlinear
    assert [chart.title for chart in found.charts] == [
        "Load and deflection",
        "Fibre section about both axes",
        "Moment and curvature",
        "Biaxial bending strength",
        "Cyclic hinge",
    ]
    squash = 31.2 * (150**2 - 8 * 126.7) + 8 * 126.7 * 351
    assert max(found.interaction.y) == approx(squash, rel=1e-4)
    assert list(found.column_curve.y) == sorted(found.column_curve.y, reverse=True)
    assert found.hinge.timber.energy > found.hinge.concrete.energy
    assert found.warnings == ()


@pytest.mark.parametrize(
    ("faces", "period"),
    [(["x+"], 360), (["x-", "x+"], 180), (["x-", "x+", "y-", "y+"], 90), (["x+", "y+"], 360)],
)
def test_only_a_true_symmetry_spares_an_interaction_curve(laminated, faces, period):
    assert _period(laminated(section__faces=faces, section__depth=100).column.section) == period
