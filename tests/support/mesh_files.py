"""A column of two parts, as gmsh's own extrusion writes it."""

import gmsh

from columnfe.meshing.gmsh_session import gmsh_model
from tests.support.sections import case_of

PARTS = {"Timber core": "plain", "plate": "stiff"}
STIFFNESS = 10000 * 60 * 80 + 200000 * 10 * 80


def extruded(
    path,
    order=2,
    version=4.1,
    binary=0,
    names=tuple(PARTS),
    hexahedra=True,
    incomplete=1,
    partitions=0,
    **more,
):
    """A core of 60 by 80 with a 10 mm plate, 1000 long. `more` are gmsh's Mesh options."""
    options = {
        "Mesh.MshFileVersion": version,
        "Mesh.Binary": binary,
        "Mesh.SecondOrderIncomplete": incomplete,
        **{f"Mesh.{name}": value for name, value in more.items()},
    }
    with gmsh_model(options) as model:
        faces = [(2, model.occ.addRectangle(x, 0, 0, width, 80)) for x, width in ((0, 60), (60, 10))]
        faces, _ = model.occ.fragment(faces[:1], faces[1:])
        made = model.occ.extrude(faces, 0, 0, 1000, [10], recombine=hexahedra)
        model.occ.synchronize()
        for _, curve in model.getBoundary(faces, combined=False, oriented=False):
            model.mesh.setTransfiniteCurve(curve, 3)
        for _, face in faces if hexahedra else ():
            model.mesh.setTransfiniteSurface(face)
            model.mesh.setRecombine(2, face)
        for volume, name in zip((tag for dimension, tag in made if dimension == 3), names, strict=True):
            model.addPhysicalGroup(3, [volume], name=name)
        model.addPhysicalGroup(2, [tag for _, tag in faces], name="base")
        model.mesh.generate(3)
        model.mesh.setOrder(order)
        if partitions:
            model.mesh.partition(partitions)
        gmsh.write(str(path))
    return path


def own(path, parts=PARTS, length=1000, restraint="fixed-fixed", **changes):
    return case_of({"kind": "Mesh", "file": path, "parts": parts}, length, restraint, **changes)
