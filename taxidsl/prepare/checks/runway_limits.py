"""Checks that runways have a clear strip and enough distance, as the operational rules ask."""

from collections import defaultdict
from collections.abc import Iterator

import shapely

from taxidsl.domain.airport import Runway
from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import Shortfall, depth_in_strip, shortfall
from taxidsl.domain.scenario import Scenario
from taxidsl.prepare.checks.finding import Finding, listed, position_of, warning
from taxidsl.rules.runway_ends import pavement_in_strip

# A taxiway runs beside a runway if it gains this share of its length along it, keeps this many metres from
# the centreline, and does so for this many metres. An entry's curve or a rapid exit does not.
_PARALLEL, _ASIDE, _LONG = 0.985, 25.0, 200.0


def strip_findings(scenario: Scenario) -> Iterator[Finding]:
    """Yields a warning for each stand or parallel taxiway that lies in a runway's strip."""
    for runway in scenario.airport.runways.values() if scenario.operational else ():
        for name, node in scenario.airport.nodes.items():
            if node.is_stand and depth_in_strip(scenario, runway, name) > 0:
                distance = runway.distance_to(node)
                yield _inside(scenario, runway, f"stand {name}", ("node", name), name, distance)
        yield from _taxiways_inside(scenario, runway)


def _taxiways_inside(scenario: Scenario, runway: Runway) -> Iterator[Finding]:
    airport, direction = scenario.airport, runway.directions[0]
    centreline = shapely.LineString([runway.start, runway.end])
    strip = pavement_in_strip(scenario, runway).shares
    metres: dict[str | None, float] = defaultdict(float)
    nearest: dict[str | None, tuple[float, int]] = {}
    for number, segment in enumerate(airport.segments):
        if segment.runway is not None or (shares := strip.get((segment.start, segment.end))) is None:
            continue
        a, b = airport.nodes[segment.start], airport.nodes[segment.end]
        length = airport.length(a.name, b.name)
        gained = abs(runway.along(direction, b) - runway.along(direction, a))
        distance = shapely.LineString([(a.x, a.y), (b.x, b.y)]).distance(centreline)
        if gained >= _PARALLEL * length and distance >= _ASIDE:
            metres[segment.taxiway] += (shares[1] - shares[0]) * length
            found = distance, number
            nearest[segment.taxiway] = min(nearest.get(segment.taxiway, found), found)
    for taxiway, (distance, number) in nearest.items():
        if metres[taxiway] >= _LONG:
            start = airport.segments[number].start
            what = f"taxiway {taxiway}" if taxiway else f"the taxiway at {start}"
            yield _inside(scenario, runway, what, ("segment", str(number)), start, distance)


def _inside(
    scenario: Scenario, runway: Runway, what: str, place: tuple[str, str], node: str, distance: float
) -> Finding:
    strip = scenario.strip_of(runway)
    return warning(
        "inside-strip",
        f"{what} lies {distance:.0f} m from runway {runway.name}, inside its strip of {strip:g} m",
        scenario.place(*place),
        "an aircraft that taxis there occupies the runway: if it should not, set a narrower `strip`",
        position_of(scenario, node),
        (scenario.place("runway", runway.name), "the runway is here"),
    )


def short_of_runway(scenario: Scenario) -> dict[str, Shortfall]:
    """Returns what each flight lacks of its take-off or landing distance, by its id."""
    flights = scenario.flights if scenario.operational else ()
    return {flight.id: lack for flight in flights if (lack := shortfall(scenario, flight))}


def distance_findings(scenario: Scenario, lacking: dict[str, Shortfall]) -> Iterator[Finding]:
    """Yields one finding for each type that lacks its distance at a runway or node."""
    alike: dict[tuple[str, str, str], list[Flight]] = defaultdict(list)
    for flight in map(scenario.flights_by_id.__getitem__, lacking):
        place = flight.origin if flight.kind == "arrival" else flight.destination
        alike[flight.kind, scenario.aircraft[flight.aircraft].name, place].append(flight)
    for (kind, aircraft, place), (first, *others) in alike.items():
        lack, names_a_node = lacking[first.id], place in scenario.airport.nodes
        verb, key = ("land", "landing_distance") if kind == "arrival" else ("take off", "takeoff_distance")
        message = (
            f"{first.id} has {lack.available:,.0f} m to {verb} on runway {lack.direction}"
            f"{f' at {place}' if names_a_node else ''}, and the {aircraft} needs "
            f"{'' if lack.stated else 'about '}{lack.needed:,.0f} m"
        )
        remedy = "name the runway and not the node" if names_a_node else "use another runway"
        span, at = scenario.place("flight", first.id), position_of(scenario, place)
        likewise = f"likewise {listed(flight.id for flight in others)}"
        also = [(scenario.place("flight", others[0].id), likewise)] if others else []
        if lack.stated:
            hint = f"{remedy}, or correct the type's `{key}`"
            yield Finding(Diagnostic("runway-too-short", message, span, hint, related=tuple(also)), at)
        else:
            hint = f"that is an estimate: give the type its `{key}`, or {remedy}"
            yield warning("short-runway", message, span, hint, at, *also)
