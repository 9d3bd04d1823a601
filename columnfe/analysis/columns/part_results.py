"""Each part's force, stresses and utilisation."""

import numpy as np
from scipy import sparse

from columnfe.analysis.columns.beam_stresses import BeamStresses
from columnfe.analysis.columns.state import ColumnState
from columnfe.analysis.columns.strength import part_utilisation
from columnfe.arrays import VOIGT_INDEX, Integers, von_mises
from columnfe.fem.cuts import cut_at
from columnfe.results.column import PartResult, Reaction
from columnfe.results.common import Named


class PartResults:
    """`warnings` says what the strength checks had to leave out."""

    def __init__(self, state: ColumnState, reactions: Named[Reaction]) -> None:
        self._state, self._mesh, self._shape = state, state.model.body.mesh, state.column.shape
        self._middle = cut_at(state.model.body, self._shape.length / 2, at_nodes=True)
        self._by_beam_theory = BeamStresses(state, reactions).by_position(self._end_zone)
        self._forces = self._axial_forces()
        self.warnings: list[str] = []
        self.results = Named(
            (part, self._part(index, part)) for index, part in enumerate(self._mesh.part_nodes)
        )

    def _part(self, index: int, part: str) -> PartResult:
        nodes, stress = self._mesh.part_nodes[part], self._state.nodal_stresses[part]
        material, equivalent = self._shape.materials[part], von_mises(stress)
        own = np.zeros(len(self._mesh.nodes), dtype=np.int64)
        own[nodes] = np.arange(len(nodes))
        at_middle = self._middle.values[self._middle.parts == index]
        midspan = (
            sparse.csr_array(
                (at_middle.data, own[at_middle.indices], at_middle.indptr), (at_middle.shape[0], len(nodes))
            )
            @ stress
        )

        between = stress[self._lie_between_ends(nodes)]
        cuts = {"mid-height": [midspan], "base": [], "top": [], "span": [between]}
        for position, by_part in self._by_beam_theory:
            cuts[position] += [by_part[part]] if part in by_part else []
        stacked = {position: np.vstack(each) for position, each in cuts.items() if sum(map(len, each))}
        utilisation, demands, warnings = part_utilisation(part, material, stacked)
        self.warnings += warnings
        midspan_von_mises, peak = float(von_mises(midspan).max(initial=0)), int(equivalent.argmax())
        total = sum(self._forces.values())
        is_compressed = (
            abs(total) > 1e-6 * sum(map(abs, self._forces.values())) and self._state.column.loads.is_axial
        )
        return PartResult(
            material=material.name,
            axial_force=self._forces[part],
            load_share=self._forces[part] / total if is_compressed else None,
            midspan_stress=float(max(midspan[:, 2], key=abs, default=0)),
            midspan_tension=float(np.linalg.eigvalsh(midspan[:, VOIGT_INDEX]).max(initial=0)),
            midspan_von_mises=midspan_von_mises,
            peak_von_mises=float(equivalent[peak]),
            peak_position=tuple(self._mesh.nodes[nodes[peak]].tolist()),
            # Whatever rises above the rest comes from the ends, whose edges are singular.
            peak_is_mesh_dependent=bool(
                equivalent[peak] > 1.001 * von_mises(between).max(initial=midspan_von_mises)
            ),
            utilisation=utilisation,
            demands=Named(demands),
            nodes=nodes,
            elements=own[np.concatenate([each.elements for each in self._mesh.blocks if each.part == part])],
            stress=stress,
            grain_rotation=material.grain_rotation(self._mesh.nodes[nodes]),
        )

    @property
    def _end_zone(self) -> float:
        """The length at each end in which the mesh's own stresses feel the plate's singular edge."""
        return float(min(np.ptp(self._mesh.nodes[:, :2], axis=0).max(), self._shape.length / 4))

    def _lie_between_ends(self, nodes: Integers) -> Integers:
        """None, where the ends and the middle say it all."""
        if self._state.column.case.is_plain and self._mesh.sweep is not None:
            return nodes[:0]
        heights = self._mesh.nodes[nodes, 2]
        return np.flatnonzero(np.minimum(heights, self._shape.length - heights) >= self._end_zone)

    def _axial_forces(self) -> dict[str, float]:
        """The mean over the elements at mid-height. By virtual work, the parts' forces add up exactly."""
        below, above = self._middle.span
        ramp = np.clip((self._mesh.nodes[:, 2] - below) / (above - below), 0, 1)
        ramp[abs(ramp - 0.5) > 0.5 - 1e-9] = ramp[abs(ramp - 0.5) > 0.5 - 1e-9].round()
        forces = dict.fromkeys(self._mesh.part_nodes, 0.0)
        for block, stress in zip(self._state.model.body.blocks, self._state.stresses, strict=True):
            shapes, copies = np.nonzero(np.ptp(ramp[block.block.connectivity[..., :8]], axis=2))
            slopes = np.einsum(
                "epin,en->epi",
                block.kinematics.gradients[shapes],
                ramp[block.block.connectivity[shapes, copies]],
            )
            on_cut = stress[shapes, copies][..., VOIGT_INDEX[2]]
            forces[block.block.part] -= float(
                np.einsum("epi,epi,ep->", slopes, on_cut, block.kinematics.volumes[shapes])
            )
        return forces
