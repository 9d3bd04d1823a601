"""Finding and starting PETSc."""

from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np

from columnfe.errors import InputError

HOW_TO_INSTALL = (
    "Run `make petsc` in columnfe's source folder, or install PETSc and then `pip install '.[petsc]'` "
    "there. docs/petsc.md has the details."
)


def is_installed() -> bool:
    return find_spec("petsc4py") is not None


@cache
def load() -> Any:
    """The `petsc4py.PETSc` module. PETSc reads its options from PETSC_OPTIONS, not from our command line."""
    try:
        from petsc4py import PETSc
    except ImportError as error:
        raise InputError(f"PETSc is not available ({error}). {HOW_TO_INSTALL}", "solver") from None
    if np.dtype(PETSc.ScalarType) != np.float64:
        raise InputError("this PETSc is not built for real numbers in double precision", "solver")
    PETSc.Sys.popSignalHandler()  # or Ctrl-C and a closed pipe would end in PETSc's crash report
    return PETSc
