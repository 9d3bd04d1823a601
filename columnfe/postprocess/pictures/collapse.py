"""A column at its peak and along its path, coloured where it has yielded. It needs no display."""

from pathlib import Path

import matplotlib.style
import numpy as np
from matplotlib import colormaps
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, PowerNorm
from matplotlib.figure import Figure
from PIL import Image

from columnfe.arrays import Floats
from columnfe.formatting import number
from columnfe.postprocess.pictures.faces import outer_faces, subdivision
from columnfe.results.collapse import LOCAL_BUCKLING, TWISTING
from columnfe.results.column import ColumnRecord

_SLENDEREST = 14  # length over width, beyond which the section is enlarged
_TURN = np.radians(38)  # of the eye about the column, out of the plane that shows the deflection best
_ELASTIC = ((0.86, 0.80, 0.68), (0.70, 0.76, 0.84), (0.74, 0.82, 0.72))
_FINEST = 4000  # faces, above which none is subdivided
_FRAME_MILLISECONDS = 250


class _Skin:
    """The outer faces as triangles, each a weighted sum of its face's nodes."""

    def __init__(self, result: ColumnRecord) -> None:
        assert result.collapse is not None
        parts = result.static.parts
        own = {name: outer_faces(part.elements) for name, part in parts.items()}
        faces = np.concatenate([parts[name].nodes[each] for name, each in own.items()])
        _, places, counts = np.unique(np.sort(faces[:, :4]), axis=0, return_inverse=True, return_counts=True)
        is_outer = counts[places.ravel()] == 1
        weights, triangles = subdivision(faces.shape[1], 2 if is_outer.sum() < _FINEST else 1)
        self.faces, self.weights = faces[is_outer], weights[triangles]
        strains = [result.collapse.parts[name].plastic_strains[:, each] for name, each in own.items()]
        plastic = np.concatenate(strains, axis=1)[:, is_outer] @ self.weights.mean(axis=1).T
        self.plastic = plastic.reshape(len(plastic), -1)
        owners = np.repeat(np.arange(len(own)), list(map(len, own.values())))[is_outer]
        self.colours = np.repeat(np.array(_ELASTIC)[owners % len(_ELASTIC)], len(triangles), axis=0)

    def triangles(self, positions: Floats) -> Floats:
        return (self.weights @ positions[self.faces][:, None]).reshape(-1, 3, 3)


class _Film:
    """The column lies on its side with its base at the left, seen from the two sides of its deflection."""

    def __init__(self, result: ColumnRecord, frames: list[int]) -> None:
        found, nodes = result.collapse, result.mesh.nodes
        assert found is not None
        self._found, self._skin, sizes = found, _Skin(result), np.ptp(nodes, axis=0)
        last = found.frames[frames[-1]]
        largest = last[np.hypot(*last[:, :2].T).argmax(), :2]
        stretch = max(1, round(sizes[2] / sizes[:2].max() / _SLENDEREST))
        is_local = any(each.kind in (LOCAL_BUCKLING, TWISTING) for each in found.events)
        wanted = 0.06 * sizes[:2].max() if is_local else min(0.5 * sizes[:2].max(), 0.05 * sizes[2] / stretch)
        factor = stretch * float(f"{np.clip(wanted / (np.linalg.norm(largest) or 1), 1, 50):.1g}")
        self._straight, self._scales = (nodes + found.offsets) * [stretch, stretch, 1], [factor, factor, 1]
        towards = np.arctan2(largest[1], largest[0])
        self._frames = [_viewing_frame(towards + each) for each in (_TURN, -_TURN)]

        spans = [
            np.concatenate([self._positions(each) @ view.T for each in (0, frames[-1])])
            for view in self._frames
        ]
        height = np.clip(6.2 * max(np.ptp(each[:, 1]) / np.ptp(each[:, 0]) for each in spans), 1.1, 2.2)
        self.figure = Figure(figsize=(10, 2 * height + 1.2), dpi=100)
        self._canvas, self._shapes = FigureCanvasAgg(self.figure), []
        grid = self.figure.add_gridspec(
            2, 2, width_ratios=(2.6, 1), left=0.01, right=0.98, top=0.88, bottom=0.2, wspace=0.16
        )
        for row, span in enumerate(spans):
            axes = self.figure.add_subplot(grid[row, 0], aspect="equal")
            self._shapes.append(shapes := PolyCollection([], linewidths=0.3))
            axes.add_collection(shapes).set_clip_on(False)
            axes.set(xlim=(span[:, 0].min(), span[:, 0].max()), ylim=(span[:, 1].min(), span[:, 1].max()))
            axes.set_axis_off()
        largest_strain = max(100 * self._skin.plastic[frames].max(), 0.01)
        palette = ListedColormap(colormaps["YlOrRd"](np.linspace(0.3, 1, 64)))
        self._colours = ScalarMappable(PowerNorm(0.5, 0, largest_strain), palette)
        bar = self.figure.add_axes((0.36, 0.42 / self.figure.get_figheight(), 0.28, 0.025))
        self.figure.colorbar(
            self._colours,
            bar,
            orientation="horizontal",
            label="plastic strain, %",
            ticks=largest_strain * np.array([0, 0.25, 1]),
            format="%.2g",
        )
        caption = f"Section \u00d7{stretch}, deflection \u00d7{factor:g}.\nBase at the left. Pale is elastic."
        self.figure.text(0.02, 0.04, caption, color="#555555")
        curve = self.figure.add_subplot(grid[:, 1], xlabel="deflection, mm", ylabel="load, kN")
        curve.plot(found.path.deflection, np.array(found.path.load) / 1e3, color="#0072b2")
        curve.spines[["top", "right"]].set_visible(False)
        (self._mark,) = curve.plot([], [], "o", color="#d55e00")
        self._title = self.figure.text(0.02, 0.93, "", fontsize=12, weight="bold")

    def _positions(self, frame: int) -> Floats:
        return self._straight + self._found.frames[frame] * self._scales

    def picture(self, frame: int) -> Image.Image:
        found, plastic = self._found, self._skin.plastic[frame]
        triangles = self._skin.triangles(self._positions(frame))
        colours = np.where(
            plastic[:, None] > 1e-5, self._colours.to_rgba(100 * plastic)[:, :3], self._skin.colours
        )
        for shapes, view in zip(self._shapes, self._frames, strict=True):
            seen = triangles @ view.T
            normals = np.cross(seen[:, 1] - seen[:, 0], seen[:, 2] - seen[:, 0])
            order = np.argsort(seen[..., 2].sum(axis=1))
            order = order[normals[order, 2] > 0]
            light = normals[order] @ [0.3, 0.35, 0.89] / np.linalg.norm(normals[order], axis=1)
            shaded = colours[order] * (0.45 + 0.6 * light[:, None]).clip(0.4, 1)
            shapes.set(verts=seen[order, :, :2], facecolors=shaded, edgecolors=shaded)
        increment = int(found.frame_increments[frame])
        load, beyond = found.path.load[increment] / 1e3, increment - found.peak_increment
        self._mark.set_data([found.path.deflection[increment]], [load])
        stage = (
            "" if found.ultimate_load is None or beyond < 0 else ", past the peak" if beyond else ", the peak"
        )
        self._title.set_text(f"{number(load)} kN{stage}")
        self._canvas.draw()
        return Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")


def _viewing_frame(angle: float) -> Floats:
    """Rows to the right, upwards and towards the eye."""
    right, up = np.array([0.0, 0, 1]), np.array([np.cos(angle), np.sin(angle), 0])
    eye = np.cross(right, up)
    return np.array([0.985 * right - 0.174 * eye, up, 0.985 * eye + 0.174 * right])


def draw_collapse(result: ColumnRecord, still: Path, animation: Path) -> None:
    assert result.collapse is not None
    increments = result.collapse.frame_increments.tolist()
    peak = increments.index(result.collapse.peak_increment)
    with matplotlib.style.context(["default", {"font.size": 9}]):
        _Film(result, [peak]).picture(peak).save(still)
        film = _Film(result, list(range(len(increments))))
        first, *others = (film.picture(each) for each in range(len(increments)))
    pauses = [
        _FRAME_MILLISECONDS * (5 if each in (peak, len(others)) else 1) for each in range(len(increments))
    ]
    first.save(animation, save_all=True, append_images=others, duration=pauses, loop=0)
