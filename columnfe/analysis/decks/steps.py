"""Solving a deck's steps in turn."""

from contextlib import ExitStack
from dataclasses import dataclass, replace

import numpy as np

from columnfe.abaqus.building.structure import StepModel, Structure
from columnfe.abaqus.deck import StepDefinition
from columnfe.arrays import Floats
from columnfe.fem.model import Model
from columnfe.solvers.communicator import Communicator
from columnfe.solvers.linear.choice import factorised
from columnfe.solvers.linear.static import StaticSolution, solve_static
from columnfe.solvers.linear.system import System
from columnfe.solvers.nonlinear.contact import ContactState, in_contact, settle


@dataclass(frozen=True, eq=False)
class Solved:
    step: StepDefinition
    model: StepModel
    solution: StaticSolution
    contacts: list[ContactState]
    support_forces: Floats  # for each degree of freedom that the model's supports list
    multipliers: list[Floats]  # of the model's equations
    equation_forces: Floats  # (model size,) what the deck's own equations exert
    least_force: float  # against which to judge the balance where the loads and reactions are nothing


class Stepper:
    """Steps that hold the same degrees of freedom share one factorisation."""

    def __init__(
        self, structure: Structure, solver: str, communicator: Communicator, modes: int, stack: ExitStack
    ) -> None:
        self._structure, self._communicator, self._stack = structure, communicator, stack
        self._choice = solver, modes
        self._system: System | None = None
        self._key: tuple[bytes, ...] = ()
        self.solver_names: dict[str, None] = {}

    def _system_for(self, model: Model) -> System:
        arrays = [each.stiffness for each in model.springs]
        arrays += [
            np.concatenate([getattr(each, name) for each in model.boundaries])
            for name in ("dofs", "directions")
        ]
        key = tuple(each.tobytes() for each in arrays)
        if self._system is None or key != self._key:
            self._system = None
            self._stack.close()
            self._system = self._stack.enter_context(factorised(model, *self._choice, self._communicator))
            self._key = key
            self.solver_names[self._system.solver.name] = None
            return self._system
        return self._system.under(model)

    def static(self, step: StepDefinition, base: Solved | None) -> Solved:
        """A perturbation leaves each contact as its `base` has it."""
        structure = self._structure
        model = structure.model(step, step.boundaries)
        states = base.contacts if base else [ContactState.initial(joint) for joint in structure.joints]
        if states and not step.perturbation:
            states = [replace(state, closings=0 * state.closings) for state in states]
            states = settle(
                model,
                states,
                lambda each: solve_static(self._system_for(each)).displacements,
                self._communicator,
            )
        springs = in_contact(model, states).springs
        if step.perturbation:
            springs = tuple(replace(each, initial=0.0) for each in springs)
        model = replace(model, springs=springs)
        system = self._system_for(model)
        solution = solve_static(system)
        forces = system.model.forces()
        unbalanced = system.internal_forces(solution.displacements) - forces
        multipliers = system.constraints.multipliers(unbalanced)
        from_equations = np.zeros(model.size)
        if len(structure.deck.equations.nodes):
            from_equations = model.equations[-1].matrix.T @ multipliers[-1]
        least = (
            abs(forces - model.load_vector).sum()
            + 1e-3 * abs(system.internal_forces(system.constraints.offset)).sum()
        )
        support_forces = system.constraints.support_forces(unbalanced)
        return Solved(
            step, model, solution, states, support_forces, multipliers, from_equations, 1e-3 * float(least)
        )

    def system_of_modes(self, live: Solved) -> System:
        model = live.model
        if (supports := live.step.mode_boundaries) is not None:
            model = replace(model, boundaries=self._structure.model(live.step, supports).boundaries)
        return self._system_for(model)
