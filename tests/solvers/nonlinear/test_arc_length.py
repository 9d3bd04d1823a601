import numpy as np
import pytest

from columnfe.solvers.linear.signed_band import SignedBand, panel_ends
from columnfe.validation import large_strains


@pytest.mark.parametrize("name", ["elastica", "bend"])
def test_large_rotations_match_their_references(name):
    checks = getattr(large_strains, name)()
    assert len(checks) > 1 and [each for each in checks if each.fails] == []


@pytest.mark.parametrize("element", ["hex20r", "hex20", "hex8i", "hex8"])
def test_no_element_locks_in_plastic_flow(element):
    assert large_strains.thick_cylinder(element).ours == pytest.approx(192.09, rel=0.01)


@pytest.mark.parametrize("shift", [40, 3, -2])
def test_a_band_is_solved_and_its_negative_eigenvalues_are_counted(shift):
    size, random = 300, np.random.default_rng(0)
    rows, columns = np.nonzero(np.tri(size) - np.tri(size, k=-90))
    lower = np.zeros((size, size))
    lower[rows, columns] = random.standard_normal(len(rows))
    matrix, forces = lower + lower.T + shift * np.eye(size), random.standard_normal((size, 2))
    band = SignedBand(size, panel_ends(size, columns, rows))
    values = np.zeros(band.length)
    values[band.positions(rows, columns)] = matrix[rows, columns]
    band.factorise(values)
    assert band.negatives == (np.linalg.eigvalsh(matrix) < 0).sum()
    assert matrix @ band.solve(forces) == pytest.approx(forces, abs=1e-7)
