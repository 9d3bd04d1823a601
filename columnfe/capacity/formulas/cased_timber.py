"""Timber cased in concrete, after Adeyemi (1990): Furlong's curve, Rankine-Gordon, the bond and the cost."""

import math
from typing import NamedTuple

import numpy as np

from columnfe.capacity.formulas.en1995 import Number
from columnfe.models.capacity_settings import CostRates

CONCRETE_STRENGTH_SHARE = 0.85  # in the peak load P_0 (eq. 1)
CONCRETE_STIFFNESS_SHARE = 0.5  # in EI, for cracking (eq. 3)
# Handbook values for timber, which Adeyemi applies to cased mahogany whatever its strengths (4.1.5 and 4.2).
RANKINE_STRESS = 35.0  # MPa
RANKINE_CONSTANT = 1 / 3000
TESTED_LENGTHS = (400 / 75, 1200 / 75)  # over the overall width
BOND_STRENGTH = 1.95  # MPa: the mean of four pull-out tests, 150 to 300 mm long (3.2.3, Table 5)


def transition_length(peak_load: float, bending_stiffness: float) -> float:
    """The effective length at which Euler's load is half the peak load (eq. 7)."""
    return math.pi * math.sqrt(bending_stiffness / (peak_load / 2))


def furlong_load(peak_load: float, bending_stiffness: float, effective_length: Number) -> Number:
    """A parabola up to the transition length (eq. 8), and Euler's load beyond it (eq. 9; Furlong 1979)."""
    square = (effective_length / transition_length(peak_load, bending_stiffness)) ** 2
    return peak_load * np.where(square < 1, 1 - square / 2, 1 / (2 * np.maximum(square, 1)))


def rankine_gordon_load(
    transformed_area: float,
    length: Number,
    stress: float = RANKINE_STRESS,
    constant: float = RANKINE_CONSTANT,
) -> Number:
    """sigma A / (1 + K (L / r)^2) (eq. 29), with r that of a square of the area in timber (eq. 31)."""
    radius = math.sqrt(transformed_area / 12)
    return stress * transformed_area / (1 + constant * (length / radius) ** 2)


def rankine_load(squash: Number, euler: Number) -> Number:
    """1 / P = 1 / P_squash + 1 / P_Euler (eq. 27): the same curve from a column's own properties."""
    return 1 / (1 / squash + 1 / euler)


def bond_stress(force: float, perimeter: float, length: float) -> float:
    """The mean shear stress with which a force passes through an embedded length."""
    return force / (perimeter * length)


def transfer_length(force: float, perimeter: float, strength: float = BOND_STRENGTH) -> float:
    """The length over which the bond can pass a force."""
    return force / (perimeter * strength)


class Costs(NamedTuple):
    """In the currency of the rates, with labour."""

    composite: float
    reinforced_concrete: float

    @property
    def saving(self) -> float:
        return 1 - self.composite / self.reinforced_concrete


def column_costs(
    rates: CostRates, length: float, areas: tuple[float, float], perimeters: tuple[float, float]
) -> Costs:
    """`areas` and `perimeters` are the core's and the whole column's. The fabric lies midway (4.5)."""
    timber, whole = (area * length / 1e9 for area in areas)
    inner, outer = (perimeter * length / 1e6 for perimeter in perimeters)
    formwork = rates.formwork * outer
    composite = rates.concrete * (whole - timber) + rates.timber * timber + rates.fabric * (inner + outer) / 2
    reinforced = whole * (rates.concrete + rates.bars * rates.bar_content + rates.links * rates.link_content)
    return Costs(
        (composite + formwork) * (1 + rates.composite_labour),
        (reinforced + formwork) * (1 + rates.reinforced_labour),
    )
