"""The limit on the size of a mesh."""

from columnfe.meshing.plan import MeshPlan
from columnfe.runtime import memory
from columnfe.solvers.linear.costs import base_memory


def refuse_hopeless_size(plan: MeshPlan, modes: int) -> None:
    """Refuse, before meshing, what no back end could hold. Each back end's own needs are checked later."""
    unknowns = float(plan.cell_count * plan.layer_count * (12 if plan.order == 2 else 3))
    needed = base_memory(unknowns, modes)
    if needed > memory.ALWAYS_FITS and needed > (available := memory.available_memory()):
        raise memory.too_large(unknowns, f"more than {memory.gigabytes(needed)}", available)
