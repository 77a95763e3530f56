"""Adds up a plan's emissions and delay by segment and by hour, from when and where each is released."""

from collections import defaultdict
from dataclasses import dataclass

from taxidsl.domain.airport import Airport, Segment, Step
from taxidsl.domain.amounts import NOTHING, Amounts
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.tables.releases import releases


@dataclass(slots=True)
class Hotspot:
    """The sums for both directions of a segment in one `hour`, or in the whole plan if that is `None`.

    `delay` is the seconds spent beyond the least, with any hold at the node before the segment.
    """

    segment: Segment
    hour: int | None
    movements: int = 0
    delay: float = 0.0
    emitted: Amounts = NOTHING


def hotspots(scenario: Scenario, plan: Plan, *, hourly: bool = True) -> list[Hotspot]:
    """Returns a hotspot for each segment and hour in which something moves or is emitted."""
    steps = scenario.airport.steps
    spots: dict[tuple[Step, int | None], Hotspot] = {}
    for release in releases(scenario, plan):
        if not (release.movements or release.delay or any(release.emitted)):
            continue
        pavement = min(release.step), max(release.step)
        for hour, share in release.by_hour() if hourly else [(None, 1.0)]:
            if (pavement, hour) not in spots:
                spots[pavement, hour] = Hotspot(steps.get(pavement) or steps[pavement[::-1]], hour)
            spot = spots[pavement, hour]
            spot.movements += release.movements
            spot.delay += release.delay * share
            spot.emitted += release.emitted if share == 1 else release.emitted * share
    return [spots[key] for key in sorted(spots)]


def by_place(scenario: Scenario, plan: Plan) -> tuple[dict[Step, float], dict[Step, float]]:
    """Returns the kg of fuel burnt, and the seconds of delay that arise, at each place.

    A place is a segment's two nodes in the order of their names. What happens on a stand, or before a
    flight's start, has that one node twice.
    """
    fuel: dict[Step, float] = defaultdict(float)
    delay: dict[Step, float] = defaultdict(float)
    for release in releases(scenario, plan):
        here, there = release.step
        place = (here, here) if release.on_stand else (min(here, there), max(here, there))
        fuel[place] += release.emitted.fuel
        delay[place] += release.delay
    for flight in plan.flights:
        if flight.unimpeded and (waited := flight.start - flight.unimpeded.start) > 0:
            delay[flight.visits[0].node, flight.visits[0].node] += waited
    return dict(fuel), dict(delay)


def place_name(airport: Airport, place: Step) -> str:
    """Returns the part of the airport that a place of `by_place` belongs to, such as `taxiway A`."""
    segment = airport.steps.get(place) or airport.steps.get(place[::-1])
    if segment and segment.taxiway:
        return f"taxiway {segment.taxiway}"
    if any(airport.nodes[node].is_stand for node in place):
        return "the stands"
    if segment is None:
        runways = airport.runways_at.get(place[0])
        return f"runway {runways[0]}" if runways else f"node {place[0]}"
    return f"runway {segment.runway}" if segment.runway else f"the taxiway from {min(place)} to {max(place)}"
