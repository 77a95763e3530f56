"""The rows that keep flights apart: one of two orders holds wherever both take the courses in conflict.

Node, head-on and in-trail conflicts (Eqs. 28 to 30), distance, runways, wake, stands and closures all have
this one form. They differ only in their points and gaps, which `planning` works out.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import linopy
import numpy as np
import xarray as xr

from taxidsl.model.compiled import Compiled
from taxidsl.model.movement import Course
from taxidsl.model.scope import Scope

_TOLERANCE = 1e-6
_TERMS = 7  # two times and a route for each flight, and the order


class Moment(NamedTuple):
    """A time that is linear in T: `constant` plus the sum of weight × T[flight, stage]."""

    constant: float
    terms: tuple[tuple[Scope, int, float], ...] = ()


class Margin(NamedTuple):
    """A `Moment` that must not be negative, with its least and most within the bounds."""

    value: Moment
    least: float
    most: float


@dataclass(eq=False)
class Conflict:
    """If all of `courses` are taken, then every margin of one of the two `orders` holds."""

    courses: tuple[tuple[Scope, Course], ...]
    orders: tuple[list[Margin], list[Margin]] = field(default_factory=lambda: ([], []))

    def open_orders(self) -> list[list[Margin]]:
        """What is left to decide: nothing if an order holds anyway, and no order that the bounds rule out."""
        orders = [[margin for margin in order if margin.least < -_TOLERANCE] for order in self.orders]
        if not all(orders):
            return []
        possible = [order for order in orders if all(margin.most >= -_TOLERANCE for margin in order)]
        return possible or [[min(orders[0], key=lambda margin: margin.most)]]


def moment(scope: Scope, course: Course, position: float) -> Moment:
    """When a flight is at a position of a course: linear between the times at the stage's two ends."""
    footing = scope.footing
    if footing.flown is not None and position <= footing.position:
        return Moment(footing.flown.time_at(np.array([position])).item())
    stage, base = int(position), scope.movement.flight.time
    share = position - stage
    if share == 0:
        return Moment(base + course.timetable.item(stage), ((scope, stage, 1.0),))
    ends = base + course.timetable.item(stage + 1)
    if footing.flown is not None and stage == footing.stage:
        share = (position - footing.position) / (stage + 1 - footing.position)
        return Moment((1 - share) * footing.time + share * ends, ((scope, stage + 1, share),))
    constant = (1 - share) * (base + course.timetable.item(stage)) + share * ends
    return Moment(constant, ((scope, stage, 1 - share), (scope, stage + 1, share)))


def margin(leader: Moment, follower: Moment, gap: float) -> Margin:
    """The follower comes at least `gap` after the leader."""
    terms = follower.terms + tuple((scope, stage, -weight) for scope, stage, weight in leader.terms)
    least = most = constant = follower.constant - leader.constant - gap
    for scope, stage, weight in terms:
        low, high = scope.bounds if weight > 0 else scope.bounds[::-1]
        least, most = least + weight * low.item(stage), most + weight * high.item(stage)
    return Margin(Moment(constant, terms), least, most)


def give_way(compiled: Compiled, conflicts: Iterable[Conflict]) -> linopy.Constraint:
    """margin ≥ −M × (switches that are off), where M is the most by which the margin can fall short."""
    T, route, order = (compiled.columns[name] for name in ("T", "route", "order"))
    switches = iter(order.tolist())
    rows: list[tuple[list[tuple[float, int]], float]] = []
    for conflict in conflicts:
        orders = conflict.open_orders()
        switch = next(switches) if len(orders) == 2 else -1
        taken = [
            route.item(compiled.aircraft[scope.movement], scope.movement.courses.index(course))
            for scope, course in conflict.courses
            if len(scope.courses) > 1
        ]
        for reverse, margins in enumerate(orders):
            on = [*taken, switch] if switch >= 0 and not reverse else taken
            for (constant, times), least, _ in margins:
                terms = [(weight, T.item(compiled.aircraft[s.movement], k)) for s, k, weight in times]
                terms += [(least, column) for column in on] + [(-least, switch)] * reverse
                rows.append((terms + [(0.0, -1)] * (_TERMS - len(terms)), least * len(on) - constant))
    table = np.array([terms for terms, _ in rows]).reshape(-1, _TERMS, 2)
    data = {
        "coeffs": (("row", "_term"), table[..., 0]),
        "vars": (("row", "_term"), table[..., 1].astype(int)),
        "sign": ("row", np.full(len(rows), ">=")),
        "rhs": ("row", np.array([bound for _, bound in rows])),
        "scaling": ("row", np.ones(len(rows))),
    }
    # Built whole: through linopy's arithmetic, these rows would take longer than solving them.
    return linopy.Constraint(xr.Dataset(data), compiled.formulation.model, "give_way", skip_broadcast=True)
