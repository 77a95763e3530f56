"""Works out the nodes at which a flight may take off or land, and the runway that it has there."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import product

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.airport import Airport, Runway
from taxidsl.domain.flight import Flight, Kind
from taxidsl.domain.runway_pavement import SAME_PLACE
from taxidsl.domain.scenario import Scenario

# Rough planning figures in metres, for types that state no distances of their own.
_TAKEOFF_RUN = {"light": 900.0, "medium": 2000.0, "heavy": 2800.0, "super": 3000.0}
_LANDING_RUN = {"light": 700.0, "medium": 1400.0, "heavy": 1800.0, "super": 2000.0}
# An arrival leaves within this many metres beyond its landing distance, if it can.
_EXIT_REACH = 1000.0
# On a runway that is shorter than an estimate anyway, nobody backtracks to gain fewer metres than this.
_NOT_WORTH_A_TURN = 60.0

INTERSECTION = 150.0
"""An entry that lies more than these metres beyond another is an intersection (ICAO Doc 4444, 5.8.3)."""
FIRST_ENTRY_WITHIN = 500.0
"""A first entry within these metres of a runway's start gives its full length, without backtracking."""


@dataclass(frozen=True, slots=True)
class RunwayInUse:
    """A take-off or a landing at a node that lies `along` metres from the start of this direction."""

    runway: Runway
    direction: str
    along: float

    def run(self, landing: bool) -> float:
        """Returns the metres from the threshold to the node for a landing, or else those ahead of it."""
        along = min(max(self.along, 0.0), self.runway.length)
        if landing:
            return along - self.runway.end_of(self.direction).displaced
        return self.runway.length - along


@dataclass(frozen=True, slots=True)
class Shortfall:
    """A flight has at best `available` metres of a runway. Unless `stated`, `needed` is our estimate."""

    direction: str
    available: float
    needed: float
    stated: bool


def origins(scenario: Scenario, flight: Flight) -> tuple[str, ...]:
    """Returns the nodes at which the flight may start. For a landing, those are the usual exits."""
    return _nodes(scenario, flight, landing=True, fallback=False)


def destinations(scenario: Scenario, flight: Flight) -> tuple[str, ...]:
    """Returns the nodes at which the flight may end. For a take-off, those are the usual entries."""
    return _nodes(scenario, flight, landing=False, fallback=False)


def fallback_origins(scenario: Scenario, flight: Flight) -> tuple[str, ...]:
    """Returns the `origins` and every other exit or turning place that gives the landing its distance."""
    return _nodes(scenario, flight, landing=True, fallback=True)


def fallback_destinations(scenario: Scenario, flight: Flight) -> tuple[str, ...]:
    """Returns the `destinations` and every turning place that gives the take-off its distance."""
    return _nodes(scenario, flight, landing=False, fallback=True)


def _nodes(scenario: Scenario, flight: Flight, *, landing: bool, fallback: bool) -> tuple[str, ...]:
    airport, aircraft = scenario.airport, scenario.aircraft[flight.aircraft]
    name = flight.origin if landing else flight.destination
    if name in airport.nodes:
        is_on_runway = flight.kind == ("arrival" if landing else "departure")
        is_strict = scenario.operational and is_on_runway and stated_distance(aircraft, landing) is not None
        return () if is_strict and shortfall(scenario, flight) else (name,)
    usable = (
        node
        for runway, direction in _named(airport, name)
        for node in usable_nodes(airport, runway, direction, aircraft, landing, fallback)
    )
    return tuple(dict.fromkeys(usable))


def _named(airport: Airport, name: str) -> list[tuple[Runway, str]]:
    runway = airport.runway_named(name)
    if runway is None:
        return []
    return [(runway, way) for way in ([name] if name in runway.directions else runway.directions)]


def stated_distance(aircraft: AircraftType, landing: bool) -> float | None:
    return aircraft.landing_distance if landing else aircraft.takeoff_distance


def distance_of(aircraft: AircraftType, landing: bool) -> float:
    """Returns the metres that a type needs to land or take off, as stated or else as we estimate them."""
    of_type = aircraft.landing_estimate if landing else aircraft.takeoff_estimate
    of_class = (_LANDING_RUN if landing else _TAKEOFF_RUN)[aircraft.wake_class]
    return stated_distance(aircraft, landing) or of_type or of_class


def usable_nodes(
    airport: Airport,
    runway: Runway,
    direction: str,
    aircraft: AircraftType,
    landing: bool,
    fallback: bool = False,
) -> list[str]:
    """Returns the exits far enough down the runway, or the entries with enough of it ahead.

    Where the runway is pavement and none will do, they are the places to turn round at instead.
    """
    joined = airport.left_by if landing else airport.reached_by
    ways = [node for node in _listed(runway, direction, landing) if node in joined]
    needed, is_estimate = distance_of(aircraft, landing), stated_distance(aircraft, landing) is None
    if not airport.paved:
        along = {node: runway.along(direction, airport.nodes[node]) for node in ways}
        run = along if landing else {node: runway.length - distance for node, distance in along.items()}
        if is_estimate:  # it never shuts a type out: the longest run that there is will do
            needed = min(needed, max(run.values(), default=0.0))
        return [node for node in ways if run[node] >= needed]
    places = (*ways, *_turning_places(airport, runway, ways))
    run = {node: _in_use(airport, runway, direction, node).run(landing) for node in places}
    if is_estimate and (longest := max(run.values(), default=0.0)) < needed - SAME_PLACE:
        needed = longest - _NOT_WORTH_A_TURN
    enough = [node for node in run if run[node] >= needed - SAME_PLACE]
    nodes = enough if fallback else [node for node in enough if node in ways] or enough
    if fallback or not landing or not nodes:
        return nodes
    farthest = max(needed + _EXIT_REACH, min(run[node] for node in nodes))
    return [node for node in nodes if run[node] <= farthest + SAME_PLACE]


def _listed(runway: Runway, direction: str, landing: bool) -> tuple[str, ...]:
    end = runway.end_of(direction)
    listed = end.exits if landing else end.entries
    return runway.nodes if listed is None else listed


def _turning_places(airport: Airport, runway: Runway, ways: list[str]) -> list[str]:
    """Returns the turn pads and the two ends, provided that one of the `ways` joins the pavement."""
    line = [node.name for node in runway.in_line(airport.nodes)]
    if set(line).isdisjoint(ways):
        return []
    pads = (node for node in line if node not in airport.left_by and node not in airport.reached_by)
    return [line[0], *pads, line[-1]]


def _in_use(airport: Airport, runway: Runway, direction: str, node: str) -> RunwayInUse:
    return RunwayInUse(runway, direction, runway.along(direction, airport.nodes[node]))


def runway_at(scenario: Scenario, flight: Flight, node: str) -> RunwayInUse | None:
    """Returns the flight's take-off or landing at this node, or None for a tow or off every runway.

    Where the flight does not name the direction, it is one whose `end` allows the node, with the longest run.
    """
    if flight.kind == "tow":
        return None
    airport, landing = scenario.airport, flight.kind == "arrival"
    name = getattr(flight, flight.runway_end)
    ways = _directions_at(scenario, node) if name in airport.nodes else _named(airport, name)
    return max(
        (_in_use(airport, runway, direction, node) for runway, direction in ways),
        key=lambda use: (node in _listed(use.runway, use.direction, landing), use.run(landing)),
        default=None,
    )


def names_for(scenario: Scenario, runways: Collection[str]) -> frozenset[tuple[str, str]]:
    """Returns each kind of flight and name by which a flight can come to use these runways or directions."""
    airport, found = scenario.airport, set()
    kinds: tuple[Kind, ...] = ("arrival", "departure")
    for runway in airport.runways.values():
        ways = [way for way in runway.directions if way in runways or runway.name in runways]
        if not ways:
            continue
        found |= {
            (kind, name) for kind in kinds for name in (runway.name, *ways) if name not in airport.nodes
        }
        near = (node for node in airport.nodes if depth_in_strip(scenario, runway, node) >= 0)
        for node, kind in product({*runway.nodes, *near}, kinds):
            use = runway_at(scenario, Flight("", kind, "", node, node, 0.0), node)
            if use is not None and use.runway is runway and use.direction in ways:
                found.add((kind, node))
    return frozenset(found)


def usual_runway(scenario: Scenario, flight: Flight) -> RunwayInUse | None:
    """Returns the flight's take-off or landing at the first node that it may use, if that is on a runway."""
    nodes = (origins if flight.kind == "arrival" else destinations)(scenario, flight)
    return runway_at(scenario, flight, nodes[0]) if nodes else None


def depth_in_strip(scenario: Scenario, runway: Runway, node: str) -> float:
    """Returns how many metres inside the runway's strip a node lies. Outside, that is negative."""
    return scenario.strip_of(runway) - runway.distance_to(scenario.airport.nodes[node])


def _directions_at(scenario: Scenario, node: str) -> Iterator[tuple[Runway, str]]:
    """Returns the directions of the runways that list a node, or else of those whose strip it is in."""
    airport = scenario.airport
    runways: Iterable[Runway] = [airport.runways[name] for name in airport.runways_at.get(node, ())] or (
        runway for runway in airport.runways.values() if depth_in_strip(scenario, runway, node) >= 0
    )
    return ((runway, direction) for runway in runways for direction in runway.directions)


def shortfall(scenario: Scenario, flight: Flight) -> Shortfall | None:
    """Returns what the flight lacks of its distance at the node or runway that it names, if anything."""
    if flight.kind == "tow":
        return None
    airport, aircraft = scenario.airport, scenario.aircraft[flight.aircraft]
    landing = flight.kind == "arrival"
    name = flight.origin if landing else flight.destination
    if name in airport.nodes:
        uses = list(filter(None, [runway_at(scenario, flight, name)]))
    else:
        uses = [
            RunwayInUse(runway, direction, runway.length if landing else 0.0)
            for runway, direction in _named(airport, name)
        ]
    best, needed = max(uses, key=lambda use: use.run(landing), default=None), distance_of(aircraft, landing)
    if best is None or best.run(landing) >= needed - SAME_PLACE:
        return None
    stated = stated_distance(aircraft, landing) is not None
    return Shortfall(best.direction, max(best.run(landing), 0.0), needed, stated)
