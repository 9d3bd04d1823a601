"""Lin's (1949) working-stress design of decks and T-beams."""

import numpy as np

from columnfe.capacity.declined import Declined
from columnfe.capacity.formulas import composite_deck as deck
from columnfe.capacity.formulas import t_beam
from columnfe.capacity.formulas.composite_deck import Bending
from columnfe.capacity.methods.member import Member
from columnfe.capacity.methods.method import Method, Outcome
from columnfe.capacity.section.transformed import TransformedSection
from columnfe.models.capacity_settings import DeckDesign
from columnfe.models.families import CONCRETE, TIMBER
from columnfe.models.loads import GRAVITY
from columnfe.models.sections import Deck, TBeam
from columnfe.results.capacity import CHECK, DOES_NOT_APPLY, LACKS_INPUT, OUT_OF_RANGE

Values = dict[str, float | None]


def _deck(member: Member) -> Outcome:
    shape, design, span = member.case.column.section, member.settings.deck, member.case.column.length
    if not isinstance(shape, Deck) or member.section.families != {"slab": CONCRETE, "plank": TIMBER}:
        raise Declined(DOES_NOT_APPLY, "the section is not a deck of timber and concrete")
    if design is None or design.wheel_load is None:
        raise Declined(LACKS_INPUT, "give capacity.deck.wheel_load")
    width, depth = shape.planks * shape.plank_width, shape.plank_depth + shape.slab_depth
    if span <= 2 * deck.SHEAR_POSITION * depth:
        raise Declined(OUT_OF_RANGE, f"the span is no more than {2 * deck.SHEAR_POSITION} depths")
    pieces, plank = member.section.pieces, member.section.pieces.parts.index("plank")
    area, planks = pieces.areas[plank], Bending(pieces.second_moments[1, plank], -pieces.fibres[0, 1, plank])
    sections = deck.DeckSections(planks, Bending(width * depth**3 / 12, depth / 2), depth)
    net_area = width * depth
    if design.span != "simple" and design.steel_area and design.steel_height:
        if not shape.plank_depth - shape.groove_depth < design.steel_height < depth:
            raise Declined(OUT_OF_RANGE, "capacity.deck.steel_height does not lie in the slab")
        cracked = deck.cracked_section(
            planks, area, design.steel_ratio * design.steel_area, design.steel_height
        )
        sections = sections._replace(cracked=cracked, steel_height=design.steel_height)
        net_area -= (1 - deck.CONTINUOUS_SHARE) * area

    dead_load = design.dead_load or _own_weight(member) / width
    moments = dead_load * width * span**2 / 8, design.wheel_load * width / design.moment_width * span / 4
    stresses = deck.deck_stresses(
        sections, deck.SPANS[design.span], *moments, design.impact, design.steel_ratio
    )
    shear = deck.horizontal_shear(
        design.wheel_load * width / design.shear_width, design.impact, span, depth, net_area
    )
    allowed = (design.timber_stress, design.concrete_stress, design.timber_stress, design.steel_stress)
    ratios = {
        name: (each or 0) / limit
        for (name, each), limit in zip(stresses._asdict().items(), allowed, strict=True)
    }
    values = {
        "dead_load": dead_load,
        "dead_moment": moments[0],
        "live_moment": moments[1],
        "plank_second_moment": planks.second_moment,
        "composite_second_moment": sections.composite.second_moment,
        "cracked_second_moment": sections.cracked and sections.cracked.second_moment,
        **stresses._asdict(),
        "horizontal_shear": shear,
        "connector_load": design.connector_load,
        "developer_spacing": deck.developer_spacing(shear, 2 * shape.plank_width, design.connector_load),
        **_thermal(member, "slab", "plank", design),
    }
    mode = max(ratios, key=ratios.__getitem__)
    notes = ["The loads are the dead load and the wheel of [capacity.deck], not those of [load]."]
    return Outcome(None, values, mode.replace("_", " "), ratios[mode], notes)


def _own_weight(member: Member) -> float:
    section = member.section
    if lacking := [part for part, material in section.materials.items() if material.density is None]:
        raise Declined(LACKS_INPUT, f"the {lacking[0]} has no density. Give it, or capacity.deck.dead_load")
    return GRAVITY * section.mass


def _t_beam(member: Member) -> Outcome:
    shape, section = member.case.column.section, member.section
    if not isinstance(shape, TBeam) or section.families != {"flange": CONCRETE, "web": TIMBER}:
        raise Declined(DOES_NOT_APPLY, "the section is not a T-beam of timber and concrete")
    width = t_beam.effective_width(
        member.case.column.length, shape.flange_width, shape.web_width, shape.flange_depth
    )
    effective = TransformedSection(shape.replace(flange_width=width))
    concrete, timber = (section.moduli[section.pieces.parts.index(part)] for part in ("flange", "web"))
    stiffness, neutral, top = effective.bending_stiffness[1, 1], effective.centroid[1], shape.web_depth / 2
    values: Values = {
        "effective_width": width,
        "modular_ratio": concrete / timber,
        "composite_second_moment": stiffness / timber,
        "stiffness_over_web_alone": stiffness / (timber * shape.web_width * shape.web_depth**3 / 12),
    }
    notes = ["The values are for a rigid connection. The gamma method counts the slip."] * (
        member.joints is not None
    )
    moments = member.moments(member.axial)[1]
    if moments.max() > 0:
        actions = member.actions
        shear = abs(actions.constant_shears[1] + member.axial * actions.shears_per_force[1]).max()
        first_moment = concrete * width * shape.flange_depth * (top + shape.flange_depth / 2 - neutral)
        values |= {
            "timber_at_midspan": moments.max() * timber * (top + neutral) / stiffness,
            "concrete_at_midspan": moments.max()
            * concrete
            * (top + shape.flange_depth - neutral)
            / stiffness,
            "junction_shear_flow": shear * first_moment / stiffness,
        }
        notes.append("The stresses are those of the largest sagging moment alone, on the composite section.")
    if member.settings.deck:
        values |= _thermal(member, "flange", "web", member.settings.deck)
    return Outcome(values=values, notes=notes)


def _thermal(member: Member, concrete: str, timber: str, design: DeckDesign) -> Values:
    if not design.temperature_range:
        return {}
    section = member.section
    expansion = section.materials[concrete].alpha
    if expansion is None:
        raise Declined(LACKS_INPUT, f"the {concrete} has no alpha, which temperature_range needs")
    both = [section.pieces.parts.index(part) for part in (concrete, timber)]
    moduli, areas = section.moduli[both], section.pieces.areas[both]
    stress = t_beam.thermal_stress(
        moduli[0], abs(expansion) * design.temperature_range, np.divide(*(moduli * areas))
    )
    force = t_beam.thermal_force(stress, areas[0])
    return {
        "thermal_stress": stress,
        "thermal_force": force,
        "thermal_connectors": 2 * force / design.connector_load,
    }


METHODS = (
    Method(
        "deck",
        "Composite deck",
        'Lin 1949, "The Practical Design"',
        "working stresses in an unpropped plank deck with rigid shear developers, under one wheel",
        CHECK,
        _deck,
    ),
    Method(
        "t_beam",
        "Composite T-beam",
        'Lin 1949, "Evolution of Theory" and "Temperature Effect"',
        "a concrete flange on a timber stem, with a rigid connection such as spikes and daps",
        CHECK,
        _t_beam,
    ),
)
