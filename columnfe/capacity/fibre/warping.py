"""A section's stiffness in twist and its shear centre, from Saint-Venant's warping function."""

from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats
from columnfe.capacity.fibre.cells import cells_of
from columnfe.meshing.quadrilaterals import gauss_points
from columnfe.models.sections import Section


class TwistProperties(NamedTuple):
    stiffness: float  # G J
    centre: Floats  # about which warping makes no axial force or bending moment (Trefftz 1935)
    warping_stiffness: float  # E I_w, about that centre


def twist_properties(section: Section, centroid: Floats, like: Section | None = None) -> TwistProperties:
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import spsolve

    mesh, materials = cells_of(section, like), section.materials()
    cells, count = np.concatenate(list(mesh.cells.values())), len(mesh.points)
    compliances = np.repeat(
        [materials[part].compliance() for part in mesh.cells], list(map(len, mesh.cells.values())), axis=0
    )
    points = gauss_points(mesh.points[cells] - centroid, (2, 2))
    # Shear strains xz and yz of a unit twist: from the rotation, and from each node's warping.
    rotating = points.positions[..., ::-1, None] * np.array([[-1], [1]])
    strains = np.concatenate([np.linalg.solve(points.jacobians, points.slopes), rotating], axis=-1)
    moduli = np.linalg.inv(compliances[:, [5, 4]][:, :, [5, 4]])[:, None] * points.areas[..., None, None]
    blocks = (strains.mT @ moduli @ strains).sum(axis=1)
    unknowns = np.column_stack([cells, np.full(len(cells), count)])
    rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None])
    stiffness = coo_array((blocks.ravel(), (rows.ravel(), columns.ravel()))).tocsc()
    stiffness.setdiag(stiffness.diagonal() * (1 + 1e-11))  # holds the constant, which is otherwise free
    coupling = stiffness[:count, [count]].toarray().ravel()
    warping = -spsolve(stiffness[:count, :count], coupling)

    weights = np.sqrt(points.areas / compliances[:, 2, 2, None]).reshape(-1, 1)
    plane = np.column_stack([np.ones(weights.size), points.positions.reshape(-1, 2)])
    at_points = (warping[cells] @ points.shapes.T).reshape(-1, 1)
    fit = np.linalg.lstsq(plane * weights, at_points * weights)[0]
    _, along_x, along_y = fit.ravel()
    return TwistProperties(
        float(stiffness[count, count] + coupling @ warping),
        centroid + np.array([-along_y, along_x]),
        float((((at_points - plane @ fit) * weights) ** 2).sum()),
    )
