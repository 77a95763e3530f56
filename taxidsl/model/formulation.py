"""The model of each flight by itself, in linopy. `separation` adds the rows that keep flights apart.

T is the time at which a stage begins, counted from where the chosen route's full-speed timetable puts it.
That keeps every number small, and leaves the rows free of the clock: a window only sets bounds.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from taxidsl.model.movement import Movement
from taxidsl.model.steps import steps_of

LONGEST_HOLD = 1e6
"""The big-M of `long_hold`, which a window replaces by the smallest that its bounds allow."""

ORDERS = 20_000
"""How many order switches a window can draw on."""


class Formulation:
    """The linopy model of some flights, with its variables by name."""

    def __init__(self, movements: Sequence[Movement]) -> None:
        self.movements, self.steps = movements, steps_of(movements)
        self.model = linopy.Model()
        with linopy.options:
            linopy.options["semantics"] = "v1"
            self._add_variables()
            for family in FAMILIES:
                self.model.add_constraints(family(self), name=family.__name__)
            self.model.add_objective(objective(self))

    def _add_variables(self) -> None:
        add, steps = self.model.add_variables, self.steps
        count, stages, candidates = steps.at.shape
        self.aircraft = pd.RangeIndex(count, name="aircraft")
        self.stage = pd.RangeIndex(stages, name="stage")
        self.candidate = pd.RangeIndex(candidates, name="candidate")
        visit = [self.aircraft, pd.RangeIndex(stages // 2, name="visit")]
        self.step = pd.RangeIndex(len(steps.stage), name="step")
        self.route = add(binary=True, coords=[self.aircraft, self.candidate], name="route")
        nodes, flights = (
            np.array(steps.names, dtype=object),
            np.array([m.flight.id for m in self.movements], dtype=object),
        )
        # One flat dimension of the steps really taken, with (aircraft, node, node, stage) as coordinates.
        self.X = add(binary=True, coords=[self.step], name="X").assign_coords(
            flight=("step", flights[steps.aircraft]),
            from_node=("step", nodes[steps.start]),
            to_node=("step", nodes[steps.end]),
            at_stage=("step", steps.stage),
        )
        self.T = add(lower=0, coords=[self.aircraft, self.stage], name="T")
        self.share = add(lower=0, upper=1, coords=visit, name="share")
        self.full = add(binary=True, coords=visit, name="full")
        self.beyond = add(lower=0, coords=visit, name="beyond")
        self.before = add(lower=0, coords=[self.aircraft], name="before")
        self.after = add(lower=0, coords=[self.aircraft], name="after")
        self.late = add(lower=0, coords=[self.aircraft], name="late")
        self.order = add(binary=True, coords=[pd.RangeIndex(ORDERS, name="conflict")], name="order")

    def each(self, value: Callable[[Movement], float]) -> xr.DataArray:
        """A parameter over `aircraft`."""
        return xr.DataArray([value(movement) for movement in self.movements], coords=[self.aircraft])

    def each_course(self, attribute: str) -> xr.DataArray:
        """A parameter over `aircraft` and `candidate`."""
        values = np.zeros((len(self.aircraft), len(self.candidate)))
        for row, movement in zip(values, self.movements, strict=True):
            row[: len(movement.courses)] = [getattr(course, attribute) for course in movement.courses]
        return xr.DataArray(values, coords=[self.aircraft, self.candidate])

    def sum_of_steps(self, weights: Any, stages: slice, dimension: pd.Index) -> Any:
        """The sum of weight × X over the steps of each aircraft and stage."""
        at = self.steps.at[:, stages]
        coords = [self.aircraft, dimension, self.candidate]
        weight = xr.DataArray(np.where(at < 0, 0.0, weights[at]), coords=coords)
        return (_pick(self.X, step=xr.DataArray(at.clip(0), coords=coords)) * weight).sum("candidate")

    @cached_property
    def start(self) -> Any:
        """When the flight starts, after its ready or exit time."""
        return _pick(self.T, stage=0)

    @cached_property
    def last_delay(self) -> Any:
        last = xr.DataArray([m.stages - 1 for m in self.movements], coords=[self.aircraft])
        return _pick(self.T, stage=last, aircraft=xr.DataArray(self.aircraft))

    @cached_property
    def end(self) -> Any:
        """When the flight ends, after its ready or exit time."""
        return self.last_delay + (self.route * self.each_course("duration")).sum("candidate")

    @cached_property
    def slowing(self) -> Any:
        """What a stage takes beyond the timetable, the hold in it, and the lag from the hold before it."""
        stage = xr.DataArray(self.stage)
        is_hold, visit = stage % 2 == 0, stage // 2
        per_share = self.each(lambda m: m.full_after).where(is_hold, self.each(lambda m: m.lag))
        stopping = _pick(self.share, visit=visit) * per_share + _pick(self.beyond, visit=visit) * (
            1.0 * is_hold
        )
        return _pick(self.T, stage=(stage + 1).clip(max=len(stage) - 1)) - self.T - stopping


def _pick(variable: linopy.Variable, **indexers: Any) -> linopy.Variable:
    """Select by position, without the labels that the selection leaves behind."""
    picked = variable.data.reset_coords(drop=True).drop_vars(indexers).isel(indexers)
    return linopy.Variable(picked, variable.model, variable.name, skip_broadcast=True)


def one_route(f: Formulation) -> Any:
    """Each flight takes exactly one of its candidate routes (Eqs. 13, 17, 18)."""
    return f.route.sum("candidate") == 1


def route_steps(f: Formulation) -> Any:
    """A step is taken if, and only if, the chosen route takes it (Eqs. 19 to 21)."""
    routes = _pick(f.route, aircraft=xr.DataArray(f.steps.aircraft, coords=[f.step]))
    taken_by = xr.DataArray(1.0 * f.steps.taken_by, coords=[f.step, f.candidate])
    return _pick(f.X) - (routes * taken_by).sum("candidate") == 0


def top_speed(f: Formulation) -> Any:
    """No stage is quicker than the timetable, with the hold and the lag after it (Eqs. 22 to 26)."""
    return f.slowing >= 0


def lowest_speed(f: Formulation) -> Any:
    """No stage is slower than its segment allows at the lowest speed (Eq. 27)."""
    return f.slowing - f.sum_of_steps(f.steps.slack, slice(None), f.stage) <= 0


def hold_place(f: Formulation) -> Any:
    """An aircraft holds only where its route allows it: not at its ends, nor on a guarded runway."""
    return (
        f.share - f.sum_of_steps(np.ones(len(f.steps.stage)), slice(None, None, 2), f.share.indexes["visit"])
        <= 0
    )


def full_stop(f: Formulation) -> Any:
    """A full stop needs the whole of a break-away (Eqs. 9, 11)."""
    return f.share - f.full >= 0


def long_hold(f: Formulation) -> Any:
    """Only a full stop goes beyond `full_after`, which pins `share` from both sides (Eqs. 8, 10)."""
    return f.beyond - LONGEST_HOLD * f.full <= 0


def slot_deviation(f: Formulation) -> Any:
    """A departure ends `before` or `after` its slot (Eqs. 4, 5)."""
    has_slot = f.each(lambda m: float(m.flight.slot is not None))
    slot = f.each(lambda m: 0.0 if m.flight.slot is None else m.flight.slot - m.flight.time)
    return f.end * has_slot + f.before - f.after == slot


def lateness(f: Formulation) -> Any:
    """An arrival is late by its time kept on the runway, a departure past its tolerance (Eqs. 14 to 16)."""
    arrives = f.each(lambda m: float(m.flight.kind == "arrival"))
    return f.late - f.start * arrives - f.after >= (arrives - 1) * f.each(lambda m: m.tolerance)


def warm_up(f: Formulation) -> Any:
    """A departure takes off only when the engines that it started last are warm."""
    return f.end >= f.each(lambda m: m.warm_up)


def objective(f: Formulation) -> Any:
    """Slot deviation, emissions and time, each at its price (Eqs. 3, 6 to 9, 12)."""
    taxi, standing = f.each(lambda m: m.taxi), f.each(lambda m: m.hold - m.taxi)
    stop = f.each(lambda m: m.restart) + standing * f.each(lambda m: m.full_after)
    taxiing = (f.route * f.each_course("cost")).sum("candidate") + (f.last_delay - f.start) * taxi
    holding = (f.share * stop + f.beyond * standing).sum("visit")
    timing = f.before + f.after + f.end * f.each(lambda m: m.finish) + f.late * f.each(lambda m: m.lateness)
    return (taxiing + holding + timing).sum()


FAMILIES: tuple[Callable[[Formulation], Any], ...] = (
    one_route,
    route_steps,
    top_speed,
    lowest_speed,
    hold_place,
    full_stop,
    long_hold,
    slot_deviation,
    lateness,
    warm_up,
)
