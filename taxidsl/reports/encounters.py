"""Whom and what a flight would meet, had it taxied otherwise and all others kept their plans."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from taxidsl.domain.scenario import Scenario
from taxidsl.rules.claims import Reservation
from taxidsl.rules.rulebook import Rulebook
from taxidsl.trajectory.stages import node_of
from taxidsl.verification import tolerance
from taxidsl.verification.closest_approach import closest, motions_of, paired
from taxidsl.verification.movement import PlannedMovement
from taxidsl.verification.separation import disorder, node_uses, occupations, passages, segment_uses


@dataclass(frozen=True, slots=True)
class Encounter:
    """At `time`, at or just past visit number `stage`. `what` names the other party, flight or not."""

    time: float
    stage: int
    rule: str
    flight: str | None
    what: str


@dataclass(frozen=True, slots=True)
class _Use(Reservation):
    """A claim as a plan makes it, from the flight's visit number `visit` on."""

    visit: int = 0


class Traffic:
    """A whole plan, indexed by place and time."""

    def __init__(self, scenario: Scenario, movements: Sequence[PlannedMovement]) -> None:
        self._scenario = scenario
        self._movements = {movement.id: movement for movement in movements}
        self._names = [movement.id for movement in movements]
        self._nodes = node_uses(movements)
        self._segments = segment_uses(movements)
        self._motions = motions_of(scenario.airport, [movement.visits for movement in movements])
        self._longest = float(np.max(self._motions.ends - self._motions.begins, initial=0.0))
        self._rules = Rulebook(scenario)
        sizes = [self._rules.size(movement.flight.aircraft) for movement in movements]
        self._size_numbers = np.searchsorted(self._rules.sizes, sizes)
        self._uses: dict[Hashable, list[Reservation]] = defaultdict(list)
        flown = (use for movement in movements for use in self._uses_by(movement))
        for use in (*self._rules.reservations, *flown):
            self._uses[use.claim.subject].append(use)

    def encounters(self, trial: PlannedMovement) -> list[Encounter]:
        """By rising time."""
        finders = (self._by_claims, self._at_nodes, self._on_segments, self._near)
        found = (encounter for find in finders for encounter in find(trial) if encounter.flight != trial.id)
        return sorted(found, key=lambda encounter: encounter.time)

    def _near_in_time(self, node: str, begins: float, ends: float, gap: float) -> Iterator[tuple[float, str]]:
        uses, gap = self._nodes.get(node, []), gap - tolerance.TIME
        first = bisect_right(uses, begins - gap, key=itemgetter(1))
        return ((use[0], use[2]) for use in uses[first : bisect_left(uses, ends + gap, key=itemgetter(0))])

    def _at_nodes(self, trial: PlannedMovement) -> Iterator[Encounter]:
        gap = self._scenario.settings.separation.time
        for stage, (node, (since, until, _)) in enumerate(occupations(trial)):
            for time, other in self._near_in_time(node, since, until, gap):
                what = f"{other}{self._heading(trial, stage, other)}"
                yield Encounter(since if time < since else until, stage, "node-separation", other, what)

    def _heading(self, trial: PlannedMovement, stage: int, other: str) -> str:
        own, theirs = trial.planned.route, self._movements[other].planned.route
        at = theirs.index(own[stage])
        came, goes = set(own[:stage][-1:]), set(own[stage + 1 : stage + 2])
        if goes & set(theirs[:at][-1:]) or came & set(theirs[at + 1 : at + 2]):
            return " (oncoming)"
        return " (going the same way)" if (came | goes) & set(theirs[max(at - 1, 0) : at + 2]) else ""

    def _on_segments(self, trial: PlannedMovement) -> Iterator[Encounter]:
        for stage, (pavement, own) in enumerate(passages(trial.visits, trial.id)):
            uses = self._segments.get(pavement, [])
            at = bisect_left(uses, own)
            for other in uses[max(at - 2, 0) : at + 2]:  # its own passage may be among these
                if rule := disorder(*sorted((own, other))):
                    what = f"{other.flight} ({'oncoming' if rule == 'head-on' else 'going the same way'})"
                    yield Encounter((own.enters + own.leaves) / 2, stage, rule, other.flight, what)

    def _near(self, trial: PlannedMovement) -> Iterator[Encounter]:
        rules, rest = self._rules, self._motions
        size = rules.size(trial.flight.aircraft)
        own = motions_of(self._scenario.airport, [trial.visits])
        since = np.searchsorted(rest.begins, trial.planned.start - self._longest)
        around = np.arange(since, np.searchsorted(rest.begins, trial.planned.end, side="right"))
        first = np.searchsorted(own.ends, rest.begins[around])
        count = np.searchsorted(own.begins, rest.ends[around], side="right") - first
        i, j = paired(around, first, np.maximum(count, 0))
        distance, time = closest(rest, i, own, j)
        by_size = [rules.distance(size, other) for other in rules.sizes]
        needed = np.array(by_size)[self._size_numbers[rest.owner[i]]]
        for k in np.flatnonzero(distance < needed - rest.blur[i] - own.blur[j]):
            other = self._names[rest.owner[i[k]]]
            what = f"{other} (to stay {needed[k]:g} m apart)"
            yield Encounter(float(time[k]), int(own.stage[j[k]]), "distance", other, what)

    def _by_claims(self, trial: PlannedMovement) -> Iterator[Encounter]:
        """The rules between flights say themselves what they ask, and in what words."""
        rules = self._rules
        for mine in self._uses_by(trial):
            for theirs in self._uses[mine.claim.subject]:
                gaps = rules.gaps(mine.claim, theirs.claim)
                if gaps is None or mine.start <= theirs.announced + tolerance.TIME:
                    continue
                ahead, behind = theirs.start - mine.end - gaps[0], mine.start - theirs.end - gaps[1]
                if max(ahead, behind) < -tolerance.TIME:
                    rule = rules.rules[mine.claim.rule]
                    when = theirs.end if theirs.claim.is_at_end else theirs.start
                    what = rule.describe(mine.claim, theirs.claim, theirs.flight or "", when)
                    is_overtaken = theirs.flight is None and mine.start < theirs.start
                    time = mine.end if is_overtaken else mine.start
                    yield Encounter(time, mine.visit, rule.code or rule.name, theirs.flight, what)

    def _uses_by(self, movement: PlannedMovement) -> Iterator[_Use]:
        times = [time for visit in movement.visits for time in (visit.arrive, visit.leave)]
        for claim, first, last in self._rules.occupations(movement.flight, movement.planned.route):
            start, end = np.interp((first, last), range(len(times)), times).tolist()
            yield _Use(claim, start, end, flight=movement.id, visit=node_of(int(first)))
