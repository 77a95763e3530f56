"""All that the planner knows and has decided. Whatever else it keeps is a cache."""

import heapq
from bisect import bisect_left, insort
from collections.abc import Container, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, fields, replace
from itertools import chain
from typing import Any

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.events import Cancellation, Event
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import Incident, Refusal, Window
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.prices import Prices
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.conflicts.traffic import Situation
from taxidsl.planner.parameters import PARAMETERS
from taxidsl.planner.records import FlightRecord
from taxidsl.planner.search.budget import Merit
from taxidsl.prepare.tug_jobs import Job

_REMEMBERED = 900.0
"""For this long after its end, a controller that takes over may still need a flight's trajectory."""


@dataclass
class PlannerState(Situation):
    """The planner's whole state. Each field is an unchanging value, or a flat collection of such values.

    So `saved` has nothing to forget, and a new field needs no code of its own.
    """

    prices: Prices | None = None
    credit: int = PARAMETERS.most_credit
    """The work that the search may still spend on improving plans that are already safe."""
    merits: dict[str, Merit] = field(default_factory=dict)
    """How each kind of the search's moves has done lately."""
    serial: int = 0
    """Counts what has been queued, so that ties keep their order."""

    waiting: dict[str, Flight] = field(default_factory=dict)
    queue: list[tuple[float, int, Flight]] = field(default_factory=list)
    """When each flight is due, in order. One that is no longer `waiting` is passed over."""
    events: list[tuple[float, int, Event]] = field(default_factory=list)

    unimpeded: dict[str, Trajectory] = field(default_factory=dict)
    disturbed: set[str] = field(default_factory=set)
    """The flights that an event has met under way."""
    causes: dict[str, str] = field(default_factory=dict)
    recently_gone: dict[str, Trajectory] = field(default_factory=dict)

    tugs: dict[str, str] = field(default_factory=dict)
    """The tug that is to tow each flight."""
    jobs: dict[str, tuple[Job, ...]] = field(default_factory=dict)
    """Each tug's jobs in order, with their planned times, or else those that they were chosen by."""
    planned_jobs: dict[str, Job] = field(default_factory=dict)
    """The jobs of the standing flights, as they were when the tugs were last dispatched."""
    missed_tugs: list[str] = field(default_factory=list)

    recorded: dict[str, Trajectory] = field(default_factory=dict)
    """The standing trajectories as they were when `records` was last brought up to date."""
    records: dict[str, FlightRecord] = field(default_factory=dict)
    windows: list[Window] = field(default_factory=list)
    applied: list[Event] = field(default_factory=list)
    refused: list[Refusal] = field(default_factory=list)
    incidents: list[Incident] = field(default_factory=list)
    stranded: dict[str, Diagnostic] = field(default_factory=dict)

    @property
    def scenario(self) -> Scenario:
        """The scenario, as the events so far have changed it."""
        return self.rules.scenario

    def saved(self) -> dict[str, Any]:
        return {entry.name: _copied(getattr(self, entry.name)) for entry in fields(self)}

    def restore(self, saved: dict[str, Any]) -> None:
        for name, value in saved.items():
            setattr(self, name, _copied(value))

    @contextmanager
    def whole_or_not_at_all(self) -> Iterator[None]:
        """Restores the state if anything is raised within, even Ctrl-C."""
        saved = self.saved()
        try:
            yield
        except BaseException:
            self.restore(saved)
            raise

    def enter(self, flight: Flight) -> None:
        """Puts a flight among those that wait for a clearance."""
        self.waiting[flight.id] = flight
        self.serial += 1
        insort(self.queue, (flight.time - self.rules.notice(flight), self.serial, flight))

    def schedule(self, event: Event) -> None:
        """Queues an event for its time, or for now if that has passed."""
        event = replace(event, time=self.now) if event.time < self.now else event
        self.serial += 1
        heapq.heappush(self.events, (event.time, self.serial, event))

    def next_event(self) -> Event:
        """Takes the next event. Of two cancellations for one aircraft, the later flight's comes first."""
        entry, flights = self.events[0], self.scenario.flights_by_id
        if isinstance(entry[2], Cancellation):
            by_inbound = {}
            for other in self.events:
                due, _, event = other
                if due <= self.now and isinstance(event, Cancellation) and event.flight in flights:
                    by_inbound[flights[event.flight].after] = other
            while entry[2].flight_id in by_inbound:
                entry = by_inbound.pop(entry[2].flight_id)
        self.events.remove(entry)
        heapq.heapify(self.events)
        return entry[2]

    def next_due(self) -> tuple[float, Flight] | None:
        """Returns the waiting flight that needs the airport first, and when."""
        while self.queue and self.waiting.get(self.queue[0][2].id) is not self.queue[0][2]:
            del self.queue[0]
        return (self.queue[0][0], self.queue[0][2]) if self.queue else None

    def upcoming(self, count: int) -> list[Flight]:
        return [flight for *_, flight in self.queue[:count] if self.waiting.get(flight.id) is flight]

    def due_before(self, time: float) -> list[Flight]:
        self.next_due()  # which clears the head of the queue
        return self.upcoming(bisect_left(self.queue, (time,)))

    def cleared(self) -> dict[str, Trajectory]:
        """Returns the standing trajectories that are clearances, and so no longer provisional."""
        return {
            flight: standing for flight, standing in self.trajectories.items() if flight not in self.waiting
        }

    def withdraw(self, flight: str) -> None:
        """Takes a flight out, whether it waits or has a clearance."""
        for table in (self.waiting, self.trajectories, self.unimpeded, self.causes):
            table.pop(flight, None)
        self.disturbed.discard(flight)

    def history(self, flights: Container[str]) -> dict[str, Any]:
        """Returns the fields of a plan for these flights that tell how the day went."""
        return {
            "missed_tugs": tuple(flight for flight in self.missed_tugs if flight in flights),
            "windows": tuple(self.windows),
            "events": tuple(self.applied),
            "refused": tuple(self.refused),
            "incidents": tuple(self.incidents),
        }

    def has_gone(self, flight: str) -> bool:
        return flight in self.records and flight not in self.recorded

    def move_to(self, now: float) -> None:
        """Makes that the present, and lets go of the flights that ended too long ago to hold anyone up."""
        self.now = now
        over = [old for old in self.trajectories.values() if old.end + self.rules.longest_gap < now]
        for rule in self.rules.rules.values() if over else ():
            active = (name for name, trajectory in self.trajectories.items() if trajectory.end >= now)
            kept = rule.still_binding([old.id for old in over], chain(self.waiting, active))
            over = [old for old in over if old.id not in kept]
        for trajectory in over:
            self.withdraw(trajectory.id)
            self.recorded.pop(trajectory.id, None)
            self.recently_gone[trajectory.id] = trajectory
        if over:
            standing = {trajectory.route for trajectory in self.trajectories.values()}
            self.waived = {pair: rows for pair, rows in self.waived.items() if not standing.isdisjoint(pair)}
            self.recently_gone = {
                f: old for f, old in self.recently_gone.items() if old.end > now - _REMEMBERED
            }


def _copied(value: Any) -> Any:
    return copy(value) if isinstance(value, dict | list | set) else value
