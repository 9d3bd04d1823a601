"""Stresses by beam theory, from the solid model's section forces, where the mesh's own would mislead.

They are singular at the plates, and smoothed over a layer or more beside a point load or a brace.
"""

from collections.abc import Iterator

import numpy as np

from columnfe.analysis.columns.loads import eigenstrain
from columnfe.analysis.columns.shape import BASE, TOP, PlaneSection
from columnfe.analysis.columns.state import ColumnState
from columnfe.arrays import Floats, Integers
from columnfe.capacity.methods.actions import weight_per_length
from columnfe.capacity.methods.member import Member
from columnfe.capacity.section.shear_flow import under
from columnfe.fem.mechanisms import connected_pieces
from columnfe.results.column import Reaction
from columnfe.results.common import Named

ByPart = dict[str, Floats]  # (n, 6) stresses
_IN_END_ZONE = 6  # cuts
_BESIDE = 1e-6  # of the length


class BeamStresses:
    def __init__(self, state: ColumnState, reactions: Named[Reaction]) -> None:
        self._state, self._shape, self._case = state, state.column.shape, state.column.case
        self._nodes, self._reactions = state.model.body.mesh.nodes, reactions

    def by_position(self, end_zone: float) -> list[tuple[str, ByPart]]:
        """At the ends, within `end_zone` of them, and at the point loads and braces."""
        shape, length = self._shape, self._shape.length
        found = [("base", self._at_end(BASE, shape.ends[BASE])), ("top", self._at_end(TOP, shape.bearing))]
        if self._case.is_plain and shape.body.mesh.sweep is not None:
            return found
        heights, forces = self._point_forces()
        near = end_zone * np.arange(1, _IN_END_ZONE + 1) / _IN_END_ZONE
        inner = [each for each in heights[1:] if each < (1 - _BESIDE) * length]
        found += [("span", each) for each in self._along(np.array([*near, *(length - near), *inner]))]
        sides = np.concatenate(
            [[_BESIDE, 1 - _BESIDE], np.add.outer(np.array(inner) / length, [-_BESIDE, _BESIDE]).ravel()]
        )
        shears = (sides[:, None] * length > heights) @ forces + np.outer(sides * length, self._uniform_load())
        if abs(shears).max() > 1e-9 * max(abs(each) for each in self._reactions["base"].force):
            found += zip(("base", "top", *["span"] * len(sides[2:])), self._sheared(shears), strict=True)
        return found

    def _point_forces(self) -> tuple[Floats, Floats]:
        """The heights and (n, 2) sizes of the sideways forces below the top's own, from the base's on."""
        exerted = [(each.point[2], each.force[:2]) for name, each in self._reactions.items() if name != "top"]
        heights, forces = zip(
            *exerted, *((each.height, each.force) for each in self._case.load.points), strict=True
        )
        return np.array(heights), np.array(forces)

    def _uniform_load(self) -> Floats:
        return self._case.load.lateral + weight_per_length(self._case, Member(self._case).section)[:2]

    def _at_end(self, end: int, section: PlaneSection) -> ByPart:
        state, face = self._state, self._shape.ends[end].nodes
        tensions = state.solution.unbalanced[2 : self._nodes.size : 3]
        tensions = tensions + state.column.loads.on_faces[end] if state.column.loads.on_faces else tensions
        return self._plane_stresses(section, face, tensions[face] * (2 * end - 1), np.zeros(2))

    def _along(self, heights: Floats) -> Iterator[ByPart]:
        """From the equilibrium of all that lies below each height."""
        state, levels = self._state, self._nodes[:, 2]
        body, size, sweep = state.model.body, self._nodes.size, state.model.body.mesh.sweep
        on_elements = sum(
            block.nodal_forces(stress, size)
            for block, stress in zip(body.blocks, state.stresses, strict=True)
        )
        lifts = np.asarray(on_elements)[2::3]
        sways = -(state.geometric_forces + np.zeros(state.model.size))[:size].reshape(-1, 3)[:, :2]
        places, forces = self._point_forces()
        for height in heights:
            below = np.flatnonzero(levels <= height * (1 + _BESIDE))
            shares = np.where(
                levels[below] < height * (1 - _BESIDE), 1, 0.5
            )  # a node on the cut serves both sides
            moments = np.maximum(height - places, 0) @ forces + height**2 / 2 * self._uniform_load()
            moments += (height - levels[below]) @ sways[below]
            section = self._shape.ends[BASE] if sweep else self._shape.section_at(height)
            yield self._plane_stresses(section, below, -shares * lifts[below], -moments)

    def _plane_stresses(
        self, section: PlaneSection, nodes: Integers, tensions: Floats, moments: Floats
    ) -> ByPart:
        """For a cut that passes the `tensions` of these nodes, and (2,) further first moments of stress.

        Pieces that slip each have their own stretch. They share one curvature unless they can part, for a
        thin sheet's own moment is mostly the plate's singular hold on its spreading.
        """
        state, shape = self._state, self._shape
        free = {part: eigenstrain(part, each, self._case.load)[2] for part, each in shape.materials.items()}
        pieces = connected_pieces(state.model.body)
        by_point = pieces[section.cut.values.indices[section.cut.values.indptr[:-1]]]
        bearing = np.unique(pieces[section.nodes])
        is_apart = bool(state.contacts) and not moments.any()

        def fields(positions: Floats, owners: Integers) -> Floats:
            members, planes = owners[:, None] == bearing, section.planes(positions)
            if is_apart:
                return (members[:, :, None] * planes[:, None]).reshape(len(planes), -1)
            return np.hstack([members, planes[:, 1:] * members.any(axis=1, keepdims=True)])

        at_points = fields(section.cut.positions, by_point)
        resultants = tensions @ fields(self._nodes[nodes], pieces[nodes])
        resultants += section.weights * section.at_points(free) @ at_points
        resultants[-2:] += moments
        factors = np.linalg.solve(at_points.T * section.weights @ at_points, resultants)
        stresses = {}
        for index, part in enumerate(state.model.body.mesh.part_nodes):
            own = np.unique(section.cut.values[(section.cut.parts == index) & (section.weights > 0)].indices)
            if own.size:
                strains = fields(self._nodes[own], pieces[own]) @ factors - free[part]
                stresses[part] = np.outer(
                    shape.moduli[part] * np.array([strains.min(), strains.max()]), np.eye(6)[2]
                )
        return stresses

    def _sheared(self, shears: Floats) -> Iterator[ByPart]:
        """For (n, 2) shear forces along x and y."""
        member = Member(self._case)
        section = member.section
        table = section.shear_flow(member.joints, member.effective_lengths).stresses()
        rows = table.swapaxes(2, 3).reshape(-1, table.shape[2])
        for stresses in under(rows, section.directions @ shears.T).T.reshape(len(shears), -1, 2, 6):
            owners = np.array(section.pieces.parts)
            yield {
                part: stresses[owners == part].reshape(-1, 6) for part in dict.fromkeys(section.pieces.parts)
            }
