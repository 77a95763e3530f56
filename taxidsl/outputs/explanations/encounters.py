"""Whom and what a flight would meet, had it taxied otherwise and all others kept their plans."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import prod
from operator import attrgetter, itemgetter

import numpy as np

from taxidsl.domain.own_rules import Priority, StopAt
from taxidsl.domain.plan import Visit
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.stages import node_of
from taxidsl.planner.conflicts.taxiways import pushing_share
from taxidsl.rules.claims import Reservation
from taxidsl.rules.own import OwnRules
from taxidsl.rules.rulebook import Rulebook
from taxidsl.verification import tolerance
from taxidsl.verification.closest_approach import closest, motions_of, paired
from taxidsl.verification.movement import PlannedMovement
from taxidsl.verification.separation import disorder, node_uses, occupations, passages, segment_uses
from taxidsl.verification.stops import long_enough
from taxidsl.verification.strips import Strips

_FEW_USERS = 8
_start = attrgetter("start")


@dataclass(frozen=True, slots=True)
class Encounter:
    """At `time`, at or just past visit number `stage`. `what` names the other party, flight or not.

    If it `is_own`, then `rule` is the name of one of the file's own rules.
    """

    time: float
    stage: int
    rule: str
    flight: str | None
    what: str
    is_own: bool = False


@dataclass(frozen=True, slots=True)
class _Use(Reservation):
    """A claim as a plan makes it, from the flight's visit number `visit` on."""

    visit: int = 0


class Traffic:
    """A whole plan, indexed by place and time."""

    def __init__(self, scenario: Scenario, movements: Sequence[PlannedMovement]) -> None:
        self._scenario = scenario
        self._movements = {movement.id: movement for movement in movements}
        paths = [(movement, path) for movement in movements for path in self._paths(movement)]
        self._names = [movement.id for movement, _ in paths]
        self._nodes = node_uses(movements)
        self._segments = segment_uses(movements)
        self._motions = motions_of(scenario.airport, [path for _, path in paths])
        self._longest = float(np.max(self._motions.ends - self._motions.begins, initial=0.0))
        self._rules = Rulebook(scenario)
        sizes = [self._rules.size(movement.flight.aircraft) for movement, _ in paths]
        self._size_numbers = np.searchsorted(self._rules.sizes, sizes)
        self._uses: dict[Hashable, list[Reservation]] = defaultdict(list)
        flown = (use for movement in movements for use in self._uses_by(movement))
        for use in (*self._rules.reservations, *flown):
            self._uses[use.claim.subject].append(use)
        for uses in self._uses.values():
            uses.sort(key=_start)
        self._longest_use = {
            subject: max(use.end - use.start for use in uses) for subject, uses in self._uses.items()
        }
        self._strips = Strips(scenario).by_name if scenario.operational else {}

    def runway_ahead(self, movement: PlannedMovement, stage: int) -> str | None:
        """The runway whose strip the flight enters on its way from this visit to the next."""
        here, there = (self._scenario.airport.nodes[v.node] for v in movement.visits[stage : stage + 2])
        ahead = (strip for strip in self._strips.values() if not strip.holds(here))
        return next((strip.name for strip in ahead if strip.shares(here, there)), None)

    def outranking(self, movement: PlannedMovement, other: str | None) -> list[str]:
        """The rules by which another flight's costs count for more than this one's, if they do."""
        if other not in self._movements:
            return []
        mine, theirs = (
            {
                r.name: r.form.factor
                for r in self._scenario.own_rules_of(flight)
                if isinstance(r.form, Priority)
            }
            for flight in (movement.flight, self._movements[other].flight)
        )
        return sorted(mine.keys() ^ theirs.keys()) if prod(theirs.values()) > prod(mine.values()) else []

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
                if other == trial.id:
                    continue
                when = since if time < since else until
                if rule := self._stopping_by(node, other):
                    what = f"{other} (which stops there by rule {rule})"
                    yield Encounter(when, stage, rule, other, what, is_own=True)
                else:
                    what = f"{other}{self._heading(trial, stage, other)}"
                    yield Encounter(when, stage, "node-separation", other, what)

    def _stopping_by(self, node: str, other: str) -> str:
        """The name of the rule by which a flight stops at a node, if it does."""
        for rule in self._scenario.own_rules_of(self._movements[other].flight):
            made = long_enough(self._movements[other], rule.form) if isinstance(rule.form, StopAt) else []
            if any(visit.node == node for visit in made):
                return rule.name
        return ""

    def _heading(self, trial: PlannedMovement, stage: int, other: str) -> str:
        own, theirs = trial.planned.route, self._movements[other].planned.route
        at = theirs.index(own[stage])
        if at <= 1 and self._movements[other].pushback:
            same = "from the stand that it needs" if theirs[0] == own[-1] else f"from {theirs[0]}"
            return f" (pushing back {same})"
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
        size = self._rules.size(trial.flight.aircraft)
        for path in self._paths(trial):
            yield from self._near_path(size, path)

    def _paths(self, movement: PlannedMovement) -> Iterator[Sequence[Visit]]:
        """As planned, and also standing in the lane to start its engines: the planner keeps clear of both."""
        yield movement.visits
        share = pushing_share(self._scenario, movement.flight)
        if share < 1:
            stand, lane = movement.visits[:2]
            pushed = stand.leave + share * (lane.arrive - stand.leave)
            yield stand, replace(lane, via=((pushed, 1.0),))

    def _near_path(self, size: float, path: Sequence[Visit]) -> Iterator[Encounter]:
        rules, rest = self._rules, self._motions
        own = motions_of(self._scenario.airport, [path])
        since = np.searchsorted(rest.begins, path[0].leave - self._longest)
        around = np.arange(since, np.searchsorted(rest.begins, path[-1].arrive, side="right"))
        first = np.searchsorted(own.ends, rest.begins[around])
        count = np.searchsorted(own.begins, rest.ends[around], side="right") - first
        i, j = paired(around, first, np.maximum(count, 0))
        distance, time = closest(rest, i, own, j)
        by_size = [rules.distance(size, other) for other in rules.sizes]
        needed = np.array(by_size)[self._size_numbers[rest.owner[i]]]
        for k in np.flatnonzero(distance < needed - rest.blur[i] - own.blur[j]):
            other = self._names[rest.owner[i[k]]]
            rule, what = "distance", f"{other} (to stay {needed[k]:g} m apart)"
            if needed[k] > self._scenario.settings.separation.distance and self._scenario.operational:
                rule, what = "wingtip", f"{other} (to keep their wingtips clear)"
            yield Encounter(float(time[k]), int(own.stage[j[k]]), rule, other, what)

    def _by_claims(self, trial: PlannedMovement) -> Iterator[Encounter]:
        """The rules between flights say themselves what they ask, and in what words."""
        rules = self._rules
        for mine in self._uses_by(trial):
            yield from self._crowded(mine)
            for theirs in self._around(mine):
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
                    code, is_own = rule.code_of(mine.claim), isinstance(rule, OwnRules)
                    yield Encounter(time, mine.visit, code, theirs.flight, what, is_own)

    def _crowded(self, mine: _Use) -> Iterator[Encounter]:
        """Where a resource is full, the flight waits for the first of the others to leave."""
        capacity, rule = self._rules.capacity(mine.claim), self._rules.rules[mine.claim.rule]
        if capacity is None:
            return
        others, hours = (
            [u for u in self._around(mine) if u.flight != mine.flight],
            self._rules.hours(mine.claim),
        )
        openings = [start for start, _ in hours.spans(mine.start, mine.end)] if hours else []
        later = [
            t for t in (*openings, *(u.start for u in others)) if mine.start < t < mine.end - tolerance.TIME
        ]
        for time in (mine.start, *sorted(later)):
            inside = [use for use in others if use.start <= time < use.end - tolerance.TIME]
            if len(inside) >= capacity and (hours is None or time + tolerance.TIME in hours):
                first = min(inside, key=attrgetter("end"))
                what = rule.describe(mine.claim, first.claim, first.flight or "", first.start)
                code, is_own = rule.code_of(mine.claim), isinstance(rule, OwnRules)
                yield Encounter(time, mine.visit, code, first.flight, what, is_own)
                return

    def _around(self, mine: Reservation) -> list[Reservation]:
        """The uses of the same thing that are near enough in time to matter."""
        subject, gap = mine.claim.subject, self._rules.longest_gap
        uses = self._uses.get(subject, [])
        if len(uses) <= _FEW_USERS:  # such as two at a stand, whose order matters however far apart they are
            return uses
        first = bisect_left(uses, mine.start - gap - self._longest_use[subject], key=_start)
        return uses[first : bisect_right(uses, mine.end + gap, key=_start)]

    def _uses_by(self, movement: PlannedMovement) -> Iterator[_Use]:
        times = [time for visit in movement.visits for time in (visit.arrive, visit.leave)]
        made = self._rules.occupations(movement.flight, movement.planned.route)
        # A landing or a take-off is also inside the strip, but must not be called a crossing for that.
        own = {(o.claim.subject, o.first, o.last) for o in made if o.claim.is_at_start or o.claim.is_at_end}
        for claim, first, last in made:
            if claim.extent == "inside" and (claim.subject, first, last) in own:
                continue
            start, end = np.interp((first, last), range(len(times)), times).tolist()
            yield _Use(claim, start, end, flight=movement.id, visit=node_of(int(first)))
