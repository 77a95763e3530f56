"""From trajectories to the records of a plan, with times to the millisecond."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from taxidsl.domain.amounts import NOTHING, Amounts
from taxidsl.domain.clock import clock
from taxidsl.domain.emissions.ledger import emitted_by, reported, stand_wait
from taxidsl.domain.plan import EMISSION_KEYS, FlightPlan, Plan, Unimpeded, Visit, seconds_held
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.tugs import Roads
from taxidsl.network.trajectory.stages import HOLDS, SEGMENTS, is_hold, node_of
from taxidsl.network.trajectory.trajectory import Trajectory

TOTAL_KEYS = (
    *EMISSION_KEYS,
    "taxi_time_s",
    "arrival_taxi_time_s",
    "slot_deviation_s",
    "ready_to_takeoff_s",
    "hold_time_s",
    "stand_wait_s",
    "objective",
)

Via = tuple[float, float]
"""A time, and the share of a segment covered by then."""


@dataclass(frozen=True, slots=True)
class FlightRecord:
    """A flight's plan, and its part of the totals as planned and when unimpeded."""

    plan: FlightPlan
    totals: tuple[float, ...]
    unimpeded: tuple[float, ...]


def record_of(
    scenario: Scenario, trajectory: Trajectory, alone: Trajectory, cause: str, pushback: float | None = None
) -> FlightRecord:
    """Returns a flight's record. `pushback` is how long that really took, if the flight was flown."""
    flight, visits = trajectory.movement.flight, visits_of(trajectory)
    mine = _totals(scenario, trajectory, visits, pushback)
    best = mine if alone is trajectory else _totals(scenario, alone, visits_of(alone))
    emissions, unimpeded = ({key: round(sums[key], 6) for key in EMISSION_KEYS} for sums in (mine, best))
    late = round(trajectory.late, 3)
    if late and round(alone.late, 3) >= late:
        missed = "CTOT" if trajectory.movement.latest_end == trajectory.movement.ctot_closes else "slot"
        cause = f"the {missed} cannot be made even alone: the earliest take-off is {clock(alone.end)}"
        cause = cause if flight.kind == "departure" else "an added constraint keeps it back"
    plan = FlightPlan(
        flight.id,
        flight.kind,
        flight.aircraft,
        visits,
        emissions,
        Unimpeded(alone.route.nodes, round(alone.start, 3), round(alone.end, 3), unimpeded),
        late,
        (cause or "a disturbance left it too little time") if late else "",
        pushback=pushback,
    )
    return FlightRecord(plan, tuple(mine[key] for key in TOTAL_KEYS), tuple(best[key] for key in TOTAL_KEYS))


def with_tugs(
    scenario: Scenario, records: Mapping[str, FlightRecord], tugs: Mapping[str, str]
) -> list[FlightRecord]:
    """Returns the records with their tugs, and with what each tug emitted in driving from its last job."""
    jobs = sorted((records[name].plan for name in tugs if name in records), key=lambda job: job.start)
    found, roads = dict(records), Roads(scenario.airport) if jobs else None
    last_at: dict[str, str] = {}
    for job in jobs:
        tug, driven = tugs[job.id], NOTHING
        if roads and tug in last_at and (pool := scenario.pool_of(tug)):
            seconds = roads.distance(last_at[tug], job.route[0]) / pool.speed
            driven = scenario.mode_named(pool.mode).tug * seconds
        found[job.id], last_at[tug] = _towed(scenario, records[job.id], tug, driven), job.route[-1]
    return list(found.values())


def _towed(scenario: Scenario, record: FlightRecord, tug: str, driven: Amounts) -> FlightRecord:
    added = reported(driven, scenario.settings.constants)
    emissions = {key: round(mass + added[key], 6) for key, mass in record.plan.emissions.items()}
    totals = tuple(total + added.get(key, 0.0) for key, total in zip(TOTAL_KEYS, record.totals, strict=True))
    return FlightRecord(replace(record.plan, emissions=emissions, tug=tug), totals, record.unimpeded)


def plan_of(scenario: Scenario, records: Sequence[FlightRecord]) -> Plan:
    return Plan(
        airport=scenario.airport.name,
        flights=tuple(record.plan for record in records),
        totals=_summed([record.totals for record in records]),
        unimpeded=_summed([record.unimpeded for record in records]),
        advance=scenario.settings.planning.advance,
        rules=scenario.settings.planning.rules,
        method=scenario.settings.emissions.method,
    )


def _summed(rows: Sequence[tuple[float, ...]]) -> dict[str, float]:
    return {key: round(sum((row[i] for row in rows), 0.0), 6) for i, key in enumerate(TOTAL_KEYS)}


def visits_of(trajectory: Trajectory) -> tuple[Visit, ...]:
    times = trajectory.times.round(3).tolist()
    arrivals, leavings = times[HOLDS], times[SEGMENTS]
    visits = list(map(Visit, trajectory.route.nodes, arrivals, leavings))
    for node, points in _via_points(trajectory).items():
        via = _worth_listing(points, leavings[node - 1], arrivals[node])
        visits[node] = Visit(visits[node].node, arrivals[node], leavings[node], via)
    return tuple(visits)


def _via_points(trajectory: Trajectory) -> dict[int, list[Via]]:
    """Returns the waypoints between nodes, by the next node. Both ends of a stop get the same share."""
    via: dict[int, list[Via]] = defaultdict(list)
    for position, time in trajectory.waypoints:
        stage, share = int(position), position % 1
        if not is_hold(stage):
            points = via[node_of(stage) + 1]
            stopped = bool(points) and share - points[-1][1] < 2e-9
            point = round(time, 3), points[-1][1] if stopped else round(share, 9)
            if point not in points:
                points.append(point)
    return via


def _worth_listing(points: list[Via], leave: float, arrive: float) -> tuple[Via, ...]:
    """Returns the points that still say something once times are rounded.

    A change of pace that now falls on a node does not, and nor does a point in the middle of a stop.
    """
    shares, listed = [share for _, share in points], []
    for i, (time, share) in enumerate(points):
        is_stop = shares.count(share) > 1
        is_within_stop = shares[max(i - 1, 0) : i + 2] == [share] * 3
        if (leave < time < arrive or is_stop) and not is_within_stop:
            listed.append((time, share))
    return tuple(listed)


def _totals(
    scenario: Scenario, trajectory: Trajectory, visits: tuple[Visit, ...], pushback: float | None = None
) -> dict[str, float]:
    flight, duration = trajectory.movement.flight, visits[-1].arrive - visits[0].leave
    extras = trajectory.route.extras if pushback is None else None
    return {
        **reported(emitted_by(scenario, flight, visits, extras, pushback), scenario.settings.constants),
        "taxi_time_s": duration,
        "arrival_taxi_time_s": duration if flight.kind == "arrival" else 0.0,
        "slot_deviation_s": 0.0 if flight.slot is None else abs(visits[-1].arrive - flight.slot),
        "ready_to_takeoff_s": visits[-1].arrive - flight.time if flight.kind == "departure" else 0.0,
        "hold_time_s": seconds_held(visits),
        "stand_wait_s": stand_wait(flight, visits),
        "objective": trajectory.cost - trajectory.movement.lateness * trajectory.late,
    }
