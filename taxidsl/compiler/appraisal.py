"""Judges one flight alone by its model, which includes whatever the user has added."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from taxidsl.compiler.batches import Compiler
from taxidsl.compiler.bounds import FlightBounds
from taxidsl.compiler.flight_model import FlightModel
from taxidsl.compiler.matrix import ModelError
from taxidsl.compiler.presolve import chain_of
from taxidsl.compiler.program import ArrayProgram
from taxidsl.compiler.solver import Solver, solver_failed
from taxidsl.compiler.window import WindowProgram
from taxidsl.network.trajectory.arrays import Mask
from taxidsl.network.trajectory.ideal import Ideal, closed_form_ideals
from taxidsl.network.trajectory.movement import Movement
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory

_LONGEST_DELAY = 86_400.0
_TOLERANCE = 1e-4


class Appraiser:
    """Finds a flight's best trajectories and prices others, by formula where that fits, else by solver."""

    def __init__(self, compiler: Compiler, solver: Solver, holding: bool) -> None:
        self._compiler, self._solver, self._holding = compiler, solver, holding
        self._closed_forms_fit = lru_cache(maxsize=512)(self._check_closed_forms)
        self._solved_ideals = lru_cache(maxsize=256)(self._solve_ideals)

    def ideals(self, state: FlightState) -> list[Ideal]:
        """Returns the best trajectory on each open route, cheapest first. Raises `ModelError` for none."""
        if self._closed_forms_fit(state.movement):
            return closed_form_ideals(state)
        return self._solved_ideals(state)

    def cost(self, trajectory: Trajectory) -> float:
        """Returns the trajectory's part of the model's objective."""
        if self._closed_forms_fit(trajectory.movement):
            return trajectory.cost
        model = self._compiler.model(trajectory.movement)
        return self._cost_within(model, trajectory, _rows_with_unsettled_columns(model))

    def allows(self, trajectory: Trajectory, now: float) -> bool:
        """Returns whether the trajectory keeps its model's rows and bounds from `now` on."""
        model = self._compiler.model(trajectory.movement)
        x, program = model.values(trajectory), model.program
        outside = np.maximum(program.lower - x, x - program.upper)[model.settled].max() > _TOLERANCE
        rows = self._rows_ahead(model, trajectory, now)
        return not outside and self._cost_within(model, trajectory, rows) < math.inf

    def insist_on(self, trajectory: Trajectory, now: float, disturbed: bool) -> None:
        """Raises `ModelError` if the trajectory breaks a row. If `disturbed`, only the user's rows count."""
        model = self._compiler.model(trajectory.movement)
        rows = model.added if disturbed else self._rows_ahead(model, trajectory, now)
        if self._cost_within(model, trajectory, rows) == math.inf:
            if self._solver.faults and not disturbed:
                raise solver_failed(f"HiGHS gave no answer while {trajectory.id} was being planned")
            names = _culprits(
                model, lambda kept: self._cost_within(model, trajectory, rows & kept) < math.inf
            )
            raise _unmet(trajectory.movement, names, "among the other traffic")

    def _check_closed_forms(self, movement: Movement) -> bool:
        """Returns whether the user's additions leave the prices as they were and allow the usual ideal."""
        state = FlightState.waiting(movement, movement.flight.time)
        ideal = closed_form_ideals(state)[0].trajectory
        return self._compiler.model(movement).has_stated_prices(movement) and self.allows(ideal, state.time)

    def _solve_ideals(self, state: FlightState) -> list[Ideal]:
        model, ideals = self._compiler.model(state.movement), []
        for closed_form in closed_form_ideals(state):
            window = WindowProgram({replace(self._widest(state), routes=(closed_form.route,)): model})
            answer = self._solver.decide(window.program)
            if answer.values is not None:
                (best,) = window.trajectories(answer.values)
                ideals.append(replace(closed_form, floor=answer.objective, least_late=best.late, solved=best))
        if not ideals:
            raise self._why_no_ideal(state, model)
        return sorted(ideals, key=lambda ideal: ideal.floor)

    def _widest(self, state: FlightState) -> FlightBounds:
        slot = state.movement.flight.booked_takeoff or state.time
        seconds = _LONGEST_DELAY + abs(slot - state.time)
        return FlightBounds(state, state.routes, seconds, seconds, "all" if self._holding else "none")

    def _why_no_ideal(self, state: FlightState, model: FlightModel) -> ModelError:
        def can_be_met(kept: Mask) -> bool:
            program = replace(model.program, cost=0 * model.program.cost, rows=model.program.rows.only(kept))
            fewer = replace(model, program=program, family=model.family[kept], added=model.added[kept])
            window = WindowProgram({self._widest(state): fewer})
            return self._solver.decide(window.program).values is not None

        if can_be_met(np.ones(len(model.family), dtype=bool)):
            flight = state.movement.flight.id
            return ModelError("bad-extension", f"the objective has no least value for {flight}", "", flight)
        return _unmet(state.movement, _culprits(model, can_be_met), "on any of its candidate routes")

    def _rows_ahead(self, model: FlightModel, trajectory: Trajectory, now: float) -> Mask:
        rows = np.ones(len(model.family), dtype=bool)
        if now > trajectory.start:
            past = chain_of(model).link_rows[: FlightState.of(trajectory, now).first_open]
            rows[past[past >= 0]] = False
        return rows

    def _cost_within(self, model: FlightModel, trajectory: Trajectory, rows: Mask) -> float:
        """Returns the trajectory's cost, or infinity if it breaks one of `rows`."""
        x, whole = model.values(trajectory), model.program
        is_open = _rows_with_unsettled_columns(model)
        if (whole.rows.shortfall(x)[rows & ~is_open] > _TOLERANCE).any():
            return math.inf
        if model.settled.all():
            return whole.objective(x)
        lower, upper = np.where(model.settled, x, whole.lower), np.where(model.settled, x, whole.upper)
        tied = whole.rows.only(is_open & rows)
        tied = replace(tied, lower=tied.lower - _TOLERANCE / 10, upper=tied.upper + _TOLERANCE / 10)
        return self._solver.decide(ArrayProgram(whole.cost, lower, upper, whole.integer, tied)).objective


def _rows_with_unsettled_columns(model: FlightModel) -> Mask:
    rows = model.program.rows
    return rows.sums(1.0 * ~model.settled[rows.column]) > 0


def _culprits(model: FlightModel, can_be_met: Callable[[Mask], bool]) -> list[str]:
    """Returns the names of a minimal set of constraints that cannot all be met, the user's if any."""
    kept, names = np.ones(len(model.family), dtype=bool), []
    suspects = model.family[model.added] if model.added.any() else model.family
    for family in np.unique(suspects).tolist():
        without = kept & (model.family != family)
        if can_be_met(without):
            names.append(model.names[family])
        else:
            kept = without
    return names


def _unmet(movement: Movement, names: list[str], where: str) -> ModelError:
    flight = movement.flight.id
    what = f"constraint {names[0]}" if len(names) == 1 else f"constraints {', '.join(names)} together"
    return ModelError("unmet-constraint", f"{flight} cannot meet the {what} {where}", flight=flight)
