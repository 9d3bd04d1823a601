"""Solid arrows for forces and moments, and their labels."""

import numpy as np
import pyvista as pv
from matplotlib.axes import Axes

from columnfe.arrays import Floats
from columnfe.formatting import printable
from columnfe.postprocess.pictures.page import TEXT
from columnfe.postprocess.pictures.scene import INK, Scene

APPLIED, REACTION = "#d55e00", "#0072b2"
LEGEND = "Orange is the applied load, and blue what the supports exert. Arrows show direction, not size."
_SHAFT, _HEAD, _HEAD_LENGTH = 0.014, 0.042, 0.13  # radii and length, over the arrow's `size`


def add_force(scene: Scene, near: Floats, far: Floats, force: Floats, size: float, colour: str) -> Floats:
    """An arrow between two points, in the sense of `force`. Gives a place for its label."""
    path = np.linspace(near, far, 41)
    scene.solids.append((_arrow_along(path if force @ (far - near) > 0 else path[::-1], size), colour))
    return path[-3]


def add_moment(
    scene: Scene, centre: Floats, axis: Floats, middle: Floats, size: float, colour: str
) -> Floats:
    """An arc that rotates right-handedly about a unit `axis`, and is halfway at `centre + middle`."""
    angles = np.radians(np.linspace(-80, 80, 41))[:, None]
    path = centre + np.cos(angles) * middle + np.sin(angles) * np.cross(axis, middle)
    scene.solids.append((_arrow_along(path, size), colour))
    return path[-3]


def write_labels(axes: Axes, scene: Scene, both_sides: bool = True) -> None:
    """Each label stands on the right or on its own side of the middle, and clear of the one below it."""
    spots = [(scene.camera.project(point), text) for point, text in scene.labels]
    pixel = np.ptp(axes.get_xlim()) / axes.bbox.width
    lowest_free = {True: -np.inf, False: -np.inf}
    for spot, text in sorted(spots, key=lambda each: each[0][1]):
        on_left = both_sides and bool(spot[0] < np.mean(axes.get_xlim()) - 20 * pixel)
        height = max(spot[1], lowest_free[on_left])
        lowest_free[on_left] = height + 24 * pixel
        axes.annotate(
            printable(text),
            tuple(spot),
            (spot[0] + (-45 if on_left else 45) * pixel, height),
            ha="right" if on_left else "left",
            va="center",
            size=TEXT,
            parse_math=False,
            color=APPLIED if text.startswith("load") else REACTION,
            arrowprops={"arrowstyle": "-", "color": INK, "linewidth": 0.7, "relpos": (int(on_left), 0.5)},
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.9, "pad": 2},
        )


def _arrow_along(path: Floats, size: float) -> pv.PolyData:
    """An arrow through closely spaced (points, 3), with its tip at the last."""
    shaft = path[np.linalg.norm(path - path[-1], axis=1) >= _HEAD_LENGTH * size]
    head = path[-1] - shaft[-1]
    cone = pv.Cone(
        center=shaft[-1] + head / 2,
        direction=head,
        height=float(np.linalg.norm(head)),
        radius=_HEAD * size,
        resolution=24,
    )
    return pv.lines_from_points(shaft).tube(radius=_SHAFT * size).append_polydata(cone)
