"""The PETSc back end. petsc4py is optional, and only `library.load` imports it."""
