"""Each part's inelastic material in its grain axes, from the law that the fibre model uses too."""

import math
from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats
from columnfe.capacity.fibre.envelopes import PROOF_STRAIN
from columnfe.capacity.fibre.hysteresis import Crushing, FibreLaw
from columnfe.capacity.fibre.laws import law_of
from columnfe.capacity.fibre.refusals import Lacking, material_key
from columnfe.errors import InputError
from columnfe.fem.materials.constitutive import Constitutive, LinearElastic
from columnfe.fem.materials.hardening import Hardening
from columnfe.fem.materials.hill import VON_MISES, HillPlasticity
from columnfe.fem.materials.timber import TimberPlasticity
from columnfe.meshing.mesh import Block
from columnfe.models.families import CONCRETE, METAL, TIMBER, family
from columnfe.models.material import Material

_SAMPLES = 800  # of a curve, in even ratios
_ELASTIC_WITHOUT = {
    "f_c": "compression along the grain",
    "f_t": "tension along the grain",
    "f_c90": "compression across the grain",
    "f_t90": "tension across the grain",
    "f_v": "shear",
    "f_r": "rolling shear",
}


class InelasticPart(NamedTuple):
    given: Material
    constitutive: Constitutive
    law: FibreLaw | None  # along the grain. None without a strength
    is_timber: bool
    description: str
    unseen: str  # the ways of failing that lack a strength, as a sentence

    def axes(self, _block: Block, positions: Floats) -> Floats:
        rings = np.eye(3) if self.given.pith is None else self.given.ring_axes(positions)
        return self.given.grain_axes() @ rings

    @property
    def strength(self) -> float:
        """In compression along the column, roughly."""
        if self.law is None or math.isinf(self.law.yield_strain):
            return math.inf
        is_across = abs(self.given.grain_axes()[0, 2]) < 0.5
        return (is_across and self.given.f_c90) or float(
            self.law.envelope(np.array(self.law.yield_strain))[0]
        )

    @property
    def yield_strain(self) -> float:
        """A measured curve has no corner, and yields at its proof strain if that comes before its peak."""
        assert self.law is not None
        if not (self.given.law and self.given.law.kind in ("table", "polynomial")):
            return self.law.yield_strain
        strains = np.linspace(0, self.law.yield_strain, _SAMPLES)
        plastic = np.maximum.accumulate(strains - self.law.envelope(strains)[0] / self.law.modulus)
        return float(np.interp(PROOF_STRAIN, plastic, strains)) if plastic[-1] > PROOF_STRAIN else strains[-1]

    @property
    def softens(self) -> bool:
        if self.law is None or math.isinf(self.law.limit_strain):
            return False
        peak, last = self.law.envelope(np.array([self.law.yield_strain, self.law.limit_strain]))[0]
        return bool(last < 0.98 * peak)


def part_material(part: str, material: Material) -> InelasticPart:
    kind = family(part, material)
    is_elastic = material.law is not None and material.law.kind == "elastic"
    if kind == CONCRETE and not is_elastic:
        raise InputError(
            f"the {part} is concrete, which the collapse analysis cannot model. "
            "`columnfe capacity` has the fibre model and the formulas for it",
            material_key(part, material, "").rstrip("."),
        )
    upright = material.model_copy(update={"grain_angle": 0.0, "grain_turn": None, "pith": None})
    try:
        law = law_of(part, upright)
    except Lacking:
        law = None
    rotation = np.linalg.inv(upright.grain_rotation())
    compliance = rotation.T @ upright.compliance() @ rotation
    if law:  # a measured curve has a modulus of its own
        stretch = 1 / law.modulus / compliance[0, 0]
        compliance[0, 0] *= stretch
        if material.E is not None:
            compliance.flat[1:] *= stretch
        else:
            compliance[0, 1:3] = compliance[1:3, 0] = compliance[0, 1:3] * stretch
    elasticity, curve = np.linalg.inv(compliance), None if law is None or is_elastic else _hardening(law)
    description = law.description if law else "elastic"

    constitutive: Constitutive = LinearElastic(elasticity)
    if curve and (material.hill or not isinstance(law, Crushing)):
        constitutive = HillPlasticity(elasticity, curve, material.hill or VON_MISES)
        description += f", on {'Hill' if material.hill else 'von Mises'}'s surface"
    elif kind == TIMBER and not is_elastic:
        across = -(material.f_c90 or math.inf), material.f_t90 or math.inf
        constitutive = TimberPlasticity(elasticity, curve, across)
    is_timber = kind == TIMBER or (isinstance(law, Crushing) and material.f_y is None)
    return InelasticPart(
        material, constitutive, law, is_timber, description, _unseen(part, material, kind, law)
    )


def _hardening(law: FibreLaw) -> Hardening:
    strains = np.union1d(np.geomspace(1e-5, law.limit_strain, _SAMPLES), [law.yield_strain])
    return Hardening.of_curve(strains, law.envelope(strains)[0], law.modulus)


def _unseen(part: str, material: Material, kind: str, law: FibreLaw | None) -> str:
    has_strength = law is not None and math.isfinite(law.limit_strain)
    if kind == METAL:
        return "" if has_strength else f"The {part} has no f_y, so it stays elastic and cannot fail."
    keys = [key for key in _ELASTIC_WITHOUT if material.strength(key) is None]
    keys = [key for key in keys if not (key == "f_c" and has_strength)]
    if not keys:
        return ""
    ways = ", ".join(f"{_ELASTIC_WITHOUT[key]} ({key})" for key in keys)
    return f"For want of a strength, the {part} stays elastic and cannot fail in {ways}."
