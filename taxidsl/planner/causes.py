"""Why a flight is late or stuck, in words."""

from collections.abc import Sequence

from taxidsl.domain.diagnostic import Diagnostic
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import Incident
from taxidsl.network.trajectory.trajectory import Trajectory
from taxidsl.network.turnarounds import stand_orders
from taxidsl.planner.conflicts.traffic import Party, Traffic
from taxidsl.planner.state import PlannerState
from taxidsl.rules.rulebook import Rulebook


def cause_of(traffic: Traffic, ideal: Trajectory, in_the_way: Sequence[Party]) -> str:
    """Says why a flight is late, from what its best trajectory alone would run into."""

    def rank(party: Party) -> tuple[bool, bool]:
        """Puts closures first, and then the flights that keep this one from starting or landing."""
        at_start = any(clash.mine.claim.is_at_start for clash in traffic.broken_clashes(ideal, party))
        return isinstance(party, Trajectory), not at_start

    reasons, flights = [], []
    for other in sorted(in_the_way, key=rank):
        name = other.id if isinstance(other, Trajectory) else other.flight or ""
        excuses = [
            traffic.rules.rules[clash.mine.claim.rule].excuse(clash.mine.claim, clash.theirs.claim, name)
            for clash in traffic.broken_clashes(ideal, other)
        ]
        if any(excuses):
            reasons.append(next(filter(None, excuses)))
        else:
            flights.append(name)
    if flights:
        reasons.append(f"it has to keep its separation from {', '.join(dict.fromkeys(flights))}")
    return "; ".join(dict.fromkeys(reasons))


def _standstill_of(rules: Rulebook, flight: str) -> str:
    """Says who waits for whom at the flight's stands."""
    orders = (order for order in stand_orders(rules.scenario) if flight in (order.first, order.second))
    return ", and ".join(dict.fromkeys(f"{o.second} waits for {o.first} at stand {o.stand}" for o in orders))


def strand(state: PlannerState, flight: Flight) -> None:
    """Gives up on a flight that no rule lets through, and records why."""
    reason = f"{_standstill_of(state.rules, flight.id)}, and they cannot pass each other"
    if flight.after in state.stranded:
        reason = f"{flight.after} cannot bring its aircraft"
    message = f"{flight.id} cannot get through: {reason}"
    hint = "change a stand or a time, or say with `after` which flights are one aircraft"
    state.withdraw(flight.id)
    state.stranded[flight.id] = Diagnostic(
        "stand-deadlock", message, state.scenario.place("flight", flight.id), hint
    )
    state.incidents.append(Incident(state.now, (flight.id,), message, ("missing",)))
