"""A plan that is made like a nearby case's."""

import numpy as np
import pytest

from columnfe.errors import AnalysisError
from columnfe.meshing.planning import plan_mesh
from columnfe.models.sections.shapes import signed_area
from tests.support.sections import case_of


@pytest.mark.parametrize(
    ("name", "key", "mean", "step"),
    [
        ("round", "section__diameter", 150, 10),
        ("reinforced", "section__width", 140, 7),
        ("reinforced", "section__bar_diameter", 16, 2),
        ("reinforced", "section__bars__0__1", -70, 3),
        ("reinforced pole", "section__diameter", 200, 10),
        ("fabric", "section__cover", 30, 4),
        ("t-beam", "section__web_width", 120, 25),
        ("cross-laminated", "section__plies__1__thickness", 30, 9),
        ("angle on a wedge", "section__polygons__0__points__2__0", 120, 12),
    ],
)
def test_cells_stay_and_nodes_move_smoothly_onto_the_true_shape(name, key, mean, step):
    like = case_of(name)
    cases = [case_of(name, **{key: mean + step * share}) for share in (-1, -0.01, 0, 0.01, 1)]
    meshes = [plan_mesh(case, like=like).section_mesh() for case in cases]

    for case, mesh in zip(cases, meshes, strict=True):
        for part, rings in case.column.section.outlines().items():
            assert mesh.cells[part].shape == meshes[2].cells[part].shape
            cells = mesh.points[mesh.cells[part]]
            # Simpson's rule: parabolic edges add 4/3 of what their mid-side nodes add to the corners.
            inner, outer = (
                sum(map(signed_area, each)) for each in (cells[:, :4], cells[:, [0, 4, 1, 5, 2, 6, 3, 7]])
            )
            assert inner + 4 / 3 * (outer - inner) == pytest.approx(sum(map(signed_area, rings)), rel=1e-5)
    below, at, above = (mesh.points[np.concatenate(list(mesh.cells.values()))] for mesh in meshes[1:4])
    assert abs(above - 2 * at + below).max() < 0.01 * abs(above - below).max()


def test_layers_follow_the_length_but_not_the_braces():
    like = case_of("round", column__braces=[1500])
    plan = plan_mesh(case_of("round", 3300, column__braces=[1000]), like=like)
    assert plan.heights() == pytest.approx(1.1 * plan_mesh(like).heights())


def test_parts_that_come_to_meet_in_another_way_are_refused():
    with pytest.raises(AnalysisError, match="cannot follow"):
        plan_mesh(case_of("t-beam", section__web_width=420), like=case_of("t-beam"))
