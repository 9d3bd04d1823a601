"""The pieces of a member that can buckle away from the others between their fasteners."""

import numpy as np

from columnfe.arrays import Floats
from columnfe.capacity.methods.member import Member
from columnfe.capacity.section import fastened
from columnfe.models.families import METAL


def critical_strains(member: Member) -> Floats:
    """By piece, and infinite for those that cannot. In rough contact, only the ends hold a piece."""
    column, interface, section = member.case.column, member.case.interface, member.section
    strains = np.full(len(section.moduli), np.inf)
    spacing = column.length if interface.kind == "rough" else interface.spacing
    if interface.kind == "tied" or not spacing or member.connections is None:
        return strains
    is_clamped = section.are(METAL) & (spacing < column.length or column.ends.has_plates)
    for piece in fastened.loose_pieces(section.pieces, member.connections, section.moduli):
        length = min(spacing, column.length) * (fastened.PLATE_LENGTH if is_clamped[piece] else 1)
        strains[piece] = fastened.critical_strain(section.pieces, piece, length)
    return strains


def unspaced_parts(member: Member) -> list[str]:
    """Those that could, where the slip is given as a stiffness alone."""
    section = member.section
    if member.joints is None or member.case.interface.spacing:
        return []
    loose = fastened.loose_pieces(section.pieces, member.joints, section.moduli)
    return list(dict.fromkeys(section.pieces.parts[piece] for piece in loose))
