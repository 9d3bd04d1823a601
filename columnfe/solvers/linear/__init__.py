"""The back ends for linear equations, and the static solution."""
