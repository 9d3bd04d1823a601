"""What a command shows: its output, its progress, and where it saved."""

import logging
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from rich.console import RenderableType

QUIET_SECONDS = 3.0  # shorter runs show nothing
_LOG_INTERVAL = 5.0  # between lines, where standard error is not a terminal


class Saveable(Protocol):
    def save(self, folder: Path, *, figures: bool) -> None: ...


def show(content: "RenderableType") -> None:
    from rich.console import Console

    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a title may have letters that the terminal lacks
    Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 100).print(
        content
    )


class _LatestStage(logging.Handler):
    stage = "starting"

    def emit(self, record: logging.LogRecord) -> None:
        self.stage = record.getMessage()


@contextmanager
def progress() -> Iterator[None]:
    """Show on standard error what the package logs that it is doing, once the work has taken a while."""
    logger, latest, done = logging.getLogger("columnfe"), _LatestStage(), threading.Event()
    level = logger.level
    logger.addHandler(latest)
    logger.setLevel(logging.INFO)
    reporter = threading.Thread(target=_report, args=(latest, done), daemon=True)
    reporter.start()
    try:
        yield
    finally:
        done.set()
        reporter.join()
        logger.removeHandler(latest)
        logger.setLevel(level)


def _report(latest: _LatestStage, done: threading.Event) -> None:
    start = time.monotonic()
    if done.wait(QUIET_SECONDS):
        return

    def line() -> str:
        return f"{time.monotonic() - start:.0f} s: {latest.stage}"

    if not sys.stderr.isatty():
        print(line(), file=sys.stderr, flush=True)
        while not done.wait(_LOG_INTERVAL):
            print(line(), file=sys.stderr, flush=True)
        return
    from rich.console import Console

    with Console(stderr=True).status(line()) as status:
        while not done.wait(0.2):
            status.update(line())


def save(result: Saveable, folder: Path | None, *, no_figures: bool, as_json: bool) -> None:
    """Write a result's files if there is a folder for them, and say where unless the output is JSON."""
    if folder:
        with progress():
            result.save(folder, figures=not no_figures)
        if not as_json:
            show(f"\nSaved in {folder}")
