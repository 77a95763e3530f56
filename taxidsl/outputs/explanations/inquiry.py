"""Finds out why a flight lost time, from the plan alone.

The flight is moved a little earlier, and then by more, until it meets something further along its route: that
is what it waited for. A flight with a slot is also moved later. What it then meets further back is what it
had to get ahead of, which is why it had time to spare.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import prod

from taxidsl.domain.clock import clock
from taxidsl.domain.events import Change, Event, Position, Stop
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import Priority
from taxidsl.domain.plan import Incident
from taxidsl.domain.scenario import Scenario
from taxidsl.network.trajectory.trajectory import Trajectory, Waypoint
from taxidsl.outputs.explanations.clearance import located
from taxidsl.outputs.explanations.encounters import Meeting, PlannedTraffic
from taxidsl.outputs.explanations.losses import Loss
from taxidsl.verification import tolerance
from taxidsl.verification.movement import PlannedMovement

# Seconds by which a flight is moved, in the order tried.
_NUDGES = (0.25, 1.0, 3.0, 10.0, 20.0, 40.0, 80.0, 160.0)
_MOST_NAMED = 3
_LONG_WAIT = 60.0
_BETWEEN_NODES = ("distance", "wingtip")
_ON_STANDS = ("stand", "parked")
_LASTING = ("closure", *_ON_STANDS, "runway", "wake", "reversal")


@dataclass(frozen=True, slots=True)
class Cause:
    """One reason for a loss of time. `rule` is the rule that would be broken, or `event` or `incident`.

    `time` is when the other `flight` is in the way.
    """

    rule: str
    flight: str | None
    node: str | None
    text: str
    time: float | None = field(default=None, compare=False)


class Inquiry:
    """Finds the causes of one flight's losses. It moves the flight by at most the `lost` seconds.

    `upsets` are the events and incidents that concern the flight.
    """

    def __init__(
        self,
        scenario: Scenario,
        traffic: PlannedTraffic,
        movement: PlannedMovement,
        upsets: Sequence[Event | Incident],
        lost: float,
    ) -> None:
        self._scenario, self._traffic, self._movement, self._upsets = scenario, traffic, movement, upsets
        self._trajectory = traffic.trajectory(movement)
        self._nudges = [*(nudge for nudge in _NUDGES if nudge < lost), max(lost, _NUDGES[0])]
        self._met: dict[float, list[Meeting]] = {}

    def causes(self, loss: Loss, is_flown: bool = False) -> tuple[Cause, ...]:
        """Returns the causes of a wait, hold, stop or slowdown, or none if the plan shows none.

        A flight that `is_flown` and makes its slot had time to spare, which says nothing of the traffic.
        """
        if forced := tuple(self._forced(loss)):
            return forced
        slot = self._movement.flight.booked_takeoff
        if is_flown and slot is not None and self._movement.planned.end <= slot:
            return (Cause("slot", None, None, f"it has time to spare before its slot at {clock(slot)}"),)
        has_slot = slot is not None and not is_flown
        for nudge in self._nudges:
            ahead = self._got_ahead_of(loss, nudge) if has_slot and loss.action != "wait" else ()
            behind = self._waited_for(loss, nudge) if loss.action != "early" else ()
            if ahead or behind:
                return (*ahead, *behind, *self._first_in_the_way(loss, behind))
        return tuple(self._changes(loss))

    def detour_causes(self, loss: Loss, alone: PlannedMovement) -> tuple[Cause, ...]:
        """Returns what the flight would have met on its unimpeded route, which `alone` follows.

        That route is tried at the times that the flight really had, and then at its unimpeded times.
        """
        planned, best = self._movement.planned, alone.planned
        taken, at_fork = set(planned.route), loss.begins - best.visits[loss.stage].leave
        shifts = (at_fork, 0.0, planned.start - best.start, planned.end - best.end, -10.0, 10.0, -30.0, 30.0)
        trajectory = self._traffic.trajectory(alone)
        for shift in dict.fromkeys(shifts):
            met = self._traffic.met_by(_shifted(trajectory, shift))
            closed = [e for e in met if (e.flight is None if e.is_own else e.rule == "closure")]
            avoided = [e for e in met if not taken.issuperset(best.route[e.stage : e.stage + 2])]
            # Both routes lead past these, so all that the detour can do is to get there at another time.
            # Only a slot, which fixes the end and not the start, lets it do so before the two part.
            since = loss.stage if self._movement.flight.booked_takeoff is None else 0
            shared = _plainest([meeting for meeting in met if meeting.stage >= since])
            if found := closed or avoided or shared:
                plainest_first = sorted(found, key=lambda e: (not e.is_own, e.rule in _BETWEEN_NODES))
                first = {e.flight or e.what: e for e in reversed(plainest_first)}
                named = sorted(first.values(), key=lambda meeting: meeting.time)[:_MOST_NAMED]
                return tuple(self._cause("would have met", alone, meeting) for meeting in named)
        return tuple(self._changes(loss))

    def _waited_for(self, loss: Loss, nudge: float) -> tuple[Cause, ...]:
        further = [e for e in self._meets(-nudge) if e.time > loss.begins + tolerance.TIME]
        return tuple(self._cause("gives way to", self._movement, e) for e in _plainest(further))

    def _first_in_the_way(self, loss: Loss, last: tuple[Cause, ...]) -> tuple[Cause, ...]:
        """Returns what a long wait began for, if that differs from the `last` thing that it waited for."""
        if not last or loss.action not in ("wait", "hold") or loss.seconds < _LONG_WAIT:
            return ()
        met = [e for e in self._meets(-loss.seconds) if e.time >= loss.ends - tolerance.TIME]
        if loss.action == "hold":  # it would have come to this node no sooner
            met = [e for e in met if (e.stage, e.rule) != (loss.stage, "node-separation")]
        first = _plainest([e for e in met if _lasts(e)] or met)
        is_told = last[0].rule in _ON_STANDS
        others = (e for e in first if e.flight != last[0].flight or (e.rule in _ON_STANDS and not is_told))
        return tuple(self._cause("without the wait, it would have met", self._movement, e) for e in others)

    def _got_ahead_of(self, loss: Loss, nudge: float) -> tuple[Cause, ...]:
        back = [e for e in reversed(self._meets(nudge)) if e.time < loss.ends - tolerance.TIME]
        return tuple(self._cause("leaves early to be ahead of", self._movement, e) for e in _plainest(back))

    def _meets(self, shift: float) -> list[Meeting]:
        """Returns what the flight meets when moved by `shift` seconds, with its real times there."""
        if shift not in self._met:
            met = self._traffic.met_by(_shifted(self._trajectory, shift))
            self._met[shift] = [replace(meeting, time=meeting.time - shift) for meeting in met]
        return self._met[shift]

    def _cause(self, verb: str, movement: PlannedMovement, meeting: Meeting) -> Cause:
        route = movement.planned.route
        at = "beyond" if meeting.rule in _BETWEEN_NODES else "at"
        text = f"{verb} {meeting.what} {at} {located(self._scenario.airport, route, meeting.stage)}"
        if rules := self._outranking(meeting.flight):
            text += f"; {meeting.flight} has priority by rule {' and '.join(rules)}"
        return Cause(meeting.rule, meeting.flight, route[meeting.stage], text, meeting.their_time)

    def _outranking(self, other: str | None) -> list[str]:
        """Returns the rules by which the other flight has priority over this one, if it has."""
        if other is None or other not in self._scenario.flights_by_id:
            return []
        mine = self._priorities(self._movement.flight)
        theirs = self._priorities(self._scenario.flights_by_id[other])
        return sorted(mine.keys() ^ theirs.keys()) if prod(theirs.values()) > prod(mine.values()) else []

    def _priorities(self, flight: Flight) -> dict[str, float]:
        rules = self._scenario.own_rules_of(flight)
        return {rule.name: rule.form.factor for rule in rules if isinstance(rule.form, Priority)}

    def _forced(self, loss: Loss) -> Iterator[Cause]:
        """Yields the stop events and incidents during which the flight stood still."""
        for upset in self._upsets if loss.action in ("stop", "hold") else ():
            lasts = upset.duration if isinstance(upset, Stop) else 0.0
            if upset.time - tolerance.EVENT > loss.ends or upset.time + lasts + tolerance.EVENT < loss.begins:
                continue
            if isinstance(upset, Stop):
                text = f"an event stopped it at {clock(upset.time)} for {lasts:g} s"
                yield Cause("event", None, None, text)
            elif isinstance(upset, Incident):
                other = next((name for name in upset.flights if name != self._movement.id), None)
                yield Cause("incident", other, None, f"incident at {clock(upset.time)}: {upset.message}")

    def _changes(self, loss: Loss) -> Iterator[Cause]:
        """Yields the events that changed the flight's plan once it was under way."""
        planned = self._movement.planned
        until = planned.end if loss.action == "wait" else loss.ends
        for upset in self._upsets:
            if not planned.start <= upset.time <= until:
                continue
            when = clock(upset.time)
            if isinstance(upset, Change):
                details = {"destination": upset.destination, "CTOT": upset.ctot, "route": upset.via}
                changed = next((name for name, value in details.items() if value is not None), "slot")
                yield Cause("event", None, None, f"its {changed} changed at {when}, when it was under way")
            elif isinstance(upset, Position):
                yield Cause("event", None, upset.node, f"it was reported at {upset.node} at {when}")
            elif isinstance(upset, Stop):
                yield Cause("event", None, None, f"an event had stopped it at {when}")


def _shifted(trajectory: Trajectory, seconds: float) -> Trajectory:
    waypoints = tuple(Waypoint(position, time + seconds) for position, time in trajectory.waypoints)
    return replace(trajectory, times=trajectory.times + seconds, waypoints=waypoints)


def _lasts(meeting: Meeting) -> bool:
    """Says whether the obstacle keeps its place for a while, as a closure, a stand or a runway does."""
    return meeting.is_own or meeting.rule in _LASTING


def _plainest(meetings: list[Meeting]) -> list[Meeting]:
    """Returns one meeting with the first party met: by a lasting rule if possible, by distance if need be."""
    same = [e for e in meetings if e.flight == meetings[0].flight]
    return sorted(same, key=lambda e: (not _lasts(e), e.rule in _BETWEEN_NODES))[:1]
