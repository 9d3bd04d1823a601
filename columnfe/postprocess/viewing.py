"""Pictures and interactive views of a result, made without risk to the calling process."""

import logging
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from columnfe.errors import AnalysisError, InputError
from columnfe.models.base import choose
from columnfe.postprocess import notebook
from columnfe.postprocess.files.store import VIEWS, read_result, write_result
from columnfe.results.deck import RunRecord
from columnfe.runtime.staging import staged

log = logging.getLogger(__name__)
_OPENGL_ADVICE = (
    "If VTK found no OpenGL, on Debian or Ubuntu run: sudo apt-get install libegl1 libgl1-mesa-dri libosmesa6"
)


def view_folder(folder: Path, view: str, file: Path | None) -> None:
    plot_result(read_result(folder), view, file)


def plot_result(result: RunRecord, view: str, file: Path | None) -> None:
    """Show one view in a window or a notebook, or write it to `file`."""
    view = choose(view.replace("-", "_"), VIEWS, "view")
    if view == "modes" and not result.buckling.factors:
        raise InputError("this result has no buckling modes")
    if file is not None:
        if file.suffix.lower() != ".png":
            raise InputError(f"pictures are PNG files, so {file.name!r} must end in .png")
        with pictures_of(result, [view]) as pictures, staged(file.parent) as stage:
            shutil.copyfile(pictures[view], stage / file.name)
    elif notebook.is_running():
        with pictures_of(result, [view]) as pictures:
            notebook.show_picture(pictures[view])
    elif sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise AnalysisError(
            'there is no display for an interactive view. Write a picture with plot(file="view.png") or '
            "columnfe view --file view.png, or open result.vtu in ParaView."
        )
    else:
        with _saved_for_now(result) as folder:
            _run_renderer("show", folder, view)


@contextmanager
def pictures_of(result: RunRecord, views: Sequence[str]) -> Iterator[dict[str, Path]]:
    """PNG files by view, which last as long as the block."""
    views = [each for each in views if each != "modes" or result.buckling.factors]
    with _saved_for_now(result) as folder:
        render_pictures(folder, folder, views)
        yield {view: folder / f"{view}.png" for view in views}


@contextmanager
def _saved_for_now(result: RunRecord) -> Iterator[Path]:
    with TemporaryDirectory() as scratch:
        try:
            write_result(result, Path(scratch))
        except OSError as error:
            raise AnalysisError(f"cannot write to {scratch}: {error.strerror or error}.") from None
        yield Path(scratch)


def render_pictures(folder: Path, target: Path, views: Sequence[str]) -> None:
    """Write VIEW.png into `target` for each view of the result saved in `folder`."""
    log.info("drawing the pictures")
    _run_renderer("write", folder, target, *views)


def _run_renderer(*arguments: str | Path) -> None:
    # In a process of its own, because VTK aborts when it finds no OpenGL. -P keeps users' modules out.
    command = [sys.executable, "-P", "-m", "columnfe.postprocess.pictures", *map(str, arguments)]
    search_path = os.pathsep.join(
        filter(None, (str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")))
    )
    finished = subprocess.run(
        command,
        capture_output=True,
        text=True,
        errors="replace",
        env=os.environ | {"PYTHONPATH": search_path},
    )
    if finished.returncode:
        last_line = (finished.stderr.strip().splitlines() or ["no message"])[-1]
        raise AnalysisError(
            f"the pictures could not be drawn (status {finished.returncode}: {last_line}). {_OPENGL_ADVICE}."
        )
