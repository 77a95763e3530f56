"""Plans by a file's own rules that keep flights off a place, a turn, or one direction of a taxiway."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from taxidsl.domain.airport import Airport
from taxidsl.domain.clock import clock
from taxidsl.domain.flight import Flight
from taxidsl.domain.own_rules import DAY, Avoid, AvoidTurn, OneWay, OwnRule
from taxidsl.network.trajectory.demands import Area, Demands, Toll, Turn
from taxidsl.rules.claims import Claim, Reservation
from taxidsl.rules.own import OwnRules
from taxidsl.rules.rule import Detour

_REACH = 3600.0
"""A rule's hours may matter to a flight until this long after its slot or its ready time."""

_USE, _HOURS = "use", "hours"


class _Shunned(NamedTuple):
    words: str
    area: Area | None = None
    turns: frozenset[Turn] = frozenset()


class Avoiding(OwnRules):
    """Treats a rule with hours like a closure. Any other rule bars the way, or puts a toll on it."""

    forms = (Avoid, AvoidTurn, OneWay)

    def demands(self, flight: Flight) -> Iterator[Demands]:
        for rule, _ in self.concerning(flight):
            _, area, turns = self._shunned[rule.name]
            if rule.price is not None:
                yield Demands(tolls=(Toll(rule.price, area, turns),))
            elif not _has_breaks(rule):
                yield Demands(barred=area.steps if area else frozenset(), barred_turns=turns)

    def claims(self, flight: Flight) -> Iterator[Claim]:
        for rule, _ in self.concerning(flight):
            if _has_breaks(rule):
                _, area, turns = self._shunned[rule.name]
                yield Claim(self.name, rule.name, _USE, "inside" if area else "turning", area, turns=turns)

    def reservations(self) -> Iterator[Reservation]:
        times = [time for f in self.scenario.flights for time in (f.time, f.slot or f.time)]
        for rule in filter(_has_breaks, self.stated):
            assert rule.hours is not None
            for start, end in rule.hours.spans(min(times, default=0.0), max(times, default=0.0) + 2 * DAY):
                yield Reservation(Claim(self.name, rule.name, _HOURS), start, end)

    def gap(self, leader: Claim, follower: Claim) -> float | None:
        return None if leader.role == follower.role else 0.0

    def detours(self, flight: Flight) -> Iterator[Detour]:
        """Yields a way round all that is shut, and round each part alone, in case that cannot be done."""
        until = max(flight.time, flight.slot or 0.0) + _REACH
        routes = max(1, self.settings.planning.routes - 1)
        detours = []
        for rule, _ in self.concerning(flight):
            if rule.hours is not None and _has_breaks(rule) and any(rule.hours.spans(flight.time, until)):
                _, area, turns = self._shunned[rule.name]
                detours.append(Detour(area.steps if area else frozenset(), routes, turns))
        if len(detours) > 1:
            steps = frozenset().union(*(detour.steps for detour in detours))
            yield Detour(steps, routes, frozenset().union(*(detour.turns for detour in detours)))
        yield from detours

    def describe(self, mine: Claim, theirs: Claim, other: str, time: float) -> str:
        return f"rule {mine.resource} ({self._keeps_it(mine)})"

    def excuse(self, mine: Claim, theirs: Claim, other: str) -> str:
        return f"rule {mine.resource} keeps it {self._keeps_it(mine)}"

    def _keeps_it(self, claim: Claim) -> str:
        rule = self.named(claim.resource)
        assert rule.hours is not None
        return f"{self._shunned[rule.name].words} from {clock(rule.hours.start)} to {clock(rule.hours.end)}"

    @cached_property
    def _shunned(self) -> dict[str, _Shunned]:
        shunned = {}
        for rule in self.stated:
            match rule.form:
                case Avoid(place):
                    shunned[rule.name] = _Shunned(f"off {place.name}", self.area(place))
                case OneWay(taxiway, _, _, against):
                    area = Area(dict.fromkeys(against, (0.0, 1.0)))
                    shunned[rule.name] = _Shunned(f"from going the wrong way on {taxiway}", area)
                case AvoidTurn(one, other):
                    turns = turns_between(self.scenario.airport, one, other)
                    shunned[rule.name] = _Shunned(f"from turning from {one} onto {other}", turns=turns)
        return shunned


def turns_between(airport: Airport, one: str, other: str) -> frozenset[Turn]:
    """Returns the turns that lead from the taxiway `one` straight onto the taxiway `other`."""
    before, after = (airport.steps.keys() & airport.taxiways.get(name, ()) for name in (one, other))
    return frozenset((*a, b[1]) for a in before for b in after if a[1] == b[0])


def _has_breaks(rule: OwnRule) -> bool:
    """Tells whether there is any time at which a flight that the rule concerns may do what it forbids."""
    if rule.hours is None or not rule.goes_by_the_clock:
        return False
    start, end = next(rule.hours.spans(rule.hours.start, rule.hours.start))
    return end - start < DAY or rule.hours.start >= DAY
