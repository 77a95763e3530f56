"""Where on the airport, and in which hour, a plan's emissions and delay arise."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from taxidsl.domain.airport import Step
from taxidsl.domain.amounts import Amounts
from taxidsl.domain.emissions.ledger import Entry, ledger, reported
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.flown import flown

HOUR = 3600


@dataclass(frozen=True, slots=True)
class Hotspot:
    """Both directions of a segment, in one hour counted from the first midnight, or in all if `hour` is None.

    `delay` is the seconds spent beyond the least, holds at the node before the segment included.
    `emissions` has the keys of the plan file.
    """

    start: str
    end: str
    taxiway: str | None
    hour: int | None
    movements: int
    delay: float
    emissions: dict[str, float]


@dataclass(slots=True)
class _Sum:
    movements: int = 0
    delay: float = 0.0
    emitted: Amounts = field(default_factory=Amounts)


def hotspots(scenario: Scenario, plan: Plan, *, hourly: bool = True) -> list[Hotspot]:
    """A passage that spans two hours is shared by time, and counts as a movement in the first."""
    flown_scenario, flights = flown(scenario, plan)
    sums: dict[tuple[Step, int], _Sum] = defaultdict(_Sum)
    for flight, planned in flights:
        for entry in ledger(flown_scenario, flight, planned.visits):
            pavement = min(entry.start, entry.end), max(entry.start, entry.end)
            for nth, (hour, share) in enumerate(_hours(entry) if hourly else [(0, 1.0)]):
                found = sums[pavement, hour]
                found.movements += nth == 0
                found.delay += max(entry.delay, 0.0) * share
                found.emitted += entry.emitted if share == 1 else entry.emitted * share
    steps, constants = scenario.airport.steps, scenario.settings.constants
    spots = []
    for (pavement, hour), found in sorted(sums.items()):
        segment = steps.get(pavement) or steps[pavement[1], pavement[0]]
        where = segment.start, segment.end, segment.taxiway, hour if hourly else None
        spots.append(Hotspot(*where, found.movements, found.delay, reported(found.emitted, constants)))
    return spots


def _hours(entry: Entry) -> Iterator[tuple[int, float]]:
    first, last = math.floor(entry.begins / HOUR), math.ceil(entry.ends / HOUR) - 1
    if last <= first:
        yield first, 1.0
        return
    for hour in range(first, last + 1):
        seconds = min(entry.ends, (hour + 1) * HOUR) - max(entry.begins, hour * HOUR)
        yield hour, seconds / (entry.ends - entry.begins)
