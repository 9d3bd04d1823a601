"""Jimoh's methods: the tangent-modulus curve, the formula fitted to it, and his own for doka."""

import numpy as np

from columnfe.capacity.declined import Declined
from columnfe.capacity.formulas import doka
from columnfe.capacity.formulas.tangent_modulus import (
    critical_lengths,
    fit_column_formula,
    tangent_modulus_load,
)
from columnfe.capacity.methods.member import Member, lowest
from columnfe.capacity.methods.method import Method, Outcome
from columnfe.errors import InputError
from columnfe.results.capacity import DOES_NOT_APPLY, FITTED, LACKS_INPUT, OUT_OF_RANGE, STRAIGHT

_STRAINS = np.geomspace(1e-4, 1, 4000)  # as shares of the last one: steps of 0.23 %
_LARGEST_STRAIN = 0.1
_FIT_END = 0.1  # of the stub's stress; Jimoh's own table ends near it
_FIT_POINTS = 50


def _tangent_modulus(member: Member) -> Outcome:
    section = member.section
    if not any(material.law for material in section.materials.values()):
        raise Declined(LACKS_INPUT, "no material has a stress-strain law")
    member.require_centric()
    member.require_bonded()
    from columnfe.capacity.fibre.laws import law_of

    section.strengths("f_c", np.array([not section.materials[part].law for part in section.pieces.parts]))
    try:
        laws = {part: law_of(part, material) for part, material in section.materials.items()}
    except InputError as error:
        raise Declined(LACKS_INPUT, error.cause) from None
    strains = _STRAINS * min(_LARGEST_STRAIN, *(law.limit_strain for law in laws.values()))
    envelopes = {part: law.envelope(strains) for part, law in laws.items()}
    stresses, tangents = np.array([envelopes[part] for part in section.pieces.parts]).transpose(1, 2, 0)
    forces = stresses @ section.pieces.areas
    rising = slice(forces.argmax() + 1)
    forces = forces[rising]
    lengths = critical_lengths(forces, section.bending(np.maximum(tangents[rising], 0)).T)
    loads = np.array(
        [
            tangent_modulus_load(forces, *plane)
            for plane in zip(lengths, member.effective_lengths, strict=True)
        ]
    )

    plane, area = int(loads.argmin()), section.pieces.areas.sum()
    radius = member.effective_lengths[plane] / member.slenderness[plane]
    stub = forces[-1] / area
    slenderness = np.linspace(
        0, np.interp(_FIT_END * forces[-1], forces, lengths[plane]) / radius, _FIT_POINTS
    )
    curve = tangent_modulus_load(forces, lengths[plane], slenderness * radius) / area
    formula = fit_column_formula(slenderness, curve, stub)
    values = {
        "critical_stress": loads[plane] / area,
        **{f"formula_{power}": each for power, each in enumerate(formula)},
        "formula_largest_slenderness": slenderness[-1],
        "formula_largest_error": abs(np.polyval(formula[::-1], slenderness) - curve).max(),
    }
    note = "The fitted stress is the sum of formula_n times (L / r)^n, over the whole area."
    return Outcome(*lowest(loads, values), notes=[note])


def _doka(member: Member) -> Outcome:
    first, *others = member.section.materials.values()
    if others or "doka" not in first.name.casefold():
        raise Declined(DOES_NOT_APPLY, "the section is not of one material named doka")
    member.require_centric()
    slenderness = member.slenderness.max()
    try:
        stress = doka.doka_stress(slenderness)
    except InputError as error:
        raise Declined(OUT_OF_RANGE, error.cause) from None
    beyond = f"the cubic turns upward past L / r = {doka.TURNING_POINT:g}, and this is {slenderness:.1f}"
    return Outcome(
        stress * member.section.pieces.areas.sum(),
        {"critical_stress": stress, "slenderness": slenderness},
        beyond_range=beyond * bool(slenderness > doka.TURNING_POINT),
    )


METHODS = (
    Method(
        "tangent_modulus",
        "Tangent modulus",
        "Jimoh, eq. 2 and 3; for several materials Adeyemi 1990, eq. 4 and 5",
        "the first bifurcation of a straight column under a centric load, without shear strain",
        STRAIGHT,
        _tangent_modulus,
    ),
    Method(
        "doka",
        "Doka equation",
        "Jimoh, eq. 6",
        "solid doka at up to 11 % moisture under a centric load; L / r up to 51, and refused beyond 56",
        FITTED,
        _doka,
    ),
)
