"""Following real aircraft from their reports, and writing up what they flew."""

import math
from collections import defaultdict

from taxidsl.apps.live.positions import progress_of
from taxidsl.domain.events import Position, Stop
from taxidsl.domain.plan import Flown, Incident, Plan, Refusal
from taxidsl.domain.registry import RULES
from taxidsl.domain.settings import Crews
from taxidsl.planner import Planner
from taxidsl.planner.control.controller import Controller
from taxidsl.planner.control.messages import Clearance, GiveWay, Instructions, Sighting
from taxidsl.planner.control.record import flown_plan
from taxidsl.planner.events.refusals import RefusedError
from taxidsl.simulation.replay import replayed

DOUBT = 120.0
"""A silent aircraft is taken to follow its clearance.

For this many seconds a report can still correct that.
"""
_OUT_OF_TURN = 30.0
"""An aircraft is out of turn if it is seen this many seconds beyond where its gates could let it be."""


class Tracker:
    """A controller for a real feed, which takes over from a planner as it stood at the time `since`."""

    def __init__(self, planner: Planner, crews: Crews, since: float) -> None:
        self.controller, self._since = Controller(planner, crews), since
        self._field = field = self.controller.field
        field.orders.history, field.sightings = [], defaultdict(list)
        self.controller.take_over(since)
        self._last: dict[str, Clearance] = {}
        self._heard: dict[str, float] = {}
        for event in field.state.applied:
            if isinstance(event, Position) and event.time > since:
                self._take_in(event)

    def window(self, now: float, reports: list[Position]) -> Instructions:
        """Takes in the reports that have come since the last window, and returns what to tell the crews."""
        field, state = self._field, self._field.state
        for report in reports:
            try:
                self._take_in(report)
            except RefusedError as refusal:
                state.refused.append(Refusal(report, str(refusal)))
            else:
                state.applied.append(report)
        field.orders.cost()
        certain = now - (DOUBT if self._heard else 0.0)
        silent = (flight for flight in field.aircraft if field.orders.row(flight)["free"] < certain)
        assumed = [
            Sighting(f, field.orders.progress_at(f, certain), certain)
            for f in silent
            if not field.has_ended(f)
        ]
        instructions = self.controller.window(now, [each for each in assumed if each.progress > 0])
        self._last.update((clearance.flight.id, clearance) for clearance in instructions.clearances)
        return instructions

    def plan(self) -> Plan:
        """Returns all that has been flown, with what is expected of the flights that have not ended."""
        field, flights = self._field, []
        assert field.orders.history is not None and field.sightings is not None
        give_way: dict[str, list[GiveWay]] = defaultdict(list)
        for flight, standing in field.orders.give_ways().items():
            give_way[flight] += standing
        for flight, order in field.orders.history:
            give_way[flight].append(order)
        known = {*field.aircraft, *field.sightings}
        for flight in sorted(known):
            seen = list(field.sightings.get(flight, ()))
            if flight in field.aircraft and not field.has_ended(flight):
                seen += field.expected_way(flight)
            orders = tuple(order for order in give_way[flight] if order.flight in known)
            clearance = self._last.get(flight) or self.controller.radio.clearance(field.aircraft[flight], ())
            flights.append((clearance._replace(give_way=orders), seen))
        stops = [e for e in field.state.applied if isinstance(e, Stop) and e.time + e.duration > self._since]
        return flown_plan(field, replayed(field.state.scenario, flights, stops, self._since), Flown("live"))

    def _take_in(self, report: Position) -> None:
        field, flight = self._field, report.flight
        if flight not in field.state.scenario.flights_by_id:
            raise RefusedError(f"there is no flight {flight}, or it was cancelled")
        if flight not in field.aircraft or field.has_ended(flight):
            if report.latitude is None and flight in field.state.waiting:
                raise RefusedError(f"{flight} has no clearance yet")
            return  # a feed also shows aircraft that are parked, or in the air
        row, aircraft = field.orders.row(flight), field.aircraft[flight]
        last = float(row["seen"])
        seconds = max(0.0, report.time - min(row["free"], self._heard.get(flight, math.inf)))
        progress = progress_of(
            report, aircraft.course, field.state.scenario.airport, last, seconds + field.advance
        )
        if progress is None and aircraft.lands and not row["started"]:
            progress = 0.0
        if progress is None or report.time <= self._heard.get(flight, -math.inf):
            return
        self._heard[flight] = report.time
        if progress > 0 and report.time <= aircraft.ready:
            message = f"{flight} was seen to have started before its time"
            field.state.incidents.append(Incident(report.time, (flight,), message))
        else:
            field.see(flight, self._held_to_its_gates(flight, progress, report.time), report.time)

    def _held_to_its_gates(self, flight: str, progress: float, time: float) -> float:
        """Returns a reported progress, or else the place of a gate that noise has put it just beyond.

        An aircraft that is far beyond a gate is out of turn, if the other one is known not to be through.
        """
        field = self._field
        for gate, other in field.orders.gates_passed(flight, progress):
            is_heard = self._heard.get(other, -math.inf) > time - 2 * field.advance
            short = gate.clear - field.orders.row(other)["seen"]
            if (
                progress - gate.stand < 2 * field.manner.braking_s
                and field.orders.time_at(other, gate.clear) > time
            ):
                return gate.stand
            if is_heard and short > _OUT_OF_TURN + 2 * field.advance:
                field.see(flight, progress, time)
                if not self.controller.order_again(flight):
                    message = f"{flight} was seen beyond where it had to give way to {other}"
                    field.state.incidents.append(Incident(time, (flight, other), message, RULES))
                break
        return progress
