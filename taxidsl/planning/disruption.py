"""What each kind of event does to the schedule and to the standing plans."""

import math
from collections.abc import Mapping
from dataclasses import replace

from taxidsl.domain.events import Addition, Cancellation, Change, Closing, Event, Position, Stop
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import Incident
from taxidsl.model.alone import ideals
from taxidsl.model.track import Kink, Track
from taxidsl.planning.dispatch import Dispatch
from taxidsl.planning.effort import Effort
from taxidsl.planning.objections import objection_to, objection_to_order
from taxidsl.planning.recovery import recover
from taxidsl.planning.sightings import corrected


class RefusedError(Exception):
    """The event cannot take effect, and has changed nothing."""


class Disruption:
    def __init__(self, dispatch: Dispatch) -> None:
        self._dispatch, self._traffic = dispatch, dispatch.traffic
        self._last_seen: dict[str, Kink] = {}

    def apply(self, event: Event, effort: Effort) -> None:
        dispatch, traffic = self._dispatch, self._traffic
        if reason := objection_to(event, dispatch):
            raise RefusedError(reason)
        scenario, before = dispatch.scenario, traffic.snapshot()
        try:
            self._absorb(event, before.tracks, effort)
        except Exception as error:
            # Whatever went wrong, the plans from before still stand. And a journal must never hold an event
            # that stops every restart.
            dispatch.update(scenario)
            traffic.restore(before)
            fault = f"a fault in taxidsl, which please report: {error!r}"
            raise error if isinstance(error, RefusedError) else RefusedError(fault) from None
        for track in traffic.active():
            dispatch.admit_those_awaited(track.id, effort)
        replaced = [track for name, track in before.tracks.items() if traffic.tracks.get(name) is not track]
        dispatch.refit_around(replaced, effort)

    def _absorb(self, event: Event, before: Mapping[str, Track], effort: Effort) -> None:
        dispatch = self._dispatch
        if not isinstance(event, Stop | Position):
            known = self._traffic.rules.stand_orders
            dispatch.update(dispatch.scenario.after([event]))
            for flight, orders in self._traffic.rules.stand_orders.items():
                for order in (order for order in orders if order not in known.get(flight, ())):
                    if reason := objection_to_order(order, dispatch):
                        raise RefusedError(reason)
        disturbed = self._take_effect(event)
        others = (track for track in self._traffic.active() if track.id not in disturbed)
        disturbed += [track.id for track in others if self._breaks_a_new_rule(track)]
        halts = recover(dispatch.replanner, disturbed, before, effort)
        if isinstance(event, Change) and event.flight in disturbed:
            if halts.lost or self._traffic.tracks[event.flight].is_early:
                raise RefusedError(f"{event.flight} is under way, and cannot make that change safely")
            self._renew_unimpeded(event.flight, effort)
        dispatch.report(halts)

    def _take_effect(self, event: Event) -> list[str]:
        """Returns the flights whose tracks may no longer be safe."""
        dispatch, traffic = self._dispatch, self._traffic
        match event:
            case Addition():
                dispatch.schedule.enter(event.flight)
            case Cancellation():
                self._withdraw(event.flight)
            case Change():
                return self._change(dispatch.scenario.flights_by_id[event.flight])
            case Stop():
                track = traffic.tracks[event.flight]
                standing = traffic.footing(track).time - traffic.now
                traffic.put([track.delayed(traffic.now, max(0.0, event.duration - standing))])
                return [event.flight]
            case Closing():
                shut_in = [track for track in traffic.active() if traffic.met_by(track)]
                for track in shut_in:
                    traffic.put(
                        [dispatch.schedule.with_more_routes(track, traffic.footing(track).nodes, far=False)]
                    )
                return [track.id for track in shut_in]
            case Position():
                return self._sight(event)
        return []

    def _breaks_a_new_rule(self, track: Track) -> bool:
        """A change to one flight can change who waits for whom at a stand."""
        return track.id in self._traffic.rules.stand_orders and bool(self._traffic.met_by(track))

    def _withdraw(self, flight: str) -> None:
        if self._dispatch.schedule.withdraw(flight) is None:
            self._traffic.take(flight)
            del self._dispatch.alone[flight]

    def _change(self, flight: Flight) -> list[str]:
        track = self._traffic.tracks.get(flight.id)
        if track is not None and track.start < self._traffic.now:
            self._traffic.put([self._with_new_routes(track, flight)])
            return [flight.id]
        self._withdraw(flight.id)
        self._dispatch.schedule.enter(flight)
        return []

    def _with_new_routes(self, track: Track, flight: Flight) -> Track:
        """The flight with fresh candidates from where it is: on its old route, if that still leads there."""
        old, footing = track.movement, self._traffic.footing(track)
        same = track.course.nodes if flight.destination == old.flight.destination else ()
        movement = self._dispatch.schedule.movement(flight, footing.nodes, also=[same] if same else [])
        if movement is not None:
            # A departure that has already left cannot be held to a slot that has moved away from it.
            movement = replace(movement, early=old.early if flight.slot == old.flight.slot else math.inf)
            footing = replace(footing, movement=movement)
        if movement is None or not footing.courses:
            raise RefusedError(
                f"{flight.id} has no legal route from {footing.nodes[-1]} to {flight.destination}"
            )
        if not same:
            return ideals(footing)[0].quickest
        return replace(track, movement=movement, course=next(c for c in movement.courses if c.nodes == same))

    def _renew_unimpeded(self, flight: str, effort: Effort) -> None:
        dispatch = self._dispatch
        if movement := dispatch.schedule.movement(dispatch.scenario.flights_by_id[flight]):
            dispatch.alone[flight] = dispatch.unimpeded(movement, effort)

    def _sight(self, event: Position) -> list[str]:
        traffic = self._traffic
        track = traffic.tracks[event.flight]
        position = min(
            2 * (track.course.nodes.index(event.node) + event.share // 1) + 1 + event.share % 1,
            len(track.times) - 1,
        )
        if track.stop_at(traffic.now):
            return []  # it is known to stand still, and where
        sighting = corrected(track, position, traffic.now, self._last_seen.get(track.id))
        seen = sighting.track
        self._last_seen = {name: last for name, last in self._last_seen.items() if name in traffic.tracks}
        if sighting.position > 1:
            self._last_seen[track.id] = sighting.position, traffic.now
        if seen is track:
            return []
        if sighting.oddity is not None:
            since, what = sighting.oddity
            self._dispatch.incidents.append(
                Incident(since, (track.id,), f"{track.id} was seen {what}, at {event.node}")
            )
        if seen.start < traffic.now < seen.end:  # what is left of its segment has to be flown at a legal pace
            seen = next(i.quickest for i in ideals(traffic.footing(seen)) if i.track.course is seen.course)
        traffic.put([seen])
        return [track.id]
