import pytest

import columnfe as cf
from columnfe.results.quantities import kind_of, unit_of
from columnfe.results.sweep import result_row

POWERS = {"length": 1, "force per length": 1, "area": 2, "force": 2, "moment": 3}
POWERS |= {"bending stiffness": 4, "second moment": 4}


@pytest.mark.parametrize(
    ("path", "unit"),
    [
        ("section.plies.2.thickness", "mm"),
        ("section.bar_area", "mm^2"),
        ("section.bars.0.1", "mm"),
        ("materials.length.nu", ""),
        ("materials.6061.f_y", "MPa"),
        ("materials.oak.density", "kg/m^3"),
        ("materials.mix.cube_strength", "MPa"),
        ("materials.oak.law.proportional_limit", "MPa"),
        ("interface.stiffness", "N/mm^3"),
        ("column.braces.0.stiffness", "N/mm"),
        ("column.base_spring.1", "N mm/rad"),
        ("load.lateral.1", "N/mm"),
        ("load.temperature.core", "K"),
        ("mesh.sizes.core", "mm"),
        ("capacity.deck.wheel_load", "N"),
        ("capacity.load_factor", ""),
        ("static.parts.core.peak_position.2", "mm"),
        ("static.parts.length.load_share", ""),
        ("reliability.imposed_load", "N"),
        ("reliability.design_point.load.axial", "N"),
        ("reliability.importance.load.axial", ""),
        ("reliability.random.load.axial.cov", ""),
        ("reliability.random.load.axial.std", "N"),
    ],
)
def test_units(path, unit):
    assert unit_of(path) == unit


@pytest.mark.parametrize("kind", ["tied", "slip"])
def test_each_result_scales_as_its_unit_says(laminated, kind):
    """A model of twice the size under the same stresses has four times the forces, and so on."""

    def row(size):
        lengths = {"section.width": 100, "section.depth": 300, "section.thickness": 8, "column.length": 3500}
        changes = {path: size * length for path, length in (lengths | {"mesh.size": 300}).items()}
        changes |= {"load.axial": 1e4 * size**2, "load.eccentricity": [9 * size, 5 * size], "mesh.layers": 6}
        changes |= {"interface.kind": kind, "interface.stiffness": 5 / size, "analysis.modes": 1}
        changes |= {"column.restraint": "fixed-free", "capacity.nonlinear": True}
        return result_row(cf.analyse(laminated(**changes)))

    small, large = row(1), row(2)
    paths = [path for path, value in small.items() if isinstance(value, float) and abs(value) > 1e-4]
    paths = [path for path in paths if "peak_position" not in path]  # equal peaks lie at both ends
    assert len(paths) > 80
    scaled = {path: small[path] * 2 ** POWERS.get(kind_of(path), 0) for path in paths}
    assert {path: large[path] for path in paths} == pytest.approx(scaled, rel=0.02)
