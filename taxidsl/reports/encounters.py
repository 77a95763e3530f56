"""Whom and what a flight would meet, had it taxied otherwise and all others kept their plans."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from taxidsl.domain.clock import clock
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.stand_use import StandOrder, stand_orders
from taxidsl.verification import tolerance
from taxidsl.verification.closest_approach import closest, paired
from taxidsl.verification.closest_approach import motions_of as tracks_of
from taxidsl.verification.closures import forbids, stretches
from taxidsl.verification.movement import PlannedMovement as Movement
from taxidsl.verification.runway_times import RunwayUse, runway_uses, runways_of, within
from taxidsl.verification.separation import disorder, node_uses, occupations, passages, segment_uses
from taxidsl.verification.stands import times_at_stand
from taxidsl.verification.wake import longest_gap, unkept_gap


@dataclass(frozen=True, slots=True)
class Encounter:
    """At `time`, at or just past visit number `stage`. `what` names the other party, flight or not."""

    time: float
    stage: int
    rule: str
    flight: str | None
    what: str


class Traffic:
    """A whole plan, indexed by place and time."""

    def __init__(self, scenario: Scenario, movements: Sequence[Movement]) -> None:
        self._scenario = scenario
        self._movements = {movement.id: movement for movement in movements}
        self._names = [movement.id for movement in movements]
        self._nodes = node_uses(movements)
        self._segments = segment_uses(movements)
        self._runways = runway_uses(scenario.airport, movements)
        self._tracks = tracks_of(scenario.airport, [movement.visits for movement in movements])
        self._longest = float(np.max(self._tracks.ends - self._tracks.begins, initial=0.0))
        self._orders: dict[str, list[StandOrder]] = defaultdict(list)
        for order in stand_orders(scenario):
            if order.first in self._movements and order.second in self._movements:
                self._orders[order.first].append(order)
                self._orders[order.second].append(order)

    def encounters(self, trial: Movement) -> list[Encounter]:
        """By rising time."""
        finders = (self._closed, self._at_stands, self._crossing, self._taking_off)
        found = (e for find in (*finders, self._at_nodes, self._on_segments, self._near) for e in find(trial))
        return sorted((e for e in found if e.flight != trial.id), key=lambda encounter: encounter.time)

    def _near_in_time(self, node: str, begins: float, ends: float, gap: float) -> Iterator[tuple[float, str]]:
        uses, gap = self._nodes.get(node, []), gap - tolerance.TIME
        first = bisect_right(uses, begins - gap, key=itemgetter(1))
        return ((use[0], use[2]) for use in uses[first : bisect_left(uses, ends + gap, key=itemgetter(0))])

    def _at_nodes(self, trial: Movement) -> Iterator[Encounter]:
        gap = self._scenario.settings.separation.time
        for stage, (node, (since, until, _)) in enumerate(occupations(trial)):
            for time, other in self._near_in_time(node, since, until, gap):
                what = f"{other}{self._heading(trial, stage, other)}"
                yield Encounter(since if time < since else until, stage, "node-separation", other, what)

    def _heading(self, trial: Movement, stage: int, other: str) -> str:
        own, theirs = trial.planned.route, self._movements[other].planned.route
        at = theirs.index(own[stage])
        came, goes = set(own[:stage][-1:]), set(own[stage + 1 : stage + 2])
        if goes & set(theirs[:at][-1:]) or came & set(theirs[at + 1 : at + 2]):
            return " (oncoming)"
        return " (going the same way)" if (came | goes) & set(theirs[max(at - 1, 0) : at + 2]) else ""

    def _on_segments(self, trial: Movement) -> Iterator[Encounter]:
        for stage, (pavement, own) in enumerate(passages(trial.visits, trial.id)):
            uses = self._segments.get(pavement, [])
            at = bisect_left(uses, own)
            for other in uses[max(at - 2, 0) : at + 2]:  # its own passage may be among these
                if rule := disorder(*sorted((own, other))):
                    what = f"{other.flight} ({'oncoming' if rule == 'head-on' else 'going the same way'})"
                    yield Encounter((own.enters + own.leaves) / 2, stage, rule, other.flight, what)

    def _near(self, trial: Movement) -> Iterator[Encounter]:
        needed, rest = self._scenario.settings.separation.distance, self._tracks
        own = tracks_of(self._scenario.airport, [trial.visits])
        since = np.searchsorted(rest.begins, trial.planned.start - self._longest)
        around = np.arange(since, np.searchsorted(rest.begins, trial.planned.end, side="right"))
        first = np.searchsorted(own.ends, rest.begins[around])
        count = np.searchsorted(own.begins, rest.ends[around], side="right") - first
        i, j = paired(around, first, np.maximum(count, 0))
        distance, time = closest(rest, i, own, j)
        for k in np.flatnonzero(distance < needed - rest.blur[i] - own.blur[j]):
            other = self._names[rest.owner[i[k]]]
            what = f"{other} (to stay {needed:g} m apart)"
            yield Encounter(float(time[k]), int(own.stage[j[k]]), "distance", other, what)

    def _crossing(self, trial: Movement) -> Iterator[Encounter]:
        airport, gap = self._scenario.airport, self._scenario.settings.separation.runway
        if gap is None:
            return
        for stage, visit in enumerate(trial.visits[1:-1], 1):
            for runway in runways_of(airport, visit.node):
                for use in within(self._runways.get(runway, ()), visit.arrive - gap, visit.leave + gap):
                    yield Encounter(visit.arrive, stage, "runway", use.movement.id, f"{use} on {runway}")
        if trial.flight.kind == "tow":
            return
        stage = 0 if trial.flight.kind == "arrival" else len(trial.visits) - 1
        visit = trial.visits[stage]
        for name in airport.runways_at.get(visit.node, ()):
            for node in airport.runways[name].nodes:
                for _, other in self._near_in_time(node, visit.arrive, visit.leave, gap):
                    if node in self._movements[other].planned.route[1:-1]:
                        yield Encounter(
                            visit.arrive, stage, "runway", other, f"{other} (crossing runway {name})"
                        )

    def _taking_off(self, trial: Movement) -> Iterator[Encounter]:
        if trial.flight.kind != "departure":
            return
        wake, last = self._scenario.settings.wake, trial.visits[-1]
        own = RunwayUse(last.arrive, last.node, trial)
        longest = longest_gap(wake)
        for runway in runways_of(self._scenario.airport, last.node) or [last.node]:
            for use in within(self._runways.get(runway, ()), own.time - longest, own.time + longest):
                first, second = (use, own) if use.time < own.time else (own, use)
                if first.is_takeoff and (gap := unkept_gap(self._scenario, first, second)):
                    what = f"{use} (to stay {gap:g} s apart)"
                    yield Encounter(own.time, len(trial.visits) - 1, "wake", use.movement.id, what)

    def _closed(self, trial: Movement) -> Iterator[Encounter]:
        for closure in self._scenario.closures:
            if closure.start > trial.planned.end or closure.end < trial.planned.start:
                continue
            pavement = self._scenario.airport.taxiways.get(closure.taxiway, frozenset())
            for first, last in stretches(trial.visits, pavement):
                if forbids(closure, first.leave, last.arrive):
                    period = f"from {clock(closure.start)} to {clock(closure.end)}"
                    what = f"the closure of {closure.taxiway} {period}"
                    time = last.arrive if first.leave < closure.start else first.leave
                    yield Encounter(time, trial.visits.index(first), "closure", None, what)

    def _at_stands(self, trial: Movement) -> Iterator[Encounter]:
        needed = self._scenario.settings.separation.time - tolerance.TIME
        for order in self._orders.get(trial.id, []):
            first, second = (
                trial if name == trial.id else self._movements[name] for name in (order.first, order.second)
            )
            before, after = times_at_stand(order, first.planned, second.planned)
            if after - before < needed:
                other, time = (first.id, after) if trial is second else (second.id, before)
                role = "the same aircraft" if order.turnaround else "using the same stand"
                stage = 0 if time == trial.planned.start else len(trial.visits) - 1
                yield Encounter(time, stage, "stand", other, f"{other} ({role})")
