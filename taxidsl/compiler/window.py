"""Joins some flights' models and their conflicts into one program, and reads its solution."""

from collections.abc import Mapping, Sequence

import numpy as np

from taxidsl.compiler.bounds import FlightBounds
from taxidsl.compiler.flight_model import FlightModel
from taxidsl.compiler.giving_way import Conflict, Order, as_rows
from taxidsl.compiler.presolve import Reduction, kept_stages, reduce
from taxidsl.compiler.program import ArrayProgram, stacked
from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.movement import CandidateRoute
from taxidsl.network.trajectory.trajectory import Trajectory


class WindowProgram:
    """Holds one `program` whose columns are the flights' reduced models, then the conflicts' switches.

    With `every_stage`, no T is cancelled.
    """

    def __init__(
        self,
        flights: Mapping[FlightBounds, FlightModel],
        conflicts: Sequence[Conflict] = (),
        every_stage: bool = False,
    ) -> None:
        undecided = [(conflict, orders) for conflict in conflicts if (orders := conflict.open_orders())]
        needed = _needed_stages(flights, [order for _, orders in undecided for order in orders])
        self.reductions: dict[FlightBounds, Reduction] = {}
        self._first_column: dict[FlightBounds, int] = {}
        self._number_of: dict[FlightBounds, dict[int, int]] = {}
        columns = 0
        for bounds, model in flights.items():
            stages = np.arange(bounds.movement.stages) if every_stage else needed[bounds]
            kept = kept_stages(model, bounds.state.first_open, stages)
            reduction = self.reductions[bounds] = reduce(model, *bounds.on_columns(model, kept), kept)
            self._first_column[bounds] = columns
            self._number_of[bounds] = {old: columns + i for i, old in enumerate(reduction.columns.tolist())}
            columns += len(reduction.columns)
        apart, self.switches = as_rows(undecided, self._time_column, self._route_column, columns)
        parts = [reduction.program for reduction in self.reductions.values()]
        self.program = ArrayProgram(
            np.concatenate([*(part.cost for part in parts), np.zeros(self.switches)]),
            np.concatenate([*(part.lower for part in parts), np.zeros(self.switches)]),
            np.concatenate([*(part.upper for part in parts), np.ones(self.switches)]),
            np.concatenate([*(part.integer for part in parts), np.ones(self.switches, dtype=bool)]),
            stacked(
                [*zip((part.rows for part in parts), self._first_column.values(), strict=True), (apart, 0)]
            ),
            sum(part.offset for part in parts),
        )

    def trajectories(self, values: Floats) -> tuple[Trajectory, ...]:
        found = []
        for bounds, reduction in self.reductions.items():
            first, column = self._first_column[bounds], reduction.model.columns
            x = reduction.restore(values[first : first + len(reduction.columns)])
            route = bounds.movement.routes[int(x[column["route"]].argmax())]
            found.append(bounds.state.trajectory(route, x[column["T"]]))
        return tuple(found)

    def _time_column(self, bounds: FlightBounds, stage: int) -> int:
        return self._number_of[bounds][self.reductions[bounds].model.columns["T"].item(stage)]

    def _route_column(self, bounds: FlightBounds, route: CandidateRoute) -> int:
        candidate = bounds.movement.routes.index(route)
        return self._number_of[bounds][self.reductions[bounds].model.columns["route"].item(candidate)]


def _needed_stages(
    flights: Mapping[FlightBounds, FlightModel], orders: Sequence[Order]
) -> dict[FlightBounds, list[int]]:
    """Returns each flight's stages that a conflict row mentions, and the end of a hold under way."""
    needed = {bounds: [bounds.state.stage + 1] if bounds.state.holding else [] for bounds in flights}
    for order in orders:
        for row in order:
            for moment in (row.leader, row.follower):
                if moment.flight is not None:
                    needed[moment.flight] += [stage for stage, _ in moment.terms]
    return needed
