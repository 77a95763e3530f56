"""States in linopy the model of each flight by itself: routes, holds and the objective.

Each rule adds its own families, and `giving_way` has the rows that keep flights apart.

T is the time at which a stage begins, counted from where the chosen route's full-speed timetable puts it.
That keeps every number small, and leaves the rows free of the clock: a window only sets bounds.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from taxidsl.compiler.route_cases import Case, RouteCases
from taxidsl.compiler.steps import steps_of
from taxidsl.compiler.terms import pick
from taxidsl.network.trajectory.arrays import Floats, Ints
from taxidsl.network.trajectory.movement import CandidateRoute, Movement
from taxidsl.network.trajectory.stages import HOLDS, is_hold, node_of

Family = Callable[["Formulation"], Any]
"""A function that gives a linopy constraint, which takes its name, or `None` if it concerns no flight."""


class Formulation:
    """Builds the linopy `model` of some flights, and offers its variables as expressions.

    `longest_hold` is a big-M, which the presolve tightens to what a window's bounds allow. Constraints that
    are `frozen` are quicker to add, and cannot be changed afterwards.
    """

    def __init__(
        self,
        movements: Sequence[Movement],
        families: Iterable[Family],
        longest_hold: float = 1e7,
        frozen: bool = True,
    ) -> None:
        self.movements, self.steps, self.longest_hold = movements, steps_of(movements), longest_hold
        self.model = linopy.Model()
        _, stages, candidates = self.steps.at.shape
        self.flight = pd.Index([movement.flight.id for movement in movements], dtype=object, name="flight")
        self.stage = pd.RangeIndex(stages, name="stage")
        self.visit = pd.RangeIndex(node_of(stages), name="visit")
        self.candidate = pd.RangeIndex(candidates, name="candidate")
        self.step = pd.RangeIndex(len(self.steps.stage), name="step")
        with strict_labels():
            self._add_variables()
            for family in (*FAMILIES, *families):
                if (rows := family(self)) is not None:
                    self.model.add_constraints(rows, name=family.__name__, freeze=frozen)
            self.model.add_objective(objective(self))

    def _add_variables(self) -> None:
        steps, by_visit = self.steps, [self.flight, self.visit]

        def add(name: str, **options: Any) -> Any:
            return pick(self.model.add_variables(name=name, **options))

        self.route = add("route", binary=True, upper=self.each_route(lambda route: 1.0))
        nodes = np.array(steps.node_names, dtype=object)
        # One flat dimension of the steps really taken, with (flight, node, node, stage) as coordinates.
        coordinates = {
            "step": self.step,
            "flight": ("step", self.flight.to_numpy()[steps.flight]),
            "from_node": ("step", nodes[steps.start]),
            "to_node": ("step", nodes[steps.end]),
            "at_stage": ("step", steps.stage),
        }
        self.X = add("X", binary=True, coords=xr.Coordinates(coordinates))
        not_early = np.tile(np.where(self.stage == 0, 0.0, -np.inf), (len(self.flight), 1))
        self.T = add("T", lower=xr.DataArray(not_early, [self.flight, self.stage]))
        may_hold = (steps.at[:, HOLDS] >= 0).any(axis=-1)
        self.share = add("share", lower=0, upper=xr.DataArray(1.0 * may_hold, by_visit))
        self.full = add("full", binary=True, upper=xr.DataArray(1.0 * may_hold, by_visit))
        self.beyond = add("beyond", lower=0, upper=xr.DataArray(np.where(may_hold, np.inf, 0), by_visit))
        most_early = self.each(lambda m: 0.0 if m.flight.slot is None else m.early)
        self.before = add("before", lower=0, upper=most_early)
        most_late = self.each(lambda m: 0.0 if m.flight.slot is None else np.inf)
        self.after = add("after", lower=0, upper=most_late)
        self.late = add("late", lower=0, coords=[self.flight])
        self.placed = add("placed", lower=self.each(self._least_placed), upper=self.each(self._most_placed))

    def most_place_cost(self, movement: Movement) -> float:
        """Returns a bound on `placed`, the extra cost of losing time where emissions count for more."""
        priced = [route.place_prices for route in movement.routes if route.place_prices is not None]
        return max(
            (abs(second).max() * self.longest_hold + abs(restart).sum() for second, restart in priced),
            default=0.0,
        )

    def _least_placed(self, movement: Movement) -> float:
        priced = [route.place_prices for route in movement.routes if route.place_prices is not None]
        can_gain = any(min(map(np.min, prices)) < 0 for prices in priced)
        return -self.most_place_cost(movement) if can_gain else 0.0

    def _most_placed(self, movement: Movement) -> float:
        return np.inf if self.most_place_cost(movement) else 0.0

    def cases(self, of_route: Callable[[CandidateRoute], Iterable[Case]]) -> RouteCases[Case]:
        """Returns a dimension over what `of_route` gives, for rows that hold only on a certain route."""
        return RouteCases(self.model, self.movements, of_route)

    def name_times(self) -> None:
        """Gives users each flight's `start` and `end` in `model.expressions`, as times of day."""
        scheduled = self.each(lambda m: m.flight.time)
        with strict_labels():
            self.model.add_expressions(self.start + scheduled, name="start")
            self.model.add_expressions(self.end + scheduled, name="end")

    def each(self, value: Callable[[Movement], float]) -> xr.DataArray:
        """Returns a parameter with a value for each flight."""
        return xr.DataArray([value(movement) for movement in self.movements], coords=[self.flight])

    def each_route(self, value: Callable[[CandidateRoute], float]) -> xr.DataArray:
        """Returns a parameter by flight and candidate route. It is 0 where a flight has fewer routes."""
        values = np.zeros((len(self.flight), len(self.candidate)))
        for row, movement in zip(values, self.movements, strict=True):
            row[: len(movement.routes)] = [value(route) for route in movement.routes]
        return xr.DataArray(values, coords=[self.flight, self.candidate])

    def total(self, variable: str, price: Callable[[Movement], float]) -> Any:
        """Returns, for each flight, the sum of a variable times that flight's price for it."""
        found = self.model.variables[variable]
        prices = np.reshape([price(movement) for movement in self.movements], (-1, *[1] * (found.ndim - 1)))
        return pick(found, over=[self.flight], times=prices)

    def of_chosen_route(self, value: Callable[[CandidateRoute], float]) -> Any:
        """Returns, for each flight, the `value` of the route that it takes."""
        return pick(self.model.variables["route"], over=[self.flight], times=self.each_route(value))

    def of_chosen_steps(self, weights: Floats) -> Any:
        """Returns, for each flight and stage, the sum of weight × X over its steps."""
        return self._sum_of_steps(weights, self.steps.at, self.stage)

    @property
    def may_hold(self) -> Any:
        """Returns, for each flight and visit, 1 if the chosen route allows a hold there."""
        return self._sum_of_steps(np.ones(len(self.step)), self.steps.at[:, HOLDS], self.visit)

    @property
    def routes_by_step(self) -> Any:
        """Returns, for each step, the sum of the routes that take it."""
        return pick(self.model.variables["route"], self.steps.flight, [self.step], self.steps.taken_by)

    def delay_at(self, stage: int) -> Any:
        """Returns each flight's delay, T, at one stage."""
        return pick(self.model.variables["T"], np.s_[:, stage], [self.flight])

    @cached_property
    def start(self) -> Any:
        """Returns the seconds from each flight's ready or exit time to its start."""
        return self.delay_at(0)

    @cached_property
    def last_delay(self) -> Any:
        """Returns each flight's delay at its end. Stages past the end of a shorter route add none."""
        return self.delay_at(-1)

    @cached_property
    def end(self) -> Any:
        """Returns the seconds from each flight's ready or exit time to its end."""
        return self.last_delay + self.of_chosen_route(lambda route: route.duration)

    @cached_property
    def slowing(self) -> Any:
        """Returns the seconds lost in each stage by taxiing slowly, apart from holding and restarting."""
        T, share, beyond = (self.model.variables[name] for name in ("T", "share", "beyond"))
        stages, over = self.stage.to_numpy(), [self.flight, self.stage]
        following, visit = np.s_[:, np.minimum(stages + 1, stages[-1])], np.s_[:, node_of(stages)]
        holds = [is_hold(stage) for stage in self.stage]
        per_share = [np.where(holds, movement.full_after, movement.lag) for movement in self.movements]
        stopping = pick(share, visit, over, times=per_share) + pick(beyond, visit, over, times=holds)
        return pick(T, following, over) - self.T - stopping

    def _sum_of_steps(self, weights: Floats, at: Ints, dimension: pd.Index) -> Any:
        times = np.where(at < 0, 0.0, weights[at])
        return pick(self.model.variables["X"], at, [self.flight, dimension], times)


@contextmanager
def strict_labels() -> Iterator[None]:
    """Makes linopy refuse mismatched labels within the block. By default it pairs them by position."""
    with linopy.options:
        linopy.options["semantics"] = "v1"
        yield


def one_route(f: Formulation) -> Any:
    """Each flight takes exactly one of its candidate routes (Eqs. 13, 17, 18)."""
    return f.route.sum("candidate") == 1


def route_steps(f: Formulation) -> Any:
    """A step is taken if, and only if, the chosen route takes it (Eqs. 19 to 21)."""
    return f.X - f.routes_by_step == 0


def hold_place(f: Formulation) -> Any:
    """An aircraft holds only where its route allows it: not at its ends, nor where a rule forbids it."""
    return f.share - f.may_hold <= 0


def full_stop(f: Formulation) -> Any:
    """A full stop needs the whole of a break-away (Eqs. 9, 11)."""
    return f.share - f.full >= 0


def long_hold(f: Formulation) -> Any:
    """Only a full stop goes beyond `full_after`, which pins `share` from both sides (Eqs. 8, 10)."""
    return f.beyond - f.longest_hold * f.full <= 0


def objective(f: Formulation) -> Any:
    """Returns the cost of slot deviation, emissions and time, each at its price (Eqs. 3, 6 to 9, 12)."""
    time_lost = (f.last_delay - f.start) * f.each(lambda m: m.taxi)
    taxiing = f.of_chosen_route(lambda route: route.cost) + time_lost
    stopping = f.total("share", lambda m: m.restart + (m.hold - m.taxi) * m.full_after)
    standing = f.total("beyond", lambda m: m.hold - m.taxi)
    off_slot = f.total("before", lambda m: m.deviation) + f.total("after", lambda m: m.deviation)
    timing = off_slot + f.end * f.each(lambda m: m.finish) + f.total("late", lambda m: m.lateness)
    return (taxiing + stopping + standing + timing + f.placed).sum()


FAMILIES: tuple[Family, ...] = (one_route, route_steps, hold_place, full_stop, long_hold)
