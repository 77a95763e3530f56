"""From tracks to the records of a plan, with times to the millisecond."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from taxidsl.domain.clock import clock
from taxidsl.domain.plan import EMISSION_KEYS, FlightPlan, Unimpeded, Visit
from taxidsl.domain.scenario import Scenario
from taxidsl.emissions.ledger import ledger, reported, total
from taxidsl.model.track import Track
from taxidsl.planning.operating_rules import Closed
from taxidsl.planning.rulebook import Party, Rulebook

TOTAL_KEYS = (
    *EMISSION_KEYS,
    "taxi_time_s",
    "arrival_taxi_time_s",
    "slot_deviation_s",
    "hold_time_s",
    "objective",
)


@dataclass(frozen=True, slots=True)
class Entry:
    """A flight's plan, and its part of the totals as planned and when unimpeded."""

    plan: FlightPlan
    totals: tuple[float, ...]
    unimpeded: tuple[float, ...]


def entry_of(scenario: Scenario, track: Track, alone: Track, cause: str) -> Entry:
    flight, visits = track.movement.flight, visits_of(track)
    mine, ideal = _totals(scenario, track, visits), visits_of(alone)
    best = mine if ideal == visits else _totals(scenario, alone, ideal)
    emissions, unimpeded = ({key: round(sums[key], 6) for key in EMISSION_KEYS} for sums in (mine, best))
    late = round(track.late, 3)
    if late and round(alone.late, 3) >= late:
        cause = f"the slot cannot be made even alone: the earliest take-off is {clock(alone.end)}"
    plan = FlightPlan(
        flight.id,
        flight.kind,
        flight.aircraft,
        visits,
        emissions,
        Unimpeded(alone.course.nodes, round(alone.start, 3), round(alone.end, 3), unimpeded),
        late,
        (cause or "a disturbance left it too little time") if late else "",
    )
    return Entry(plan, tuple(mine[key] for key in TOTAL_KEYS), tuple(best[key] for key in TOTAL_KEYS))


def summed(rows: Sequence[tuple[float, ...]]) -> dict[str, float]:
    return {key: round(sum((row[i] for row in rows), 0.0), 6) for i, key in enumerate(TOTAL_KEYS)}


def visits_of(track: Track) -> tuple[Visit, ...]:
    times = [round(time, 3) for time in track.times.tolist()]
    via: dict[int, list[tuple[float, float]]] = defaultdict(list)
    for position, time in track.kinks:
        stage, share = int(position), position % 1
        points = via[stage // 2 + 1]
        stopped = bool(points) and share - points[-1][1] < 2e-9
        point = round(time, 3), points[-1][1] if stopped else round(share, 9)
        if stage % 2 and point not in points:
            points.append(point)
    return tuple(
        Visit(
            node,
            times[2 * i],
            times[2 * i + 1],
            _telling(via[i], times[2 * i - 1], times[2 * i]) if i in via else (),
        )
        for i, node in enumerate(track.course.nodes)
    )


def _telling(
    points: list[tuple[float, float]], leave: float, arrive: float
) -> tuple[tuple[float, float], ...]:
    """Without the changes of pace that rounding has put on a node, and with each stop as two points."""
    shares = [share for _, share in points]
    return tuple(
        (time, share)
        for i, (time, share) in enumerate(points)
        if (leave < time < arrive or shares.count(share) > 1) and shares[max(i - 1, 0) : i + 2] != [share] * 3
    )


def _totals(scenario: Scenario, track: Track, visits: tuple[Visit, ...]) -> dict[str, float]:
    flight, duration = track.movement.flight, visits[-1].arrive - visits[0].leave
    return {
        **reported(total(ledger(scenario, flight, visits)), scenario.settings.constants),
        "taxi_time_s": duration,
        "arrival_taxi_time_s": duration if flight.kind == "arrival" else 0.0,
        "slot_deviation_s": 0.0 if flight.slot is None else abs(visits[-1].arrive - flight.slot),
        "hold_time_s": sum(visit.leave - visit.arrive for visit in visits),
        "objective": track.cost - track.movement.lateness * track.late,
    }


def cause_of(rules: Rulebook, flight: str, in_the_way: Sequence[Party]) -> str:
    """Why a flight is late, from what its best track alone would run into."""
    stands = {o.first: o for o in rules.stand_orders.get(flight, ()) if o.second == flight}
    reasons, flights = [], []
    for other in in_the_way:
        if isinstance(other, Closed):
            closure = other.closure
            reasons.append(
                f"taxiway {closure.taxiway} is closed from {clock(closure.start)} to {clock(closure.end)}"
            )
        elif order := stands.get(other.id):
            reasons.append(
                f"it waits for {other.id} to {'reach' if order.turnaround else 'leave'} stand {order.stand}"
            )
        else:
            flights.append(other.id)
    return "; ".join(reasons + [f"it has to keep its separation from {', '.join(flights)}"] * bool(flights))
