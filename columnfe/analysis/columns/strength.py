"""Each part against its strengths, and whether crushing or buckling comes first."""

from collections.abc import Mapping

from columnfe.arrays import Floats
from columnfe.capacity.checks.utilisation import STRESS_NAMES, demands, lacking_strengths
from columnfe.models.case import Case
from columnfe.models.material import Material
from columnfe.results.column import FirstLimit, StaticResult, Utilisation


def part_utilisation(
    part: str, material: Material, cuts: Mapping[str, Floats]
) -> tuple[Utilisation | None, dict[str, float], list[str]]:
    """The highest utilisation over some cuts' (n, 6) stresses, the largest stress against each strength,
    and warnings of what is left out."""
    by_cut = {position: demands(material, stress) for position, stress in cuts.items()}
    largest = {key: max(each[key] for each in by_cut.values()) for key in next(iter(by_cut.values()))}
    lacking = lacking_strengths(material, largest)
    warnings = [
        f"The {part} has {largest[key]:.3g} MPa of {STRESS_NAMES[key]}, "
        + (
            f"but its {key} is 0: it would crack, which this analysis leaves out."
            if getattr(material, key) == 0
            else f"which is not checked: its material has no {key}{' or f_y' if material.E else ''}."
        )
        for key in lacking
    ]
    if lacking and largest[lacking[0]] == max(largest.values()):
        return None, largest, warnings
    ratios = [
        Utilisation(demand / strength, key, position)
        for position, each in by_cut.items()
        for key, demand in each.items()
        if (strength := material.strength(key))
    ]
    if not ratios:
        return None, largest, warnings
    highest = max(each.ratio for each in ratios)
    # A uniform stress is the same everywhere but for rounding: name the first cut.
    first = next(each for each in ratios if each.ratio >= (1 - 1e-4) * highest)
    return Utilisation(highest, first.strength, first.position), largest, warnings


def first_limit(case: Case, static: StaticResult, critical: float | None) -> FirstLimit:
    """`critical` is the lowest force at which anything buckles, if there is one."""
    if case.load.others() or case.analysis.second_order:  # the stresses are then no multiple of the force
        return FirstLimit(None, None, None, None)
    ratios = {name: part.utilisation.ratio for name, part in static.parts.items() if part.utilisation}
    part = max(ratios, key=ratios.__getitem__, default=None)
    crushing = abs(static.axial_force) / ratios[part] if part and ratios[part] else None
    all_checked = len(ratios) == len(static.parts)
    if crushing is None:
        kind, load = None, None
    elif critical is None or crushing <= critical:
        # A part without a strength might fail sooner still, but it would be crushing all the same.
        kind, load = "crushing", crushing if all_checked else None
    else:
        kind, load = ("buckling", critical) if all_checked else (None, None)
    return FirstLimit(kind, load, crushing, part)
