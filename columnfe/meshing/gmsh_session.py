"""A private gmsh model that works in any thread and leaves the caller's own gmsh state alone."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from columnfe.runtime.gmsh_library import import_gmsh

_LOCK = threading.Lock()  # gmsh's state is global to the process
_MODEL_NAME = "columnfe-section"
# Every option that could change a transfinite mesh, since a caller may have set any of them.
_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Geometry.AutoCoherence": 0,
    "Geometry.ScalingFactor": 1,
    "Mesh.Algorithm": 6,
    "Mesh.LcIntegrationPrecision": 1e-9,
    "Mesh.ElementOrder": 1,
    "Mesh.FlexibleTransfinite": 0,
    "Mesh.HighOrderOptimize": 0,
    "Mesh.MeshOnlyVisible": 0,
    "Mesh.MinimumLineNodes": 2,
    "Mesh.RecombinationAlgorithm": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.SecondOrderIncomplete": 1,
    "Mesh.SecondOrderLinear": 1,
    "Mesh.Smoothing": 0,
    "Mesh.SubdivisionAlgorithm": 0,
    "Mesh.ToleranceEdgeLength": 0,
}


@contextmanager
def gmsh_model(options: Mapping[str, float] | None = None) -> Iterator[Any]:
    """An empty `gmsh.model`, removed again on exit, when the `options` are also reset."""
    gmsh = import_gmsh()
    with _LOCK, ExitStack() as undo:
        if gmsh.isInitialized():
            undo.callback(_return_to, gmsh, gmsh.model.getCurrent())
            box = [
                [gmsh.option.getNumber(f"General.{end}{axis}") for axis in "XYZ"] for end in ("Min", "Max")
            ]
            undo.callback(_restore_bounding_box, gmsh, box)
        else:
            # Only the main thread may install gmsh's signal handler.
            gmsh.initialize(readConfigFiles=False, interruptible=False)
            undo.callback(gmsh.finalize)
        for option, value in {**_OPTIONS, **(options or {})}.items():
            undo.callback(gmsh.option.setNumber, option, gmsh.option.getNumber(option))
            gmsh.option.setNumber(option, value)
        gmsh.model.add(_MODEL_NAME)
        undo.callback(gmsh.model.remove)
        yield gmsh.model


def _restore_bounding_box(gmsh: Any, corners: list[list[float]]) -> None:
    """gmsh takes its default element size from the box of whichever model was synchronised last."""
    gmsh.model.add(_MODEL_NAME)
    for corner in corners:
        gmsh.model.geo.addPoint(*corner)
    gmsh.model.geo.synchronize()
    gmsh.model.remove()


def _return_to(gmsh: Any, name: str) -> None:
    if name in gmsh.model.list():
        gmsh.model.setCurrent(name)
