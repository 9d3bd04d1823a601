"""Bills for a cased timber column, and for reinforced concrete of the same size (Adeyemi 1990, 4.5)."""

from typing import NamedTuple

from columnfe.models.capacity_settings import CostRates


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
    """`areas` and `perimeters` are the core's and the whole column's. The fabric lies midway between."""
    timber, whole = (area * length / 1e9 for area in areas)
    inner, outer = (perimeter * length / 1e6 for perimeter in perimeters)
    formwork = rates.formwork * outer
    composite = rates.concrete * (whole - timber) + rates.timber * timber + rates.fabric * (inner + outer) / 2
    reinforced = whole * (rates.concrete + rates.bars * rates.bar_content + rates.links * rates.link_content)
    return Costs(
        (composite + formwork) * (1 + rates.composite_labour),
        (reinforced + formwork) * (1 + rates.reinforced_labour),
    )
