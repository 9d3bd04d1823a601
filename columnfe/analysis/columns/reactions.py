"""What a column's supports exert, and the check that it balances the loads."""

import numpy as np

from columnfe.analysis.columns.model import END_NAMES
from columnfe.analysis.columns.shape import BASE
from columnfe.analysis.columns.state import ColumnState
from columnfe.arrays import Floats, node_dofs
from columnfe.results.column import Reaction
from columnfe.results.common import Named


def read_reactions(state: ColumnState) -> tuple[Named[Reaction], float]:
    """The reactions, and the force or moment that they leave unbalanced, relative to the loads."""
    model, column, displacements = state.model, state.column, state.solution.displacements
    exerted = state.solution.reactions.copy()
    for springs in model.springs:
        if springs.name in END_NAMES:
            exerted -= springs.times(displacements)
    found: dict[str, tuple[Floats, Floats]] = {}
    for index, end in enumerate(column.shape.ends):
        dofs = model.reference_dofs(index) if model.rigid_bodies else node_dofs(end.nodes)
        found[END_NAMES[index]] = end.centroid, exerted[dofs] @ model.rigid_motions(dofs, end.centroid)
    tensions = iter(() if model.braces is None else model.braces.tensions(displacements))
    for number, brace in enumerate(column.case.column.braces, start=1):
        force = np.zeros(6)
        for axis in brace.along:
            force["xy".index(axis)] = -next(tensions)
        found[f"brace_{number}"] = column.shape.section_at(brace.height).centroid, force

    error = state.equilibrium_error(*map(np.array, zip(*found.values(), strict=True)))
    if column.loads.on_faces:  # the base's share of these is its reaction
        found["base"][1][2] += column.loads.on_faces[BASE].sum()
    offset, (origin, base) = np.append(column.loads.pin_offset, 0), found["base"]
    base[3:] += np.cross(offset, [0, 0, column.loads.on_base] - base[:3])
    found["base"] = origin + offset, base
    reactions = Named(
        (name, Reaction(*(tuple(each.tolist()) for each in (reaction[:3], reaction[3:], point))))
        for name, (point, reaction) in found.items()
    )
    return reactions, error
