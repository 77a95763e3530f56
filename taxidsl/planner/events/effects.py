"""What each kind of event does to the schedule and to the standing plans."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import assert_never

from taxidsl.domain.events import Addition, Cancellation, Change, Closing, Event, Position, Stop
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import Incident
from taxidsl.network.trajectory.ideal import closed_form_ideals
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.planner.admission import Dispatcher
from taxidsl.planner.events.recovery import incidents_of, recover
from taxidsl.planner.events.refusals import (
    RefusedError,
    amend_schedule,
    is_under_way,
    need_possible_event,
)

_NEAR_LANDING = 600.0


def apply(event: Event, dispatcher: Dispatcher) -> None:
    """Lets an event take effect, whole or not at all. Raises `RefusedError` if it cannot."""
    try:
        with dispatcher.state.whole_or_not_at_all():
            _Disruption(dispatcher).absorb(event)
    finally:
        dispatcher.candidates.router.follow(dispatcher.state.rules)


class _Disruption:
    """Takes in one event. Each kind's method returns the flights whose trajectories may no longer be safe."""

    def __init__(self, dispatcher: Dispatcher) -> None:
        self._dispatcher = dispatcher
        self._state, self._traffic, self._candidates = (
            dispatcher.state,
            dispatcher.traffic,
            dispatcher.candidates,
        )
        self._rules_before, self._before = self._state.rules, dict(self._state.trajectories)
        self._rerouted: list[str] = []

    def absorb(self, event: Event) -> None:
        state, traffic, dispatcher = self._state, self._traffic, self._dispatcher
        stranded = len(state.stranded)
        unsafe = self._take_effect(event)
        state.disturbed.update(flight for flight in unsafe if is_under_way(state, flight))
        concerned, set_aside = self._with_new_claims(), self._set_aside(unsafe)
        unsafe += [f for f in concerned if traffic.is_active(f) and traffic.met_by(traffic.trajectories[f])]
        standing = [flight for flight in dict.fromkeys(unsafe) if flight in traffic.trajectories]
        halts = recover(dispatcher.replanner, standing, self._before)
        for flight in self._rerouted:
            if halts.lost or traffic.trajectories[flight].is_early:
                raise RefusedError(f"{flight} is under way, and cannot make that change safely")
            dispatcher.renew_unimpeded(flight)
        state.incidents += incidents_of(halts, traffic)
        state.disturbed.update(flight for flight in halts.halted if is_under_way(state, flight))
        self._report_own_breaches()
        self._put_back(set_aside, suspect={*unsafe, *concerned})
        dispatcher.admit_entangled(concerned)
        if len(state.stranded) > stranded:
            raise RefusedError(list(state.stranded.values())[stranded].message)
        replaced = [old for name, old in self._before.items() if traffic.trajectories.get(name) is not old]
        dispatcher.improve_around(replaced)

    def _report_own_breaches(self) -> None:
        """Reports each rule that a flight now breaks by itself, such as its holdover."""
        state = self._state
        for flight, trajectory in state.trajectories.items():
            before = self._before.get(flight)
            for name, rule in state.rules.rules.items() if before is not trajectory else ():
                if (words := rule.broken_by(trajectory)) and not (before and rule.broken_by(before)):
                    state.incidents.append(Incident(state.now, (flight,), f"{flight} {words}", (name,)))

    def _set_aside(self, unsafe: list[str]) -> list[Trajectory]:
        """Removes and returns the provisional plans, other than safe ones of near landings."""
        state, aside = self._state, []
        for flight, waiting in state.waiting.items():
            is_near = waiting.kind == "arrival" and waiting.time < state.now + _NEAR_LANDING
            if flight in state.trajectories and (flight in unsafe or not is_near):
                aside.append(self._traffic.take(flight))
        return aside

    def _put_back(self, provisional: list[Trajectory], suspect: set[str]) -> None:
        """Puts back the provisional plans that are still clear. The other flights get new ones later."""
        traffic = self._traffic
        changed = [new for name, new in traffic.trajectories.items() if self._before.get(name) is not new]
        traffic.put(provisional)
        met = (other for new in changed for other in traffic.met_by(new) if isinstance(other, Trajectory))
        suspect |= {other.id for other in met}
        for trajectory in provisional:
            if trajectory.id in suspect and traffic.met_by(trajectory):
                traffic.take(trajectory.id)

    def _take_effect(self, event: Event) -> list[str]:
        need_possible_event(self._state, event)
        match event:
            case Addition() | Cancellation() | Change():
                return self._amend_schedule(event)
            case Closing():
                return self._close(event)
            case Stop():
                return self._stop(event)
            case Position():
                raise RefusedError("only a controller takes in positions")
            case _:
                assert_never(event)

    def _close(self, event: Closing) -> list[str]:
        traffic = self._traffic
        self._amend_schedule(event)
        shut_in = [trajectory for trajectory in traffic.active() if traffic.met_by(trajectory)]
        for trajectory in (cleared for cleared in shut_in if cleared.id not in self._state.waiting):
            traffic.put([self._candidates.with_more_routes(trajectory, far=False)])
        return [trajectory.id for trajectory in shut_in]

    def _stop(self, event: Stop) -> list[str]:
        traffic = self._traffic
        trajectory = traffic.trajectories[event.flight]
        already = traffic.state_of(trajectory).time - traffic.now
        traffic.put([trajectory.delayed(traffic.now, max(0.0, event.duration - already))])
        return [event.flight]

    def _amend_schedule(self, event: Event) -> list[str]:
        for flight in amend_schedule(self._state, event, self._candidates.router):
            self._traffic.put([self._with_new_routes(self._state.trajectories[flight.id], flight)])
            self._rerouted.append(flight.id)
        for trajectory in self._traffic.active():
            if trajectory.id not in self._rerouted:
                self._keep_off_what_is_newly_barred(trajectory)
        return list(self._rerouted)

    def _keep_off_what_is_newly_barred(self, trajectory: Trajectory) -> None:
        """Gives a flight other routes if the event has parked an aircraft beside one of those that it has."""
        state, flight = self._state, trajectory.movement.flight
        barred = state.rules.demands(flight).barred - self._rules_before.demands(flight).barred
        if not barred:
            return
        done = max(0, len(self._traffic.state_of(trajectory).nodes) - 2)
        clear = [r for r in trajectory.movement.routes if barred.isdisjoint(pairwise(r.nodes[done:]))]
        if trajectory.route in clear:
            self._traffic.put([replace(trajectory, movement=trajectory.movement.with_routes(clear))])
        elif is_under_way(state, flight.id):
            rerouted = self._with_new_routes(trajectory, flight, may_go_on=False)
            if not barred.isdisjoint(pairwise(rerouted.route.nodes[done:])):
                raise RefusedError(f"{flight.id} is under way, and cannot keep clear of a parked aircraft")
            self._traffic.put([rerouted])
            self._rerouted.append(flight.id)
        else:
            state.withdraw(flight.id)
            state.enter(flight)

    def _with_new_routes(self, trajectory: Trajectory, flight: Flight, may_go_on: bool = True) -> Trajectory:
        """Returns a trajectory with new candidates from where it is, on its old route if it still can."""
        old, state = trajectory.movement, self._traffic.state_of(trajectory)
        demands = self._state.rules.demands  # another `via` can bring the flight under other rules
        is_same_way = flight.destination == old.flight.destination and demands(flight) == demands(old.flight)
        kept = [trajectory.route] if may_go_on and is_same_way else []
        movement = self._candidates.movement(flight, state, kept)
        if movement is not None:
            # A departure that has already left cannot be held to a slot that has moved away from it.
            early = old.early if flight.slot == old.flight.slot else math.inf
            movement = replace(movement, early=early, may_crawl=old.may_crawl)
            state = replace(state, movement=movement)
        if movement is None or not state.routes:
            raise RefusedError(
                f"{flight.id} has no legal route from {state.nodes[-1]} to {flight.destination}"
            )
        return replace(trajectory, movement=movement) if kept else closed_form_ideals(state)[0].quickest

    def _with_new_claims(self) -> list[str]:
        """Returns the flights whose claims the event has changed, such as whom they wait for at a stand."""
        old, new = self._rules_before, self._state.rules
        if old is new:
            return []
        known = old.scenario.flights_by_id
        standing = (trajectory.movement.flight for trajectory in self._traffic.active())
        concerned = [flight.id for flight in standing if old.claims(flight) != new.claims(flight)]
        for name, flight in self._state.waiting.items():
            if known.get(name) is not flight or old.waits_for(name) != new.waits_for(name):
                concerned.append(name)
        return concerned
