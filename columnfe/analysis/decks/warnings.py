"""Warnings for a deck's results that are right for its model, but that could mislead."""

from collections.abc import Iterator

import numpy as np

from columnfe.abaqus.building.structure import Structure
from columnfe.analysis.decks.steps import Solved
from columnfe.arrays import Floats
from columnfe.fem.hourglass import energies
from columnfe.fem.locking import NOTABLE_LOCKING, spurious_share
from columnfe.solvers.eigen.buckling import BucklingSolution

_NOTABLE = 0.05  # of the strain energy
_HOURGLASS_MODE = 6  # the ratio of energies beyond which a mode of C3D20R elements is false


def element_warnings(structure: Structure, solved: Solved, modes: BucklingSolution | None) -> Iterator[str]:
    """Judged by the energy that better elements would find in the same displacements."""
    body = structure.materials.body
    kinds, name = {block.element for block in body.mesh.blocks}, solved.step.name
    shapes = np.zeros((0, solved.model.size)) if modes is None else modes.shapes.T
    vectors = np.vstack([solved.solution.displacements, shapes])[:, : solved.model.nodal_size]
    # A displacement that is nearly rigid stores only rounding.
    floors = (
        1e-18
        * max(each.max() for each in body.elasticity.values())
        * np.ptp(body.mesh.nodes)
        * (vectors**2).max(axis=1)
    )

    def worst(values: Floats, own: Floats) -> tuple[float, str]:
        shares = np.where(own > floors, values / np.where(own > floors, own, 1), 0)
        index = int(shares.argmax())
        return float(shares[index]), f"mode {index} of the step {name!r}" if index else f"the step {name!r}"

    if "hex8r" in kinds:
        found = energies(body, vectors, {"hex8r": "hex8i"})
        share, where = worst(found.hourglass, found.own)
        missed, elsewhere = worst(found.better - found.own, found.own)
        if share > _NOTABLE:
            yield (
                f"Hourglass stiffness holds {100 * share:.0f} % of the strain energy in {where}, so that "
                "result is unreliable, and Abaqus's would differ. Refine the mesh, or use C3D8I or C3D20R."
            )
        elif missed > _NOTABLE:
            yield (
                f"The C3D8R elements are too soft in {elsewhere}: they miss the strain energy of their own "
                f"bending and hourglassing, {100 * missed:.0f} % more. Refine the mesh, or use C3D8I or "
                "C3D20R."
            )
    if "hex8" in kinds:
        found = energies(body, vectors, {"hex8": "hex8i"})
        share, where = worst(abs(found.own - found.better), found.own)
        if share > _NOTABLE:
            yield (
                f"The C3D8 elements bend badly in {where}: {100 * share:.0f} % of their strain energy is "
                "false. Long ones lock, and make the model too stiff. Use C3D8I or C3D20R."
            )
    # A static load has singular points, by which quadratic elements should not be judged.
    for element, title, judged in (("hex8i", "C3D8I", (0, 1)), ("hex20", "C3D20", (1,))):
        shares = np.zeros(len(vectors))
        for index in (each for each in judged if element in kinds and each < len(vectors)):
            shares[index] = spurious_share(body, vectors[index], element)
        if shares.max() > NOTABLE_LOCKING[element]:
            own = energies(body, vectors, {}).own
            share, where = worst(shares * own, own)
            if share > NOTABLE_LOCKING[element]:
                yield (
                    f"The {title} elements lock in {where}: {100 * share:.0f} % or more of the strain energy "
                    "is false, so the model is too stiff. Use shorter or less distorted elements, or C3D20R."
                )
    if "hex20r" in kinds and len(shapes):
        found = energies(body, vectors[1:], {"hex20r": "hex20"})
        if len(spurious := np.flatnonzero(found.better > _HOURGLASS_MODE * found.own) + 1):
            numbers = ", ".join(map(str, spurious))
            yield f"Mode {numbers} of the step {name!r}: an hourglass pattern of C3D20R. Use C3D20."


def buckling_warnings(live: Solved, modes: BucklingSolution, count: int) -> Iterator[str]:
    name, factors = live.step.name, modes.factors
    if not len(factors):
        yield f"The model does not buckle under the load of the step {name!r}. No factor is positive."
        return
    if len(factors) < count:
        yield f"The step {name!r} has only {len(factors)} of the {count} buckling modes that were asked for."
    if live.contacts:
        yield (
            f"In the step {name!r}, contact stays as it was before the step: what is closed neither opens "
            "nor slips. If it would open, the real critical load is lower."
        )
