"""The parts' outer surfaces and their stress, for the 3D view. Arrays are little-endian, in base 64."""

from base64 import b64encode
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from columnfe.arrays import Floats, Integers, Mask
from columnfe.postprocess.pictures.faces import Joints
from columnfe.postprocess.pictures.subject import Subject

_STEPS = 32767  # a stress is stored as a 16-bit share of the largest
_MOST_CURVED_FACES = 30_000  # beyond this, faces are too small to need their mid-side nodes


def surface_data(subject: Subject) -> dict[str, Any]:
    fields = {"von_mises": subject.field("von_mises"), "axial": subject.axial(subject.field("stress"))}
    corners_only = len(subject.skin.faces) > _MOST_CURVED_FACES
    return {
        "diagonal": subject.diagonal,
        "length": subject.length,
        "stretch": subject.stretch,
        "axes": subject.frame.T.tolist(),
        "isDeck": subject.is_deck,
        "parts": [_part(subject, name, fields, corners_only) for name in subject.parts],
    }


def _part(subject: Subject, name: str, fields: dict[str, Floats], corners_only: bool) -> dict[str, Any]:
    faces = subject.skins[name].faces
    shown = faces[:, :4] if corners_only else faces
    nodes, renumbered = np.unique(shown, return_inverse=True)
    heights = subject.points[nodes, 2]
    inner = abs(heights - subject.length / 2) <= subject.length / 2 - subject.diagonal
    if not subject.peak_depends_on_mesh(name):
        inner[:] = True
    part = None if subject.is_deck else subject.column.static.parts[name]
    at_middle = (part.midspan_von_mises, abs(part.midspan_stress)) if part else (0, 0)
    return {
        "points": _encoded(subject.points[nodes], "<f4"),
        "faceSize": shown.shape[1],
        "faces": _encoded(renumbered, "<i4"),
        "sides": _encoded(_sides(faces, subject.points), "<i4"),
        **{
            key: _field(fields[key][nodes], inner, least)
            for key, least in zip(fields, at_middle, strict=True)
        },
    }


def _sides(faces: Integers, points: Floats) -> Integers:
    """A number for each face, shared by those that no crease parts."""
    joints = Joints(faces, points)
    pairs = joints.faces[~joints.is_crease]
    graph = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(faces),) * 2)
    return connected_components(graph, directed=False)[1]


def _field(values: Floats, inner: Mask, at_mid_height: float) -> dict[str, Any]:
    largest = float(abs(values).max())
    step = (largest or 1.0) / _STEPS
    return {
        "low": float(values.min()),
        "high": float(values.max()),
        "awayFromPlates": float(abs(values[inner]).max(initial=max(at_mid_height, 1e-3 * largest))),
        "step": step,
        "values": _encoded((values / step).round(), "<i2"),
    }


def _encoded(values: np.ndarray, kind: str) -> str:
    return b64encode(values.astype(kind).tobytes()).decode()
