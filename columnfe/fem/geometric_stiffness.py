"""The geometric stiffness: how a state of stress stiffens or softens the model."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from columnfe.arrays import VOIGT_INDEX, Alike, Floats, Integers, Sparse
from columnfe.fem.body import Body, ElementBlock
from columnfe.fem.constraints import Constraints
from columnfe.fem.model import Model
from columnfe.fem.rigid_bodies import rotation_stiffness
from columnfe.runtime.threads import side_by_side

_BATCH = 600  # elements; their displacements then stay in the cache


class GeometricStiffness:
    """The part from the elements, and a term for each rigid body."""

    def __init__(
        self,
        model: Model,
        displacements: Floats,
        stresses: list[Floats] | None = None,
        further: Sparse | None = None,
        unbalanced: Floats | None = None,
    ) -> None:
        """`stresses` stand in for those of the displacements. `further` is of couplings and followers."""
        self._model, self.further = model, further
        body = model.body
        stresses = model.stresses(displacements) if stresses is None else body.own(stresses)
        pieces = _batches(body.blocks, stresses)
        self._batches = body.cached(
            "geometric stiffness", lambda: list(side_by_side(_Batch, pieces, model.size)), Alike(*stresses)
        )
        if unbalanced is None:
            unbalanced = model.internal_forces(displacements) - model.forces()
        is_glued = any(len(rigid_body.nodes) for rigid_body in model.rigid_bodies)
        if is_glued and any((boundary.dofs < model.nodal_size).any() for boundary in model.boundaries):
            unbalanced = unbalanced - Constraints(model).reactions(unbalanced)
        from_rigid_bodies = unbalanced[: model.nodal_size].reshape(-1, 3)
        self._rigid_bodies = [
            _rigid_body_term(model, index, from_rigid_bodies) for index in range(len(model.rigid_bodies))
        ]

    def times(self, vectors: Floats) -> Floats:
        """The product with (model size, n) vectors."""
        model, width = self._model, 3 * vectors.shape[1]
        product: Floats = np.zeros(vectors.shape)
        values, forces = vectors.reshape(-1, width), product.reshape(-1, width)
        pieces = side_by_side(lambda batch: batch.times(values), self._batches, model.size)
        for batch, piece in zip(self._batches, pieces, strict=True):
            forces[batch.nodes] += piece
        product = model.body.gathered(product)
        for index, term in enumerate(self._rigid_bodies):
            rotations = model.reference_dofs(index)[3:]
            product[rotations] = term @ vectors[rotations]
        return product if self.further is None else product + self.further @ vectors


def geometric_work(body: Body, stresses: Sequence[Floats], shape: Floats) -> float:
    """The integral of grad(u) . stress . grad(u) for one (nodes, 3) shape, without forming any matrix."""
    work = 0.0
    for block, stress in zip(body.blocks, stresses, strict=True):
        slopes = block.kinematics.gradients[:, None] @ shape[block.block.connectivity][:, :, None]
        densities = (slopes * (stress[..., VOIGT_INDEX] @ slopes)).sum(axis=(1, 3, 4))
        work += float((densities * block.kinematics.volumes).sum())
    return work


class _Batch:
    """A batch of elements, each with the integral of grad(Na) . stress . grad(Nb).

    That scalar matrix acts alike on ux, uy and uz. It is applied element by element, because assembling
    it would cost more than the few dozen products of an analysis.
    """

    def __init__(self, piece: "_Piece") -> None:
        count = piece.block.element.cell.node_count
        self._elements = piece.block.block.connectivity[piece.shapes, piece.copies].reshape(-1, count)
        self._matrices = _element_matrices(piece.block, piece.shapes, piece.stress).reshape(-1, count, count)
        self.nodes: slice | Integers = slice(self._elements.min(), self._elements.max() + 1)
        places = self._elements.ravel() - self._elements.min()
        if places.max() > 2 * len(places):  # too scattered for a slice, which is several times faster
            self.nodes, places = np.unique(self._elements.ravel(), return_inverse=True)
        self._summing = sparse.csc_array((np.ones(len(places)), places, np.arange(len(places) + 1)))

    def times(self, values: Floats) -> Floats:
        """The forces on the batch's own `nodes`, for (all nodes, n) values."""
        forces = self._matrices @ values.take(self._elements, axis=0)
        return self._summing @ forces.reshape(-1, values.shape[1])


class _Piece(NamedTuple):
    block: ElementBlock
    shapes: slice
    copies: slice
    stress: Floats


def _batches(blocks: Sequence[ElementBlock], stresses: Sequence[Floats]) -> Iterator[_Piece]:
    for block, stress in zip(blocks, stresses, strict=True):
        shape_count, copy_count = stress.shape[:2]
        shape_step = min(shape_count, _BATCH)
        copy_step = max(1, _BATCH // shape_step)
        for shapes in (slice(start, start + shape_step) for start in range(0, shape_count, shape_step)):
            for copies in (slice(start, start + copy_step) for start in range(0, copy_count, copy_step)):
                yield _Piece(block, shapes, copies, stress[shapes, copies])


def _element_matrices(block: ElementBlock, shapes: slice, stress: Floats) -> Floats:
    """(shapes, copies, nodes, nodes) for (shapes, copies, points, 6) stresses."""
    gradients, volumes = block.kinematics.gradients[shapes], block.kinematics.volumes[shapes]
    count, copies, points, _ = stress.shape
    nodes = gradients.shape[-1]
    by_point = stress.transpose(0, 2, 1, 3).take(VOIGT_INDEX, axis=3).reshape(count, points, 3 * copies, 3)
    fluxes = (by_point @ (gradients * volumes[:, :, None, None])).reshape(count, points, copies, 3, nodes)
    fluxes = fluxes.transpose(0, 2, 1, 3, 4).reshape(count, copies, 3 * points, nodes)
    return gradients.reshape(count, 1, 3 * points, nodes).transpose(0, 1, 3, 2) @ fluxes


def _rigid_body_term(model: Model, index: int, forces: Floats) -> Floats:
    """From the (nodes, 3) forces that the rigid bodies exert."""
    rigid_body = model.rigid_bodies[index]
    nodes = rigid_body.nodes
    if (ties := model.body.mesh.ties) is not None:
        # Dependent nodes pass their forces on. Ties follow linear fields, so the moments stay the same.
        forces = forces + ties.weights.T @ forces[ties.dependent]
        leaders = ties.weights[np.isin(ties.dependent, nodes)].indices
        nodes = np.setdiff1d(np.union1d(nodes, leaders), ties.dependent)
    moments = forces[nodes].T @ (model.body.mesh.nodes[nodes] - rigid_body.point)
    for load in model.rigid_body_loads:
        if load.rigid_body == index:
            moments -= np.outer(load.force, load.offset)
    return rotation_stiffness(moments)
