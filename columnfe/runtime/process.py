"""Settings for the package's own processes. They save as much time as a typical analysis takes."""

import atexit
import contextlib
import ctypes
import gc
import importlib
import os
import signal
import sys
import threading
import time

_GLIBC_TRIM_THRESHOLD, _GLIBC_MMAP_THRESHOLD, _GLIBC_ARENA_MAX = -1, -3, -8


def tune_process() -> None:
    """Call before numpy is imported. Afterwards the process is someone else's, and nothing is changed."""
    if "numpy" in sys.modules:
        return
    # Imports make many objects and no garbage, and arrays are freed by their reference counts.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # OpenBLAS's idle threads spin for a tenth of a second, on the core that our own threads need.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "18")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # it would search every installed package
    _import_numpy_on_one_thread()
    _keep_freed_memory()


def start_worker(parent: int) -> None:
    """Prepare a sweep's worker: the parent handles Ctrl-C, and the worker ends if the parent is killed."""
    import psutil

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    owner = psutil.Process(parent)

    def watch() -> None:
        with contextlib.suppress(psutil.Error):
            while owner.is_running() and owner.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    tune_process()


def _import_numpy_on_one_thread() -> None:
    """A small analysis has no use for OpenBLAS's threads. It starts them later, if they are asked for."""
    from columnfe.runtime.threads import managed_threads

    names = ("OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS", "OMP_NUM_THREADS")
    asked = [int(value) for name in names if (value := os.environ.get(name, "")).isdecimal() and int(value)]
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    managed_threads.granted = min([*asked[:1], cores])
    before = os.environ.get(names[0])
    os.environ[names[0]] = "1"
    importlib.import_module("numpy")
    del os.environ[names[0]]
    os.environ.update({} if before is None else {names[0]: before})


def _keep_freed_memory() -> None:
    """glibc returns each freed array to the system, and every page of the next one then faults anew."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_GLIBC_MMAP_THRESHOLD, 32 << 20)
        mallopt(_GLIBC_TRIM_THRESHOLD, 256 << 20)
        mallopt(_GLIBC_ARENA_MAX, 1)
        import numpy

        # numpy asks for huge pages under large arrays. Freed untouched, these leave that stretch of the heap
        # marked for them, at no cost in memory.
        [numpy.empty(30 << 20, dtype=numpy.uint8) for _ in range(8)]
