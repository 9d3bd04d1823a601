"""Refusing a model that will not fit in memory."""

import sys
from pathlib import Path

from columnfe.errors import InputError

ALWAYS_FITS = 300e6  # bytes; below this the machine is not even asked
_CONTROL_GROUPS = Path("/sys/fs/cgroup")


def available_memory() -> float:
    """The bytes that this process can still take, within any limit of its container, job or shell."""
    import psutil

    used = psutil.Process().memory_info()
    room = [float(psutil.virtual_memory().available)]
    if sys.platform == "linux":
        import resource

        address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
        if address_space != resource.RLIM_INFINITY:
            room.append(address_space - used.vms)
        room += [limit - used.rss for limit in _control_group_limits()]
    return max(min(room), 0.0)


def _control_group_limits() -> list[float]:
    try:
        memberships = [line.split(":", 2) for line in Path("/proc/self/cgroup").read_text().splitlines()]
    except OSError:
        return []
    files = []
    for _, controllers, group in memberships:
        if controllers in ("", "memory"):  # version 2, and version 1
            name = "memory.limit_in_bytes" if controllers else "memory.max"
            own = Path(group.lstrip("/"))
            files += [_CONTROL_GROUPS / controllers / each / name for each in (own, *own.parents)]
    limits = []
    for file in files:
        try:
            limits.append(float(file.read_text()))
        except (OSError, ValueError):  # no such group here, or the word "max"
            continue
    return limits


def too_large(unknowns: float, needed: str, available: float, advice: str = "") -> InputError:
    return InputError(
        f"{unknowns:,.0f} unknowns need {needed} of memory, but {gigabytes(available)} is available. "
        f"Raise mesh.size, or lower mesh.layers or analysis.modes{advice}.",
        "mesh",
    )


def gigabytes(size: float) -> str:
    return f"{size / 1e9:,.1f} GB"
