"""What a column's supports exert, and the check that it balances the loads."""

import numpy as np

from columnfe.analysis.columns.model import END_NAMES
from columnfe.analysis.columns.shape import BASE
from columnfe.analysis.columns.state import ColumnState
from columnfe.arrays import Floats, Integers, node_dofs
from columnfe.errors import AnalysisError
from columnfe.fem.model import Model
from columnfe.results.column import Reaction
from columnfe.results.common import Named

_EQUILIBRIUM_LIMIT = 1e-5


def read_reactions(state: ColumnState) -> tuple[Named[Reaction], float]:
    """The reactions, and the force or moment that they leave unbalanced, relative to the loads."""
    model, column, displacements = state.model, state.column, state.solution.displacements
    exerted = state.solution.reactions.copy()
    for springs in model.springs:
        if springs.name in END_NAMES:
            exerted -= springs.times(displacements)
    loads = model.applied_forces()
    found: dict[str, tuple[Floats, Floats]] = {}
    for index, end in enumerate(column.shape.ends):
        dofs = model.reference_dofs(index) if model.rigid_bodies else node_dofs(end.nodes)
        found[END_NAMES[index]] = end.centroid, _resultant(model, exerted, end.centroid, dofs)
    origin = column.shape.ends[BASE].centroid
    unbalanced = _resultant(model, loads - state.geometric_forces, origin)
    if column.loads.on_faces:  # the base's share of these is its reaction
        force = column.loads.on_faces[BASE].sum()
        found["base"][1][2] += force
        unbalanced[2] -= force

    tensions = iter(() if model.braces is None else model.braces.tensions(displacements))
    for number, brace in enumerate(column.case.column.braces, start=1):
        force = np.zeros(6)
        for axis in brace.along:
            force["xy".index(axis)] = -next(tensions)
        found[f"brace_{number}"] = column.shape.section_at(brace.height).centroid, force

    for point, reaction in found.values():
        unbalanced += [*reaction[:3], *(reaction[3:] + np.cross(point - origin, reaction[:3]))]
    scale = np.repeat([1, np.ptp(model.body.mesh.nodes, axis=0).max()], 3)
    sizes = [
        *(abs(reaction / scale).max() for _, reaction in found.values()),
        abs(loads[model.nodal_size :].reshape(-1, 6) / scale).max(initial=np.finfo(float).tiny),
        abs(model.forces()[: model.nodal_size]).max(),
    ]
    error = float(abs(unbalanced / scale).max() / max(sizes))
    if not error <= _EQUILIBRIUM_LIMIT:
        raise AnalysisError(f"the reactions miss the load by {error:.1e} of it. Check the units.")
    offset, (_, base) = np.append(column.loads.pin_offset, 0), found["base"]
    base[3:] += np.cross(offset, [0, 0, column.loads.on_base] - base[:3])
    found["base"] = origin + offset, base
    reactions = Named(
        (name, Reaction(*(tuple(each.tolist()) for each in (reaction[:3], reaction[3:], point))))
        for name, (point, reaction) in found.items()
    )
    return reactions, error


def _resultant(model: Model, forces: Floats, origin: Floats, dofs: Integers | None = None) -> Floats:
    """(6,) force and moment."""
    dofs = np.flatnonzero(forces) if dofs is None else dofs
    return forces[dofs] @ model.rigid_motions(dofs, origin)
