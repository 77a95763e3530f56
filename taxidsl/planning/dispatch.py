"""The planning work of a window: admitting flights, and replanning them by the chosen search."""

from collections.abc import Sequence
from pathlib import Path
from weakref import WeakSet

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.plan import Incident
from taxidsl.domain.scenario import Scenario
from taxidsl.model.alone import ideals
from taxidsl.model.footing import Footing
from taxidsl.model.movement import Movement
from taxidsl.model.scope import Scope
from taxidsl.model.track import Track
from taxidsl.planning.effort import Effort
from taxidsl.planning.exact_search import prove, widest_scope
from taxidsl.planning.group import Group
from taxidsl.planning.halting import Halts
from taxidsl.planning.local_search import TRIFLE, improve
from taxidsl.planning.recovery import incidents_of, recover
from taxidsl.planning.replanning import Replanner
from taxidsl.planning.rulebook import Rulebook
from taxidsl.planning.schedule import Schedule
from taxidsl.planning.sequential import fit_alone
from taxidsl.planning.traffic import Traffic

# Flights compiled ahead for each second of `advance`, and at most: preparing them falls to one window.
_AHEAD_PER_SECOND = 8
_MOST_AHEAD = 100
_MOST_REFITS = 8
_MOST_DETOURED = 4


class Dispatch:
    """`scenario` is as the events so far have left it. `alone` has each standing flight's unimpeded track."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.settings = scenario, scenario.settings.planning
        self.schedule = Schedule(scenario)
        self.traffic = Traffic(Rulebook(scenario))
        self.replanner = Replanner(self.traffic, self._worth_compiling)
        self.alone: dict[str, Track] = {}
        self.gone: set[str] = set()
        self.incidents: list[Incident] = []
        self.stranded: list[Diagnostic] = []
        self._ideal: WeakSet[Track] = WeakSet()

    def update(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.schedule.update(scenario)
        self.traffic.rules.update(scenario)

    def open_window(self, now: float) -> None:
        self.traffic.now = now
        self.replanner.involved.clear()
        for track in self.traffic.retire():
            del self.alone[track.id]
            self.gone.add(track.id)

    def admit_due(self, effort: Effort) -> None:
        """Plan the flights that become ready, or leave the runway, within the window."""
        schedule, until = self.schedule, self.traffic.now + self.settings.window
        while (flight := schedule.next_flight()) and schedule.due(flight) < until:
            self.admit(flight.id, effort)

    def admit(self, flight: str, effort: Effort) -> None:
        movement, traffic = self.schedule.admit(flight), self.traffic
        self.admit_those_awaited(flight, effort)
        self.alone[flight] = self.unimpeded(movement, effort)
        footing = Footing(movement, traffic.now)
        outcome = fit_alone(self.replanner, footing, effort)
        if outcome.tracks:
            traffic.put(outcome.tracks)
            self._improve(flight, outcome.met, effort)
        else:
            self._force_in(footing, effort)

    def _force_in(self, footing: Footing, effort: Effort) -> None:
        """Others' plans count on this flight being gone from its stand, so they are the ones to wait."""
        traffic, before, flight = self.traffic, self.traffic.snapshot(), footing.movement.flight.id
        orders = traffic.rules.stand_orders.get(flight, ())
        behind = dict.fromkeys(o.second for o in orders if o.first == flight and traffic.is_active(o.second))
        waiting = [traffic.take(other) for other in behind]
        tracks = fit_alone(self.replanner, footing, effort).tracks or (ideals(footing)[0].track,)
        traffic.put([*tracks, *waiting])
        halts = recover(self.replanner, [*behind, flight], before.tracks, effort)
        if not halts.lost:
            self.report(halts)
            return
        traffic.restore(before)
        del self.alone[flight]
        waits = dict.fromkeys(f"{o.second} waits for {o.first} at stand {o.stand}" for o in orders)
        message = f"{flight} cannot get through: {', and '.join(waits)}, and they cannot pass each other"
        hint = "change a stand or a time, or say with `after` which flights are one aircraft"
        place = self.scenario.place("flight", flight)
        self.stranded.append(Diagnostic("stand-deadlock", message, place, hint))
        self.incidents.append(Incident(traffic.now, (flight,), message))

    def admit_those_awaited(self, flight: str, effort: Effort) -> None:
        """A flight can only be planned once it is known when its stand is free, or its aircraft in."""
        for order in self.traffic.rules.stand_orders.get(flight, ()):
            if order.second == flight and self.schedule.is_waiting(order.first):
                self.admit(order.first, effort)

    def unimpeded(self, movement: Movement, effort: Effort) -> Track:
        footing = Footing(movement, movement.flight.time)
        track = ideals(footing)[0].track
        if effort.holds(footing, needed=False) == "none":
            return track
        stops = (movement.full_after + movement.lag) * movement.stages
        scope = Scope(footing, footing.courses, stops, track.late, "all")
        return self.replanner.solve_alone(scope, effort.limits()) or track

    def report(self, halts: Halts) -> None:
        self.incidents += incidents_of(halts, self.traffic.now)

    def refit_around(self, old: Sequence[Track], effort: Effort) -> None:
        """Those that gave way to tracks that no longer stand, and the new tracks, may now do better."""
        traffic = self.traffic
        near = (other for track in old for other in traffic.near(track, seconds=TRIFLE))
        flights = dict.fromkeys(track.id for track in (*old, *near) if isinstance(track, Track))
        groups = [Group(traffic, [flight]) for flight in flights if traffic.is_active(flight)]
        for flight in [g.tracks[0].id for g in sorted(groups, key=lambda g: -g.excess)[:_MOST_REFITS]]:
            group = Group(traffic, [flight])
            if group.excess > TRIFLE * group.second and not effort.is_over(improving=True):
                outcome = fit_alone(self.replanner, group.footings[0], effort, or_wait=False)
                if outcome.cost < group.cost - TRIFLE * group.second:
                    traffic.put(outcome.tracks)
                self._improve(flight, outcome.met, effort)

    def conclude(self, effort: Effort) -> tuple[str, float]:
        """The window's status, and the most by which a plan for it could be cheaper."""
        exact = self.settings.search == "exact"
        if exact and prove(self.replanner, self.settings.holding) and not effort.fell_back:
            return "optimal", 0.0
        # An ideal track stays ideal as it is flown, so only the others need looking at.
        unsure = [track for track in self.traffic.active() if track not in self._ideal]
        excess = {track: Group(self.traffic, [track.id]).excess for track in unsure}
        self._ideal.update(track for track in unsure if excess[track] < 1e-9)
        gap = sum(excess.values())
        if effort.fell_back or effort.cut_short:
            return "fallback" if effort.fell_back else "cut short", gap
        if gap < 1e-6:
            return "optimal", gap
        return "local" if exact else self.settings.search, gap

    def write_model(self, path: Path) -> None:
        """For the flights that the window solved for, or else for all. The others stand as they are."""
        traffic, effort = self.traffic, Effort.within(self.settings.advance, self.settings.holding)
        solved = [flight for flight in self.replanner.involved if traffic.is_active(flight)]
        group = Group(traffic, solved or [track.id for track in traffic.active()])
        scopes = [widest_scope(traffic, group, footing, effort.holding) for footing in group.footings]
        self.replanner.write(scopes, effort.limits(), path)

    def _improve(self, flight: str, met: Sequence[str], effort: Effort) -> None:
        if self.settings.search == "sequential":
            return
        improve(self.replanner, flight, met, effort)
        flights = [name for name in (flight, *met) if self.traffic.is_active(name)][:_MOST_DETOURED]
        group = Group(self.traffic, flights)
        if group.could_be_less_late and not effort.is_over(improving=True):
            # The usual candidates stay close to the cheapest route, where all may meet the same aircraft.
            pairs = zip(group.tracks, group.footings, strict=True)
            tracks = [
                self.schedule.with_more_routes(track, footing.nodes, far=True) for track, footing in pairs
            ]
            if tracks != group.tracks:
                self.traffic.put(tracks)
                improve(self.replanner, flight, met, effort)

    def _worth_compiling(self) -> list[Movement]:
        ahead = min(_MOST_AHEAD, round(_AHEAD_PER_SECOND * self.settings.advance))
        return [track.movement for track in self.traffic.active()] + self.schedule.upcoming(ahead)
