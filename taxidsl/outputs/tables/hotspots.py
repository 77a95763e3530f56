"""Adds up a plan's emissions and delay by segment and by hour."""

from dataclasses import dataclass

from taxidsl.domain.airport import Segment, Step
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
                spots[pavement, hour] = Hotspot(steps.get(pavement) or steps[release.step], hour)
            spot = spots[pavement, hour]
            spot.movements += release.movements
            spot.delay += release.delay * share
            spot.emitted += release.emitted if share == 1 else release.emitted * share
    return [spots[key] for key in sorted(spots)]
