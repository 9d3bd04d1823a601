"""A material and an element from outside the package, through the interfaces that its own use."""

import subprocess
import sys
from pathlib import Path
from shutil import copytree, ignore_patterns

import numpy as np
from pytest import approx

import columnfe as cf
from columnfe.arrays import axes_rotated_about_z
from columnfe.fem.body import Body
from columnfe.fem.materials.constitutive import MaterialResponse
from tests.support.grids import grid

PLAIN_BRICK = """
from columnfe.cells.boxes import HEX8
from columnfe.fem.elements.element import Element
from columnfe.fem.elements.isoparametric import isoparametric

ELEMENTS = (Element("brick", "BRICK", HEX8, 2, isoparametric),)
"""
CUBE = """*Node
1, 0, 0, 0\n2, 1, 0, 0\n3, 1, 1, 0\n4, 0, 1, 0\n5, 0, 0, 1\n6, 1, 0, 1\n7, 1, 1, 1\n8, 0, 1, 1
*Element, type=BRICK, elset=all\n1, 1, 2, 3, 4, 5, 6, 7, 8
*Material, name=soft\n*Elastic\n1000, 0
*Solid Section, elset=all, material=soft
*Step\n*Static\n*Boundary\n1, 1, 3\n2, 1, 3\n3, 1, 3\n4, 1, 3\n*Dload\nall, P2, 5\n*End Step
"""


class Wire:
    """It yields along its own first axis, and keeps its plastic strain."""

    elasticity = np.diag([100.0, 1, 1, 1, 1, 1])

    def update(self, strain, state):
        plastic = np.zeros_like(strain) if state is None else state
        stress = (strain - plastic) @ self.elasticity
        tangent = np.broadcast_to(self.elasticity, (*strain.shape, 6)).copy()
        tangent[abs(stress[..., 0]) > 2, 0, 0] = 0
        stress[..., 0] = stress[..., 0].clip(-2, 2)
        return MaterialResponse(stress, tangent, strain - stress / self.elasticity.diagonal())


def test_a_material_keeps_its_state_in_its_own_axes():
    along_y = axes_rotated_about_z(np.pi / 2)
    mesh = grid("hex20r", (1, 1, 2), lambda points: points)
    (block,) = Body(mesh, {"solid": Wire()}, {"solid": lambda *_: along_y}).blocks
    pulled = block.respond(block.strains((mesh.nodes * [0, 0.05, 0]).ravel()), None)
    assert pulled.stress[..., 1] == approx(2) and pulled.tangent[..., 1, 1] == approx(0, abs=1e-9)
    eased = block.respond(block.strains((mesh.nodes * [0, 0.04, 0]).ravel()), pulled.state)
    assert eased.stress[..., 1] == approx(1) and eased.tangent[..., 1, 1] == approx(100)


def test_an_element_is_one_new_file(tmp_path):
    copytree(Path(cf.__file__).parent, tmp_path / "columnfe", ignore=ignore_patterns("*.pyc", "*.inp"))
    (tmp_path / "columnfe/fem/elements/brick.py").write_text(PLAIN_BRICK)
    (tmp_path / "cube.inp").write_text(CUBE)
    script = "import columnfe as cf; print(cf.analyse(cf.read_abaqus('cube.inp')).static.shortening)"
    finished = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert float(finished.stdout or "nan") == approx(5 / 1000), finished.stderr
