"""Adds up a plan's emissions and delay by segment and by hour, from when and where each is released."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import NamedTuple

from taxidsl.domain.airport import Segment, Step
from taxidsl.domain.amounts import NOTHING, Amounts
from taxidsl.domain.emissions.ledger import ledger, stand_wait
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.flown import flown
from taxidsl.verification.movement import PlannedMovement, stops
from taxidsl.verification.tugs import drives

HOUR = 3600


class Release(NamedTuple):
    """Masses that are emitted at a steady rate from `begins` to `ends`, and are booked on one `step`.

    `delay` is the seconds that the flight loses meanwhile. The first release of each passage over a step
    has `movements` 1, and all others have 0.
    """

    step: Step
    begins: float
    ends: float
    emitted: Amounts
    delay: float = 0.0
    movements: int = 0

    def by_hour(self) -> Iterator[tuple[int, float]]:
        """Yields each hour that the release touches, and the share of the release that falls in it."""
        first, last = math.floor(self.begins / HOUR), math.ceil(self.ends / HOUR) - 1
        if last <= first:
            yield first, 1.0
            return
        for hour in range(first, last + 1):
            seconds = min(self.ends, (hour + 1) * HOUR) - max(self.begins, hour * HOUR)
            yield hour, seconds / (self.ends - self.begins)


def _releases(scenario: Scenario, plan: Plan) -> Iterator[Release]:
    """Yields releases that add up to the plan's totals. A tug's drive is booked where its next job starts."""
    followed = flown(scenario, plan)
    for movement in followed.movements:
        yield from _of_flight(followed.scenario, movement)
    for pool, last_job, job, seconds in drives(followed):
        sets_off = last_job.planned.end + pool.uncoupling
        emitted = followed.scenario.mode_of(job.flight).tug * seconds
        yield Release((job.visits[0].node, job.visits[1].node), sets_off, sets_off + seconds, emitted)


def _of_flight(scenario: Scenario, movement: PlannedMovement) -> Iterator[Release]:
    """Splits each entry of a flight's ledger into what has a time of its own, and the rest while it rolls."""
    extras, holding = _besides_taxiing(scenario, movement), movement.performance.hold
    entries = ledger(scenario, movement.flight, movement.visits, movement.pushback)
    for stage, (entry, (here, there)) in enumerate(zip(entries, pairwise(movement.visits), strict=True)):
        step = here.node, there.node
        standing = [(stop.begins, stop.ends) for stop in stops(here, there)]
        timed = [Release(step, here.arrive, here.arrive, NOTHING, movements=1), *extras.get(stage, ())]
        for begins, ends in [(here.arrive, here.leave), *standing]:
            if ends > begins:
                timed.append(Release(step, begins, ends, holding * (ends - begins), delay=ends - begins))
        yield from timed

        emitted = entry.emitted - sum((release.emitted for release in timed), NOTHING)
        delay = max(entry.delay, 0.0) - sum(release.delay for release in timed)
        sets_off = here.leave + (movement.pushback if stage == 0 else 0.0)
        for begins, ends, share in _rolling(sets_off, there.arrive, standing):
            yield Release(step, begins, ends, emitted * share, delay * share)


def _rolling(
    start: float, end: float, standing: list[tuple[float, float]]
) -> list[tuple[float, float, float]]:
    """Returns the spans from `start` to `end` between the stops, each with its share of their seconds."""
    times = [max(time, start) for time in (start, *chain(*standing), end)]
    spans = [(begins, ends) for begins, ends in zip(times[::2], times[1::2], strict=True) if ends > begins]
    seconds = sum(ends - begins for begins, ends in spans)
    return [(begins, ends, (ends - begins) / seconds) for begins, ends in spans] or [(end, end, 1.0)]


def _besides_taxiing(scenario: Scenario, movement: PlannedMovement) -> dict[int, list[Release]]:
    """Returns the releases of the APU and of starting, warming and cooling engines, by segment number."""
    flight, planned, performance = movement.flight, movement.planned, movement.performance
    route, start, end = planned.route, planned.start, planned.end
    first, last = (route[0], route[1]), (route[-2], route[-1])
    if flight.kind == "arrival":
        return {0: [Release(first, start, start + scenario.mode_of(flight).cool_down, performance.idling)]}
    waited, starting = stand_wait(flight, planned.visits), scenario.engine_start_of(flight, movement.pushback)
    pushed = start + movement.pushback
    found = {
        0: [
            Release(first, start - waited, start, performance.waiting * waited),
            Release(first, pushed - starting, pushed, performance.starting * starting + performance.start_up),
        ]
    }
    warming = Release(last, end - performance.warm_up, end, performance.idling)
    found.setdefault(len(route) - 2, []).append(warming)
    return found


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
    for release in _releases(scenario, plan):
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
