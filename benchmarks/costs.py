"""The cost model of `auto` beside measurements. Run `python -m benchmarks.costs` on an idle machine."""

import json
import sys

from benchmarks.timing import BENCHMARK, Job, columnfe, run

# Long and flat meshes, with two mirror planes and with none.
MESHES = [
    ["mesh.size=50", "mesh.layers=60"],
    ["mesh.size=25", "mesh.layers=40", 'section.faces=["x+","y+"]'],
    ["mesh.size=12.5", "mesh.layers=10", 'section.faces=["x+","y+"]'],
    ["mesh.size=11", "mesh.layers=3", 'section.faces=["x+","y+"]'],
    ["mesh.size=8", "mesh.layers=6"],
]


def estimates(changes: list[str]) -> dict[str, list[float]]:

    from columnfe.analysis.columns.model import ColumnModel, build_body
    from columnfe.meshing.planning import plan_mesh
    from columnfe.models.case_file import load_case, parse_change
    from columnfe.solvers.linear.choice import estimate_costs
    from columnfe.solvers.linear.costs import base_memory

    case = load_case(BENCHMARK, dict(map(parse_change, changes)))
    model = ColumnModel(case, build_body(case.column.section, plan_mesh(case))).model
    base = base_memory(model.nodal_size, case.analysis.modes)
    costs = estimate_costs(model, case.analysis.modes)
    return {name: [cost.seconds, (base + cost.memory) / 1e6] for name, cost in costs.items()}


def main() -> None:
    for changes in MESHES:
        print(" ".join(changes))
        expected = run(Job([sys.executable, "-m", "benchmarks.costs", *changes])).json
        for name in ("layered", "direct", "petsc"):
            timed, (seconds, megabytes) = run(columnfe(BENCHMARK, *changes, solver=name)), expected[name]
            print(
                f"  {name:<8} process {timed.seconds:6.1f} s {timed.megabytes:6.0f} MB;"
                f" estimate for the solver {seconds:6.1f} s {megabytes:6.0f} MB",
                flush=True,
            )


if __name__ == "__main__":
    print(json.dumps(estimates(sys.argv[1:]))) if sys.argv[1:] else main()
