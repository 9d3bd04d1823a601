"""A given matrix, which the back ends for a stiffness could not take."""

import numpy as np
import pytest
from scipy import sparse

from columnfe.errors import AnalysisError
from columnfe.solvers.linear.general import factorised_matrix

CHAIN = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(40, 40))
MATRICES = {
    "indefinite": CHAIN - 0.5 * sparse.eye_array(40),
    "unsymmetric": CHAIN + sparse.eye_array(40, k=2),
    "no diagonal": CHAIN - 2 * sparse.eye_array(40),
}


@pytest.fixture(params=["direct", "petsc"])
def solver(request):
    if request.param == "petsc":
        request.getfixturevalue("petsc")
    return request.param


@pytest.mark.parametrize("name", MATRICES)
def test_it_agrees_with_lapack(name, solver):
    forces = np.random.default_rng(1).standard_normal((40, 2))
    with factorised_matrix(MATRICES[name], solver) as factors:
        assert factors.name == solver
        assert factors.solve(forces) == pytest.approx(np.linalg.solve(MATRICES[name].toarray(), forces))


def test_a_singular_matrix_is_an_error(solver):
    with (
        pytest.raises(AnalysisError, match="singular"),
        factorised_matrix(np.ones((2, 2)), solver) as factors,
    ):
        factors.solve(np.eye(2))
