"""Says when and where each part of a plan's emissions is released."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from taxidsl.domain.airport import Step
from taxidsl.domain.amounts import NOTHING, Amounts
from taxidsl.domain.emissions.ledger import ledger, stand_wait
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.flown import flown
from taxidsl.verification.movement import Piece, PlannedMovement, stops
from taxidsl.verification.tugs import drives

HOUR = 3600


class Release(NamedTuple):
    """Masses that are emitted at a steady rate from `begins` to `ends`, and are booked on one `step`.

    `delay` is the seconds that the flight loses meanwhile. The first release of each passage over a step
    has `movements` 1, and all others have 0. It is spread between two `shares` of the way along the step,
    unless it is `on_stand` at the step's start.
    """

    step: Step
    begins: float
    ends: float
    emitted: Amounts
    delay: float = 0.0
    movements: int = 0
    shares: tuple[float, float] = (0.0, 1.0)
    on_stand: bool = False

    def by_hour(self) -> Iterator[tuple[int, float]]:
        """Yields each hour that the release touches, and the share of the release that falls in it."""
        first, last = math.floor(self.begins / HOUR), math.ceil(self.ends / HOUR) - 1
        if last <= first:
            yield first, 1.0
            return
        for hour in range(first, last + 1):
            seconds = min(self.ends, (hour + 1) * HOUR) - max(self.begins, hour * HOUR)
            yield hour, seconds / (self.ends - self.begins)


def releases(scenario: Scenario, plan: Plan) -> Iterator[Release]:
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
        standing = stops(here, there)
        timed = [Release(step, here.arrive, here.arrive, NOTHING, movements=1), *extras.get(stage, ())]
        for begins, ends, share, *_ in [(here.arrive, here.leave, 0.0), *standing]:
            if (stood := ends - begins) > 0:
                timed.append(Release(step, begins, ends, holding * stood, stood, shares=(share, share)))
        yield from timed

        emitted = entry.emitted - sum((release.emitted for release in timed), NOTHING)
        delay = max(entry.delay, 0.0) - sum(release.delay for release in timed)
        sets_off = here.leave + (movement.pushback if stage == 0 else 0.0)
        yield from _between(standing, Release(step, sets_off, there.arrive, emitted, delay))


def _between(standing: list[Piece], whole: Release) -> list[Release]:
    """Cuts a release into the parts before, between and after the stops, in proportion to their seconds."""
    starts = [(whole.begins, 0.0), *((max(stop.ends, whole.begins), stop.last_share) for stop in standing)]
    ends = [*((stop.begins, stop.first_share) for stop in standing), (whole.ends, 1.0)]
    spans = [(start, end) for start, end in zip(starts, ends, strict=True) if end[0] > start[0]]
    seconds, parts = sum(end[0] - start[0] for start, end in spans), []
    for (since, first), (until, last) in spans:
        part = (until - since) / seconds
        emitted, delay = whole.emitted * part, whole.delay * part
        parts.append(Release(whole.step, since, until, emitted, delay, shares=(first, last)))
    last_moment = max(whole.begins, whole.ends)
    return parts or [whole._replace(begins=last_moment, ends=last_moment)]


def _besides_taxiing(scenario: Scenario, movement: PlannedMovement) -> dict[int, list[Release]]:
    """Returns the releases of the APU and of starting, warming and cooling engines, by segment number."""
    flight, planned, performance = movement.flight, movement.planned, movement.performance
    route, start, end = planned.route, planned.start, planned.end
    first, last = (route[0], route[1]), (route[-2], route[-1])
    if flight.kind == "arrival":
        return {0: [Release(first, start, start + scenario.mode_of(flight).cool_down, performance.idling)]}
    waited, starting = stand_wait(flight, planned.visits), scenario.engine_start_of(flight, movement.pushback)
    pushed = start + movement.pushback
    started = performance.starting * starting + performance.start_up
    on_stand = scenario.airport.nodes[route[0]].is_stand
    found = {
        0: [
            Release(first, start - waited, start, performance.waiting * waited, on_stand=on_stand),
            Release(first, pushed - starting, pushed, started, on_stand=on_stand),
        ]
    }
    warming = Release(last, end - performance.warm_up, end, performance.idling)
    found.setdefault(len(route) - 2, []).append(warming)
    return found
