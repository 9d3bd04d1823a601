"""Running a command under mpiexec: one rank speaks, and an error on any rank ends them all."""

import os
import sys
import time
from functools import cache
from typing import Any

from columnfe.errors import InputError

# What the launchers of Open MPI, of MPICH and its relatives, and Slurm's srun set: size, then rank.
_LAUNCHERS = (
    ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"),
    ("PMI_SIZE", "PMI_RANK"),
    ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID"),
)
_PATIENCE = 3.0  # seconds that a failed rank waits for the others to fail too
_joined: list[Any] = []


@cache
def launch() -> tuple[int, int]:
    """This process's rank, and the number of ranks, without starting MPI."""
    for size, rank in _LAUNCHERS:
        if os.environ.get(size, "").isdecimal() and os.environ.get(rank, "").isdecimal():
            return int(os.environ[rank]), int(os.environ[size])
    return 0, 1


def is_first() -> bool:
    return launch()[0] == 0


def _is_serial(solver: str) -> bool:
    from columnfe.solvers.linear.protocol import SERIAL_SOLVERS

    return solver.strip().casefold() in SERIAL_SOLVERS


def is_idle(solver: str) -> bool:
    return _is_serial(solver) and not is_first()


def world_for(solver: str) -> Any:
    if _is_serial(solver) and launch()[1] > 1:
        print(f"The {solver} solver runs on one rank only; the others are idle.", file=sys.stderr)
    return None if _is_serial(solver) else world()


def world() -> Any:
    """The communicator of all ranks, or None for a single process."""
    if launch()[1] == 1:
        return None
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        from columnfe.solvers.linear.petsc.library import HOW_TO_INSTALL

        raise InputError(
            f"running on several ranks needs PETSc and mpi4py ({error}). {HOW_TO_INSTALL}"
        ) from None
    if MPI.COMM_WORLD.size != launch()[1]:
        raise InputError("mpi4py was not built for the MPI whose launcher started this command")
    _joined.append(MPI.COMM_WORLD.Dup())  # kept apart from any exchange that an error interrupts
    return MPI.COMM_WORLD


def leave() -> None:
    """The shared work is over: from here on, each rank fails or finishes by itself."""
    if _joined:
        _joined.pop().Free()


def fails_alone() -> bool:
    """After an error: whether the other ranks are still at work, and would wait for this one for ever."""
    if not _joined:
        return False
    arrival, deadline = _joined[0].Ibarrier(), time.monotonic() + _PATIENCE
    while not arrival.Test():
        if time.monotonic() > deadline:
            return True
        time.sleep(0.01)
    return False


def abort(status: int) -> None:
    _joined[0].Abort(status)
