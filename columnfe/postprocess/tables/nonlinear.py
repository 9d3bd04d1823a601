"""The nonlinear analysis as rows of text, for the terminal and the report."""

from columnfe.formatting import number
from columnfe.postprocess.tables.table import TableData
from columnfe.results.capacity import HingeResult, NonlinearResult


def nonlinear_tables(result: NonlinearResult) -> list[TableData]:
    tables = [_column(result), *([_hinge(result.hinge)] if result.hinge else [])]
    return [table for table in tables if table.rows]


def _column(result: NonlinearResult) -> TableData:
    rows = []
    if (peak := result.peak) and result.ultimate_load is not None:
        rows.append(["ultimate load, kN", result.mode, number(result.ultimate_load / 1e3)])
        if peak.yield_load is not None:
            rows.append(["first yield, kN", f"in the {peak.yield_part}", number(peak.yield_load / 1e3)])
        rows.append(["deflection, mm", "at the ultimate load, beyond the bow", number(peak.deflection)])
    if result.moment is not None:
        rows.append(["section's moment, kN m", result.moment_mode, number(result.moment / 1e6)])
    notes = [f"{part}: {law}." for part, law in result.laws.items()]
    notes += [f"No moment capacity: {result.moment_reason}."] * bool(result.moment_reason)
    return TableData(["Nonlinear", "", "value"], rows, notes, left=2)


def _hinge(hinge: HingeResult) -> TableData:
    rows = [
        [
            name,
            (loops.failure or "none") + "; then it collapses" * loops.collapses,
            "" if loops.failure_rotation is None else number(loops.failure_rotation),
            number(loops.moment / 1e6),
            number(loops.energy / 1e6),
        ]
        for name, loops in (("timber", hinge.timber), ("concrete", hinge.concrete))
        if loops
    ]
    headers = ["Cyclic hinge", "first limit", "rotation\nrad", "moment\nkN m", "energy\nkJ"]
    note = f"{number(hinge.length)} mm long. The concrete has the timber's strength and the same bars."
    return TableData(headers, rows, [note], left=2)
