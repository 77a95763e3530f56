"""Puts routes and places into a controller's words, after ICAO's phraseology for taxiing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from taxidsl.domain.airport import Airport
from taxidsl.domain.runway_use import RunwayInUse
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.explanations.stretches import Signposts, Stretch, stretches
from taxidsl.verification.movement import PlannedMovement
from taxidsl.verification.strips import Strips

# Metres. A taxiway that is followed for longer to its holding point is part of the route too.
_ENTRY = 400.0
_FULL_LENGTH = 100.0
_LEAST_HOLD = 0.05


class Controller:
    """Words the clearances of one plan, whose take-offs and landings say which way each runway is in use."""

    def __init__(self, scenario: Scenario, movements: Iterable[PlannedMovement]) -> None:
        self._airport, self._signposts = scenario.airport, Signposts(scenario.airport)
        self._strips = Strips(scenario).by_name
        self._uses: dict[str, list[tuple[float, str]]] = defaultdict(list)
        for each in movements:
            if each.runway is not None:
                time = each.planned.start if each.flight.kind == "arrival" else each.planned.end
                self._uses[each.runway.runway.name].append((time, each.runway.direction))

    def clearance(self, movement: PlannedMovement) -> str:
        """Returns a route in words, such as `taxi to holding point S7, runway 24, via A; cross runway 18`."""
        route, use, kind = movement.planned.route, movement.runway, movement.flight.kind
        way = self._named(route)
        if use and kind == "departure":
            return "; ".join(self._to_the_runway(movement, use, way))
        goal = f"stand {route[-1]}" if self._airport.nodes[route[-1]].is_stand else route[-1]
        opening = []
        if use and movement.backtracks:
            opening, way = [f"backtrack runway {use.direction}"], way[1:]
        limit = f"{'tow' if kind == 'tow' else 'taxi'} to {goal}"
        return "; ".join([*opening, *self._instructions(movement, way, limit, " via ")])

    def runway_ahead(self, movement: PlannedMovement, stage: int) -> str | None:
        """Returns the runway whose strip the flight enters between this visit and the next, if any."""
        here, there = (self._airport.nodes[visit.node] for visit in movement.visits[stage : stage + 2])
        ahead = (strip for strip in self._strips.values() if not strip.holds(here))
        return next((strip.name for strip in ahead if strip.shares(here, there)), None)

    def _to_the_runway(
        self, movement: PlannedMovement, use: RunwayInUse, way: list[Stretch]
    ) -> Iterator[str]:
        route, runway = movement.planned.route, f"runway {use.direction}"
        entered = len(route) - 1
        runs_along = bool(way) and (way[-1].sort, way[-1].name) == ("runway", use.runway.name)
        if runs_along:
            entered, way = way[-1].first, way[:-1]
        point = self._holding_point(route[: entered + 1], use)
        if point and way and way[-1].name == point and way[-1].length <= _ENTRY:
            way = way[:-1]
        limit = f"taxi to holding point{f' {point}' if point else ''}, {runway}"
        yield from self._instructions(movement, way, limit, ", via ")
        if self._holds_short(movement, use.runway.name, entered - 1):
            yield f"hold short of {runway}"
        if runs_along:
            yield f"when cleared, enter and {'backtrack' if movement.backtracks else 'taxi along'} {runway}"
        if point is None and use.along > _FULL_LENGTH:
            yield f"intersection departure, {use.run(landing=False):,.0f} m available"

    def _named(self, route: Sequence[str]) -> list[Stretch]:
        named = []
        for sort, run in groupby(stretches(self._airport, route), key=lambda stretch: stretch.sort):
            leg = list(run)
            named += self._signposts.along(route, leg) if sort == "taxiway" else leg
        return named

    def _holding_point(self, route: Sequence[str], use: RunwayInUse) -> str | None:
        """Returns the name of the taxiway that enters the runway, unless it also enters far from here."""
        airport, runway = self._airport, use.runway
        entries = (stretch for stretch in reversed(stretches(airport, route)) if stretch.sort == "taxiway")
        entry = next(entries, None)
        if entry is None or entry.name is None or entry.name in runway.directions:
            return None
        joints = {node for node, _ in airport.taxiways[entry.name] if node in runway.nodes}
        is_only = all(airport.length(node, route[-1]) <= _ENTRY for node in joints)
        return entry.name if is_only else None

    def _instructions(
        self, movement: PlannedMovement, way: Sequence[Stretch], limit: str, via: str
    ) -> list[str]:
        """Returns the `limit` with the way to the first crossing, and then each crossing and the way on."""
        said = [limit]
        for is_crossing, run in groupby(way, key=lambda stretch: stretch.sort == "crossing"):
            for i, stretch in enumerate(run):
                words = self._words(movement, stretch)
                if is_crossing and self._holds_short(movement, str(stretch.name), stretch.first):
                    said += [f"hold short of {words}", f"when cleared, cross {words}"]
                elif is_crossing:
                    said.append(f"cross {words}")
                elif i > 0:
                    said[-1] += f", {words}"
                elif len(said) == 1:
                    said[-1] += via + words
                else:
                    said.append(f"continue via {words}")
        return said

    def _words(self, movement: PlannedMovement, stretch: Stretch) -> str:
        """Names a stretch. A runway goes by the direction of its take-off or landing nearest in time."""
        if stretch.sort == "taxiway" or stretch.name is None:
            return stretch.name or "an unnamed taxiway"
        now = movement.visits[stretch.first].leave
        unused = now, self._airport.runways[stretch.name].directions[0]
        _, direction = min(self._uses[stretch.name], key=lambda use: abs(use[0] - now), default=unused)
        return f"runway {direction}"

    def _holds_short(self, movement: PlannedMovement, runway: str, stage: int) -> bool:
        """Says whether the flight stands at the edge of the runway's strip, or inside it, by this stage."""
        strip = self._strips[runway]
        for visit in reversed(movement.visits[1 : stage + 1]):
            if visit.leave - visit.arrive > _LEAST_HOLD:
                return True
            if not strip.holds(self._airport.nodes[visit.node]):
                break
        return False


def by_way_of(airport: Airport, route: Sequence[str]) -> str:
    """Lists every named stretch of a route, however short: one may be all that sets it apart."""
    forms = {"taxiway": "{}", "runway": "runway {}", "crossing": "cross runway {}"}
    named = (forms[each.sort].format(each.name) for each in stretches(airport, route) if each.name)
    return ", ".join(words for words, _ in groupby(named))


def located(airport: Airport, route: Sequence[str], stage: int) -> str:
    """Names a node of a route with the pavement that leads to it, such as `b on E` or `stand S2`."""
    node = route[stage]
    if airport.nodes[node].is_stand:
        return f"stand {node}"
    before = max(stage - 1, 0)
    segment = airport.steps[route[before], route[before + 1]]
    if segment.runway:
        return f"{node} on runway {segment.runway}"
    return f"{node} on {segment.taxiway}" if segment.taxiway else node
