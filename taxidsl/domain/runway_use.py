"""The nodes at which a flight may begin and end, when it names a runway."""

from taxidsl.domain.aircraft import AircraftType
from taxidsl.domain.airport import Airport, Runway
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario

# Rough planning figures in metres, for types that state no distances of their own.
_TAKEOFF_RUN = {"light": 900.0, "medium": 2000.0, "heavy": 2800.0, "super": 3000.0}
_LANDING_RUN = {"light": 700.0, "medium": 1400.0, "heavy": 1800.0, "super": 2000.0}


def origins(scenario: Scenario, flight: Flight) -> tuple[str, ...]:
    return _nodes(scenario.airport, scenario.aircraft[flight.aircraft], flight.origin, landing=True)


def destinations(scenario: Scenario, flight: Flight) -> tuple[str, ...]:
    return _nodes(scenario.airport, scenario.aircraft[flight.aircraft], flight.destination, landing=False)


def _nodes(airport: Airport, aircraft: AircraftType, name: str, *, landing: bool) -> tuple[str, ...]:
    if name in airport.nodes:
        return (name,)
    runway = airport.runway_named(name)
    if runway is None:
        return ()
    directions = [name] if name in runway.directions else runway.directions
    usable = (node for way in directions for node in usable_nodes(airport, runway, way, aircraft, landing))
    return tuple(dict.fromkeys(usable))


def usable_nodes(
    airport: Airport, runway: Runway, direction: str, aircraft: AircraftType, landing: bool
) -> list[str]:
    """The exits far enough down the runway, or the entries with enough of it ahead."""
    end = next((end for end in runway.ends if end.name == direction), None)
    listed = None if end is None else end.exits if landing else end.entries
    joined = airport.left_by if landing else airport.reached_by
    nodes = [node for node in (runway.nodes if listed is None else listed) if node in joined]
    along = {node: runway.along(direction, airport.nodes[node]) for node in nodes}
    run = along if landing else {node: runway.length - distance for node, distance in along.items()}
    needed = aircraft.landing_distance if landing else aircraft.takeoff_distance
    if needed is None:
        # An estimate never shuts a type out: the longest run that there is will do.
        estimate = (_LANDING_RUN if landing else _TAKEOFF_RUN)[aircraft.wake_class]
        needed = min(estimate, max(run.values(), default=0.0))
    return [node for node in nodes if run[node] >= needed]
