"""Finds whom a flight would meet if it taxied at other times or by another route.

The planner's conflicts decide who meets whom, and the rules word it. Nothing here states a rule.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from taxidsl.domain.amounts import NOTHING
from taxidsl.domain.own_rules import StopAt
from taxidsl.network.trajectory.movement import CandidateRoute, movement_of
from taxidsl.network.trajectory.prices import Prices
from taxidsl.network.trajectory.stages import node_of, segment_stage
from taxidsl.network.trajectory.trajectory import STANDSTILL, Trajectory, Waypoint
from taxidsl.planner.conflicts.crowds import Crowd
from taxidsl.planner.conflicts.encounter import Encounter
from taxidsl.planner.conflicts.taxiways import ROUNDING
from taxidsl.planner.conflicts.traffic import Party, Situation, Traffic
from taxidsl.rules.claims import Occupation
from taxidsl.rules.own import OwnRules
from taxidsl.rules.rulebook import Clash, Rulebook
from taxidsl.verification import tolerance
from taxidsl.verification.movement import PlannedMovement
from taxidsl.verification.stops import long_enough

_NO_PRICES = Prices(NOTHING, taxi_time=0.0, finish_time=0.0, delay=0.0, lateness=0.0)


@dataclass(frozen=True, slots=True)
class Meeting:
    """Something that a flight would run into at `time`, at or just past its visit number `stage`.

    `what` describes the other party, and `flight` names it if it is one. `rule` is the rule that would be
    broken, and `is_own` says whether that is one of the file's own. `their_time` is when the other
    party is there.
    """

    time: float
    stage: int
    rule: str
    flight: str | None
    what: str
    is_own: bool = False
    their_time: float | None = None


class PlannedTraffic:
    """All the flights of a plan, against which a trial movement of one of them is tested."""

    def __init__(self, rules: Rulebook, movements: Sequence[PlannedMovement]) -> None:
        self._rules, self._traffic = rules, Traffic(Situation(rules))
        self._movements = {movement.id: movement for movement in movements}
        self._trajectories = [self.trajectory(movement) for movement in movements]
        self._starts = np.array([trajectory.start for trajectory in self._trajectories])
        self._ends = np.array([trajectory.end for trajectory in self._trajectories])

    def met_by(self, trial: Trajectory) -> list[Meeting]:
        """Returns all that the trial would meet while the other flights keep their plans, earliest first."""
        self._focus_on(trial)
        found: list[Meeting] = []
        for other in self._traffic.near(trial):
            if (encounter := self._traffic.encounter(trial, other)) is None:
                continue
            margins = encounter.margins(trial, other)
            by_leader = encounter.worst(margins)
            broken = np.flatnonzero(by_leader.max(axis=1) < -tolerance.TIME).tolist()
            clashes = self._traffic.clashes(trial, other) if broken else []
            for zone in broken:
                # The zones on taxiways come first, and then one for each clash of claims.
                if (number := zone - encounter.zones + len(clashes)) >= 0:
                    found += self._by_claim(trial, other, clashes[number])
                elif isinstance(other, Trajectory):
                    rows = encounter.rows(zone, int(by_leader[zone].argmax()))
                    too_close = np.flatnonzero(margins[rows] < -tolerance.TIME) + rows.start
                    found += self._on_taxiways(trial, other, encounter, too_close.tolist())
        return sorted(found, key=lambda meeting: meeting.time)

    def _focus_on(self, trial: Trajectory) -> None:
        """Leaves the planner only the flights that are near in time, so that a long plan stays quick."""
        real, gap = self._movements[trial.id].planned, self._rules.longest_gap
        gap += self._rules.scenario.settings.separation.time
        since, until = min(trial.start, real.start) - gap, max(trial.end, real.end) + gap
        near = np.flatnonzero((self._ends >= since) & (self._starts <= until))
        self._traffic.trajectories.clear()
        self._traffic.put(self._trajectories[number] for number in near)

    def trajectory(self, movement: PlannedMovement) -> Trajectory:
        """Returns the movement in the planner's form, with its times but no prices."""
        times = np.array([time for visit in movement.visits for time in (visit.arrive, visit.leave)])
        waypoints = []
        for leg, visit in enumerate(movement.visits[1:]):
            for nth, (time, share) in enumerate(visit.via):
                position = segment_stage(leg) + min(share, 1 - 1e-6) + nth * STANDSTILL
                waypoints.append(Waypoint(position, time))
        no_slack = np.zeros(len(times))
        route = CandidateRoute(
            movement.planned.route, times - times[0], no_slack, no_slack, no_slack > 0, 0.0, NOTHING
        )
        unpriced = movement_of(self._rules.scenario, _NO_PRICES, movement.flight, [route])
        return Trajectory(unpriced, route, times, tuple(waypoints))

    def _by_claim(self, trial: Trajectory, other: Party, clash: Clash) -> Iterator[Meeting]:
        mine, theirs = clash.mine, clash.theirs
        flight = other.id if isinstance(other, Trajectory) else other.flight
        if isinstance(other, Crowd):  # it waits for the first of them to leave
            first = min(other.members, key=lambda booking: booking.end)
            other, theirs, flight = first.trajectory, first.occupation, first.trajectory.id
        if flight == trial.id or self._is_own_roll(trial, mine) or self._is_own_roll(other, theirs):
            return
        rule = self._rules.rules[mine.claim.rule]
        when = other.when(theirs.last if theirs.claim.is_at_end else theirs.first)
        is_overtaken = flight is None and trial.when(mine.first) < other.when(theirs.first)
        yield Meeting(
            time=trial.when(mine.last if is_overtaken else mine.first),
            stage=node_of(int(mine.first)),
            rule=rule.code_of(mine.claim),
            flight=flight,
            what=rule.describe(mine.claim, theirs.claim, flight or "", when),
            is_own=isinstance(rule, OwnRules),
            their_time=when,
        )

    def _is_own_roll(self, party: Party, use: Occupation) -> bool:
        """Says whether a claim on a strip only repeats a landing or take-off, and so is no crossing."""
        if not isinstance(party, Trajectory) or use.claim.extent != "inside":
            return False
        made = self._rules.occupations(party.movement.flight, party.route.nodes)
        rolls = (each for each in made if each.claim.is_at_start or each.claim.is_at_end)
        return any(roll.claim.subject == use.claim.subject and roll[1:] == use[1:] for roll in rolls)

    def _on_taxiways(
        self, trial: Trajectory, other: Trajectory, encounter: Encounter, rows: list[int]
    ) -> Iterator[Meeting]:
        """Yields a meeting for each of these rows, which keep either a time at a node or a distance."""
        rules, route, theirs = self._rules, trial.route.nodes, self._movements[other.id]
        sizes = [rules.size(party.movement.flight.aircraft) for party in (trial, other)]
        metres = rules.distance(*sizes)
        for row in rows:
            position = encounter.first.item(row)
            time, stage, is_own = trial.when(position), node_of(int(position)), False
            if encounter.gap[row] != ROUNDING:
                # A pushback has the node of its lane from the moment that it leaves the stand.
                stage += route[stage] not in other.route.nodes
                if rule := self._stop_rule(theirs, route[stage]):
                    what, is_own = f"{other.id} (which stops there by rule {rule})", True
                else:
                    rule, what = "node-separation", _heading(route, stage, theirs)
            elif metres > rules.scenario.settings.separation.distance:
                rule, what = "wingtip", f"{other.id} (to keep their wingtips clear)"
            else:
                rule, what = "distance", f"{other.id} (to stay {metres:g} m apart)"
            yield Meeting(time, stage, rule, other.id, what, is_own, other.when(encounter.second.item(row)))

    def _stop_rule(self, movement: PlannedMovement, node: str) -> str:
        """Returns the name of the rule that makes a flight stop at this node, or "" if none does."""
        for rule in self._rules.scenario.own_rules_of(movement.flight):
            made = long_enough(movement, rule.form) if isinstance(rule.form, StopAt) else []
            if any(visit.node == node for visit in made):
                return rule.name
        return ""


def _heading(route: Sequence[str], stage: int, other: PlannedMovement) -> str:
    """Names the other flight, and says how it passes this node of the route, such as `KL1 (oncoming)`."""
    theirs = other.planned.route
    at = theirs.index(route[stage])
    if at <= 1 and other.pushback:
        stand = "the stand that it needs" if theirs[0] == route[-1] else theirs[0]
        return f"{other.id} (pushing back from {stand})"
    came, goes = set(route[:stage][-1:]), set(route[stage + 1 : stage + 2])
    if goes & set(theirs[:at][-1:]) or came & set(theirs[at + 1 : at + 2]):
        return f"{other.id} (oncoming)"
    follows = (came | goes) & set(theirs[max(at - 1, 0) : at + 2])
    return f"{other.id} (going the same way)" if follows else other.id
