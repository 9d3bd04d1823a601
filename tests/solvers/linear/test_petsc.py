"""The PETSc back end in one process."""

import gc
import sys

import psutil
import pytest

import columnfe as cf
from columnfe.analysis.columns.model import ColumnModel, build_body
from columnfe.meshing.planning import plan_mesh
from columnfe.solvers.communicator import Communicator
from columnfe.solvers.linear.choice import choose_solver
from columnfe.solvers.linear.petsc import library

SMALL = {"mesh__size": 100, "mesh__layers": 8, "column__length": 1200, "analysis__modes": 2}
TIED = {"mesh__sizes": {"laminate": 70}, "load__bears_on": "core", "load__eccentricity": [5, 9]}
ASSEMBLY = {
    "column__braces": [{"height": 500, "along": "x"}],
    "column__top_spring": 1e9,
    "load__temperature": {"laminate": 20},
    "materials__sheet__alpha": 2e-5,
    "load__lateral": [1, 2],
    "analysis__second_order": True,
}
# Multigrid needs elements that are not far from cubes.
COMPACT = {"section__width": 50, "section__depth": 60, "column__length": 400, "section__faces": "x+"}
COMPACT |= {"mesh__size": 30, "mesh__layers": 16, "mesh__element": "hex8i", "analysis__modes": 1}


@pytest.fixture
def options(petsc):
    """Set options under the package's prefix, for one test."""
    database, names = library.load().Options("columnfe_"), []

    def set_options(**values):
        for name, value in values.items():
            database.setValue(name, value)
            names.append(name)

    yield set_options
    for name in names:
        database.delValue(name)


def assert_matches_layered(case, solver):
    found, layered = cf.analyse(case, solver=solver), cf.analyse(case, solver="layered")
    assert found.solver == "petsc"
    largest = abs(layered.static.displacements).max()
    assert found.static.displacements == pytest.approx(layered.static.displacements, abs=1e-6 * largest)
    assert found.buckling.factors == pytest.approx(layered.buckling.factors, rel=1e-6)


@pytest.mark.usefixtures("petsc")
@pytest.mark.parametrize(
    "changes",
    [
        TIED,
        {"load__shortening": 1, "column__restraint": "fixed-fixed", "mesh__element": "hex8i"},
        ASSEMBLY,
        {"interface": {"kind": "slip", "stiffness": 3}, "column__restraint": "simply-supported"},
    ],
    ids=["ties and plates", "shortening", "springs and second order", "slip"],
)
def test_petsc_matches_the_layered_solver(laminated, changes):
    assert_matches_layered(laminated(**SMALL, **changes), "petsc")


@pytest.mark.usefixtures("petsc")
@pytest.mark.parametrize(
    "changes", [{"mesh__sizes": {"laminate": 20}, "load__eccentricity": [5, 9]}, {"load__shortening": 1}]
)
def test_multigrid_matches_the_layered_solver(laminated, changes):
    assert_matches_layered(laminated(**COMPACT, **changes), "petsc-amg")


@pytest.mark.usefixtures("petsc")
def test_the_residual_is_measured(laminated):
    assert 0 < cf.analyse(laminated(**SMALL), solver="petsc", modes=0).static.residual < 1e-9


@pytest.mark.parametrize(
    "chosen",
    [
        {"pc_factor_mat_solver_type": "cholmod"},
        {"pc_factor_mat_solver_type": "petsc"},
        {"pc_type": "lu"},
        {"ksp_type": "cg"},
        {"pc_type": "gamg", "pc_gamg_coarse_eq_limit": 200},
    ],
    ids=str,
)
def test_options_under_the_prefix_choose_the_method(laminated, options, chosen):
    if "cholmod" in chosen.values() and not library.load().Sys.hasExternalPackage("suitesparse"):
        pytest.skip("this PETSc has no CHOLMOD")
    options(**chosen)
    assert_matches_layered(laminated(**COMPACT), "petsc")


@pytest.mark.parametrize(
    ("chosen", "message"),
    [
        ({"pc_type": "jacobi", "ksp_max_it": 5}, "did not converge .*after 5 iterations"),
        ({"pc_type": "jacobi", "ksp_type": "preonly"}, "singular|converge"),
        ({"pc_type": "jacobi", "ksp_type": "cg", "ksp_rtol": 0.9}, "singular|converge"),
        ({"pc_type": "nonsense"}, "PETSc failed.*nonsense"),
    ],
)
def test_divergence_and_bad_options_are_errors(laminated, options, chosen, message):
    options(**chosen)
    with pytest.raises(cf.AnalysisError, match=message):
        cf.analyse(laminated(**SMALL), solver="petsc")


@pytest.mark.usefixtures("petsc")
def test_a_singular_matrix_is_an_error(laminated):
    case = laminated(section__thickness=0, mesh__size=500, mesh__element="hex20r")
    with pytest.raises(cf.AnalysisError, match="singular"):
        cf.analyse(case, solver="petsc")


@pytest.mark.usefixtures("petsc")
def test_memory_stays_flat_over_200_analyses(laminated):
    case = laminated(mesh__size=150, mesh__layers=6, analysis__modes=0)

    def resident_after(count):
        for _ in range(count):
            cf.analyse(case, solver="petsc")
        gc.collect()
        return psutil.Process().memory_info().rss

    settled = resident_after(10)
    # One matrix with its factor takes 1.5 MB, so leaking them would add 300 MB.
    assert resident_after(200) - settled < 15e6


@pytest.mark.usefixtures("petsc")
def test_auto_takes_petsc_where_it_is_cheapest(laminated):
    # A cube without a mirror plane has neither a narrow band nor small planes.
    cube = {"section__width": 300, "column__length": 300, "section__faces": ["x+", "y+"]}
    case = laminated(**cube, mesh__size=15, mesh__layers=20)
    model = ColumnModel(case, build_body(case.column.section, plan_mesh(case))).model
    assert choose_solver(model, "auto", 0, Communicator()) == "petsc"


def test_without_petsc_the_error_says_how_to_get_it(columnfe, cases, monkeypatch):
    monkeypatch.setitem(sys.modules, "petsc4py", None)
    monkeypatch.setattr(library, "load", library.load.__wrapped__)
    finished = columnfe("run", cases / "laminated.toml", "--solver", "petsc", "--json")
    assert (finished.status, "make petsc" in finished.err) == (2, True)
    assert columnfe("run", cases / "laminated.toml", "--json").status == 0
