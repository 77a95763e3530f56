"""Making the traffic safe again after a disturbance, with as few forced stops as can be."""

from collections.abc import Mapping, Sequence

from taxidsl.domain.plan import Incident
from taxidsl.model.alone import ideals
from taxidsl.model.scope import Scope
from taxidsl.model.track import Track
from taxidsl.planning.effort import Effort
from taxidsl.planning.halting import Halts, halt
from taxidsl.planning.operating_rules import Closed
from taxidsl.planning.replanning import Replanner
from taxidsl.planning.sequential import USUAL_DELAY, fit_alone

_LARGEST_GROUP = 6
_WORK = 10_000


def recover(
    replanner: Replanner, disturbed: Sequence[str], before: Mapping[str, Track], effort: Effort
) -> Halts:
    """Replan the disturbed flights and those in their way. Only if that fails is anyone stopped."""
    traffic = replanner.traffic
    for flight in disturbed:
        if traffic.is_active(flight) and not _replan(replanner, flight, effort):
            break
    halts = halt(traffic, disturbed, before)
    # The last to be stopped are at the tail of the queue, and have the most room to slow down instead.
    for flight in [*reversed(halts.halted)] * 2:
        unhalted = halts.halted.get(flight)
        if unhalted and not any(flight in pair for pair in halts.lost):
            outcome = fit_alone(replanner, traffic.footing(unhalted), effort)
            if outcome.tracks:
                traffic.put(outcome.tracks)
                del halts.halted[flight]
    return halts


def _replan(replanner: Replanner, flight: str, effort: Effort) -> bool:
    traffic = replanner.traffic
    outcome = fit_alone(replanner, traffic.footing(traffic.tracks[flight]), effort)
    involved, tried = dict.fromkeys([flight]), 1
    while not outcome.tracks:
        involved.update(dict.fromkeys(filter(traffic.is_active, outcome.met)))
        flights = list(involved)[:_LARGEST_GROUP]
        if len(flights) <= tried or effort.is_over(improving=True):
            return False
        footings, tried = [traffic.footing(traffic.tracks[name]) for name in flights], len(flights)
        delay = USUAL_DELAY + max(traffic.tracks[name].end for name in flights) - traffic.now
        scopes = [
            Scope(
                f,
                f.courses,
                delay,
                max(ideals(f)[0].track.late, traffic.tracks[name].late) + delay,
                effort.holds(f, True),
            )
            for name, f in zip(flights, footings, strict=True)
        ]
        outcome = replanner.solve(scopes, effort.limits(replanner.solver.work + _WORK, improving=True))
    traffic.put(outcome.tracks)
    return True


def incidents_of(halts: Halts, now: float) -> list[Incident]:
    incidents = [
        Incident(
            now, (flight,), f"{flight} cannot keep clear of the closure of taxiway {other.closure.taxiway}"
        )
        if isinstance(other, Closed)
        else Incident(now, (flight, other), f"separation between {flight} and {other} is lost")
        for flight, other in halts.lost
    ]
    stopped = tuple(flight for flight, track in halts.halted.items() if track.start < now)
    if stopped:
        incidents.append(Incident(now, stopped, f"stopped at once, to keep clear: {', '.join(stopped)}"))
    return incidents
