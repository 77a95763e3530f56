"""A period as one complete linopy model: every flight, every candidate route and every conflict."""

import time
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import combinations, product
from typing import Any

import numpy as np

from taxidsl.compiler.bounds import FlightBounds
from taxidsl.compiler.whole import WholeModel
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.plan import Plan, Window
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.arrays import Floats
from taxidsl.network.trajectory.ideal import closed_form_ideals
from taxidsl.network.trajectory.state import FlightState
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.admission import Dispatcher
from taxidsl.planner.causes import cause_of
from taxidsl.planner.conflicts.encounter import FIRST, PARTIES, Encounter
from taxidsl.planner.conflicts.traffic import Party, Traffic
from taxidsl.planner.records import plan_of, record_of
from taxidsl.planner.solving.exact import longest_alone
from taxidsl.planner.solving.known_conflicts import KnownConflicts
from taxidsl.planner.state import PlannerState
from taxidsl.planner.windows import located_model_errors
from taxidsl.rules.claims import Occupation
from taxidsl.rules.rulebook import Rulebook

MOST_FLIGHTS = 40
MOST_ROWS = 200_000
_SPARE = 3600.0
"""The seconds of delay that are left for whatever the user adds."""


class Period:
    """Builds and solves the whole model. Raises `InputError` if it is empty, too large, or has events."""

    def __init__(self, whole: Scenario, start: float | None, end: float | None) -> None:
        self._period = start, end
        self._scenario = scenario = whole.between(start, end).with_own_events().searched_by("exact")
        self._refuse_what_does_not_fit()
        times = [flight.time for flight in scenario.flights]
        in_one_window = scenario.with_settings("planning", window=max(times) - min(times) + 2 * _SPARE)
        state = PlannerState(Rulebook(in_one_window), now=min(times) - _SPARE)
        with located_model_errors(scenario):
            self._traffic = _planned_in_turn(state)
        self._unimpeded = state.unimpeded
        self._flights = self._bounds()
        self.whole = WholeModel(self._flights, state.rules.families, self._every_conflict().all())

    def solve(self, solver: str, **options: Any) -> Plan:
        began, traffic = time.perf_counter(), self._traffic
        with located_model_errors(self._scenario):
            trajectories, is_optimal = self.whole.solve(solver, **options)
        traffic.put(trajectories)
        records = []
        for trajectory in trajectories:
            alone = self._unimpeded[trajectory.id]
            cause = cause_of(traffic, alone, traffic.met_by(alone)) or "an added constraint keeps it back"
            records.append(record_of(self._scenario, trajectory, alone, cause))
        status, gap = "optimal" if is_optimal else "cut short", self.whole.gap
        window = Window(traffic.now, round(time.perf_counter() - began, 4), status, len(records), 1, gap)
        plan = plan_of(self._scenario, records)
        return replace(plan, windows=(window,), period=self._period, assigned=self._scenario.assignments())

    def _refuse_what_does_not_fit(self) -> None:
        scenario, count = self._scenario, len(self._scenario.flights)
        if count == 0:
            raise self._error("empty-period", "the period has no flights", "choose another start or end")
        if count > MOST_FLIGHTS:
            raise self._too_large(f"{count:,} flights, and one program takes {MOST_FLIGHTS} at most")
        if any(pool.count for pool in scenario.pools):
            message = "the file has tugs, and one program does not choose their jobs"
            raise self._error(
                "period-has-tugs", message, "name the towed flights with `using`, or use `plan`"
            )
        ends = (
            max(max(flight.time, flight.slot or 0.0, flight.ctot or 0.0) for flight in scenario.flights)
            + _SPARE
        )
        if scenario.settings.disturbances.share or any(e.flight_id or e.time < ends for e in scenario.events):
            message = "the period has events, and one program knows everything from its start"
            raise self._error("period-has-events", message, "state their outcome in the file, or use `plan`")

    def _too_large(self, what: str) -> InputError:
        hint = "choose a shorter period, or use `plan`, which works in rolling windows"
        return self._error("too-large", f"the period is too large: it has {what}", hint)

    def _error(self, code: str, message: str, hint: str) -> InputError:
        return InputError([Diagnostic(code, message, self._scenario.place("airport", ""), hint)])

    def _bounds(self) -> list[FlightBounds]:
        """Returns bounds that are wide enough for the flights to go one by one, after the first plan ends."""
        traffic, flights = self._traffic, []
        states = [
            FlightState.waiting(traffic.trajectories[f.id].movement, f.time) for f in self._scenario.flights
        ]
        one_by_one = sum(longest_alone(state) + traffic.rules.longest_gap for state in states)
        for state in states:
            delay = traffic.horizon() - state.time + max(one_by_one, _SPARE)
            holding = self._scenario.settings.planning.holding
            flights.append(FlightBounds(state, state.routes, delay, delay, "all" if holding else "none"))
        return flights

    def _every_conflict(self) -> KnownConflicts:
        traffic, known, count = self._traffic, KnownConflicts(self._traffic, self._flights, {}), 0
        options = [[ideal.quickest for ideal in closed_form_ideals(bounds.state)] for bounds in self._flights]
        pairs: list[tuple[Trajectory, Party]] = [
            pair for mine, theirs in combinations(options, 2) for pair in product(mine, theirs)
        ]
        pairs += [pair for mine in options for pair in product(mine, traffic.rules.reservations)]
        for trajectory, other in pairs:
            if encounter := traffic.encounter(trajectory, other):
                margins = encounter.margins(trajectory, other)
                for zone, leader in product(range(encounter.zones), PARTIES):
                    rows = _not_implied(encounter, margins, zone, leader)
                    known.add_rows(trajectory, other, encounter, zone, leader, rows)
                    count += len(rows)
            if count > MOST_ROWS:
                raise self._too_large(f"more than {MOST_ROWS:,} conflict rows")
        for members in _possible_crowds(traffic, options):
            hours, until = traffic.rules.hours(members[0][1].claim), traffic.now + 2 * self._flights[0].delay
            for span in hours.spans(traffic.now, until) if hours else [None]:
                known.add_crowd(members, span)
            count += len(members) ** 2
            if count > MOST_ROWS:
                raise self._too_large(f"more than {MOST_ROWS:,} conflict rows")
        return known


def _planned_in_turn(state: PlannerState) -> Traffic:
    """Makes a first plan, which also gives each flight the further routes that the traffic makes it need."""
    dispatcher = Dispatcher(state)
    for flight in state.scenario.flights:
        state.enter(flight)
    dispatcher.admit_due()
    if state.stranded:
        raise InputError(state.stranded.values())
    return dispatcher.traffic


def _not_implied(encounter: Encounter, margins: Floats, zone: int, leader: int) -> list[int]:
    """Returns the rows of an order, less those that follow from another since a delay is never made up.

    `margins` are at full speed. A row implies any that has as much to spare, with the leader no further on
    and the follower no further back.
    """
    rows = encounter.rows(zone, leader)
    ahead, behind = (
        (encounter.first, encounter.second) if leader == FIRST else (encounter.second, encounter.first)
    )
    table, first = np.unique([-ahead[rows], behind[rows], margins[rows].round(7)], axis=1, return_index=True)
    implied_by = (table[:, :, None] >= table[:, None, :]).all(axis=0).sum(axis=1)
    return sorted((rows.start + first[implied_by == 1]).tolist())


def _possible_crowds(
    traffic: Traffic, options: list[list[Trajectory]]
) -> Iterator[tuple[tuple[Trajectory, Occupation], ...]]:
    """Yields every choice of claims, by different flights, that is one too many for a resource."""
    users: dict[tuple[Hashable, int], dict[str, list[tuple[Trajectory, Occupation]]]] = defaultdict(dict)
    for trajectory in (option for flight in options for option in flight):
        for occupation in traffic.rules.occupations(trajectory.movement.flight, trajectory.route.nodes):
            if (capacity := traffic.rules.capacity(occupation.claim)) is not None:
                by_flight = users[occupation.claim.subject, capacity]
                by_flight.setdefault(trajectory.id, []).append((trajectory, occupation))
    for (_, capacity), by_flight in users.items():
        for flights in combinations(by_flight.values(), capacity + 1):
            yield from product(*flights)
