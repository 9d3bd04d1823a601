import runpy
from pathlib import Path

import pytest

import columnfe as cf
from columnfe.studies.source import Source
from columnfe.studies.sweeping.runs import plan_runs

STUDY = Path(__file__).parents[3] / "examples/mangut_study"


@pytest.fixture(scope="module")
def example():
    return runpy.run_path(STUDY / "curves.py")


@pytest.fixture(scope="module")
def both(example):
    runs = cf.sweep(STUDY / "inferred.toml", changes={"analysis.modes": 0}, workers=1, progress=False)
    return example["beside_the_thesis"](runs)


def test_the_inferred_model_gives_all_40_fixed_free_values_of_uz(both):
    free = both[both["restraint"] == "fixed-free"]
    assert (len(both), len(free)) == (120, 40)
    assert list(free["uz_mm"]) == pytest.approx(list(free["uz_mm_thesis"]), rel=0.01)


def test_fixed_fixed_is_a_shortening_of_one_millimetre(both):
    fixed = both[(both["restraint"] == "fixed-fixed") & (both["species"] == "itako")]
    stiffness = 75 * (13741 * 50 + 70000 * 2 * fixed["thickness_mm"]) / 2500
    assert list(fixed["uz_mm"]) == pytest.approx(list(fixed["uz_mm_thesis"]))
    assert list(fixed["reaction_kn"]) == pytest.approx(list(stiffness / 1e3), rel=0.01)


def test_the_curves_carry_the_thesiss_points(example, both):
    panels = example["draw"](both).axes
    line, marks = panels[0].lines[:2]
    assert len(panels) == 5 * 4
    assert (marks.get_ydata()[0], line.get_ydata()[0]) == pytest.approx((5.45, 5.45), rel=0.01)  # Table B3


def test_the_stated_study_has_the_stated_inputs():
    runs = plan_runs(Source.of(STUDY / "stated.toml", None), None, None).runs
    assert len(runs) == 120
    assert {run.job.case.column.section.core.E for run in runs} == {9180, 4950, 8420, 7360}
    assert cf.analyse(runs[0].job.case, modes=0).static.shortening == pytest.approx(
        15e3 * 3500 / (9180 * 100 * 300), rel=0.01
    )
