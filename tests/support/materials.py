"""Elasticity matrices in the order xx, yy, zz, xy, yz, xz, written without the package's materials."""

import numpy as np

from columnfe.validation.elements.benchmarks import isotropic, orthotropic

__all__ = ["isotropic", "orthotropic"]


def anisotropic():
    """A positive definite matrix with 21 different constants."""
    root = np.random.default_rng(1).uniform(-1, 1, (6, 6))
    return 1000 * (root @ root.T + np.eye(6))


def timber():
    """A softwood with its grain along z."""
    return orthotropic([800, 500, 11000], [60, 650, 700], [0.4, 0.02, 0.03])


def tensor(stress):
    xx, yy, zz, xy, yz, xz = stress
    return np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])


def strain_tensor(elasticity, stress):
    return tensor(np.linalg.solve(elasticity, stress) * [1, 1, 1, 0.5, 0.5, 0.5])
