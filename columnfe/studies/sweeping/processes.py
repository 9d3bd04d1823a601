"""Starting a sweep's worker processes."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from columnfe.runtime.process import start_worker

_early: dict[int, Any] = {}


def core_count() -> int:
    from loky import cpu_count  # it counts a container's share, not the host's cores

    return cpu_count()


def process_pool(workers: int) -> Any:
    # Unlike the standard pool, loky neither forks nor imports the user's script again.
    from loky import ProcessPoolExecutor

    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    return _early.pop(workers, None) or ProcessPoolExecutor(
        workers, initializer=start_worker, initargs=(os.getpid(),), env=one_thread
    )


@contextmanager
def started_early(workers: int) -> Iterator[None]:
    """Let the workers load the package while the runs are still being planned."""
    if 1 < workers <= core_count():
        _early[workers] = process_pool(workers)
        for _ in range(workers):
            _early[workers].submit(_load)
    try:
        yield
    finally:
        if unused := _early.pop(workers, None):
            unused.shutdown(kill_workers=True)


def _load() -> None:
    import_module("columnfe.studies.sweeping.worker")
