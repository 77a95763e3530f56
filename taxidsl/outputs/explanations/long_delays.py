"""Finds the flights that lose so much time that a summary has to name them, whether or not they are late."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.plan import FlightPlan, Plan
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import brief

if TYPE_CHECKING:
    from taxidsl.outputs.explanations.explanation import Delay, Explanation

HEADING = "Flights that lose over 15 min"
_LONG = 15 * 60


class LongDelay(NamedTuple):
    flight: str
    seconds: float
    cause: str

    def __str__(self) -> str:
        hours, minutes = divmod(round(self.seconds / 60), 60)
        lost = f"{hours:,} h {minutes} min" if hours else f"{minutes} min"
        return f"{self.flight} loses {lost}: {self.cause}"


def long_delays(plan: Plan, scenario: Scenario | None, explained: int) -> list[LongDelay]:
    """Returns the flights that lose over 15 minutes, the longest loss first.

    Only the first `explained` are traced to their causes, since that takes time and needs the plan's
    `scenario`. For the others, the cause says where the flight stands for longest.
    """
    flights = delayed_flights(plan)
    explanations = {}
    if flights and scenario is not None:
        from taxidsl.outputs.explanations.explanation import Explainer  # slow to import

        with suppress(InputError):  # a program may have changed the plan, so that it does not fit the file
            explainer = Explainer(scenario, plan)
            explanations = {flight.id: explainer.explain(flight.id) for flight in flights[:explained]}
    return [long_delay(flight, explanations.get(flight.id)) for flight in flights]


def delayed_flights(plan: Plan) -> list[FlightPlan]:
    """Returns the plans of the flights that lose over 15 minutes, the longest loss first."""
    return sorted((flight for flight in plan.flights if _lost(flight) > _LONG), key=_lost, reverse=True)


def long_delay(flight: FlightPlan, explanation: "Explanation | None") -> LongDelay:
    """Returns a flight's loss, with the causes of the largest part of it."""
    if worst := worst_delay(explanation):
        cause = "; ".join([worst.text, *(cause.text for cause in worst.causes)])
    else:
        waited = flight.start - flight.unimpeded.start if flight.unimpeded else 0.0
        held, node = max((visit.leave - visit.arrive, visit.node) for visit in flight.visits)
        cause = f"waits at {flight.route[0]}" if waited > held else f"holds at {node}"
        cause = flight.cause or (cause if max(waited, held) > _lost(flight) / 2 else "is delayed on its way")
    return LongDelay(flight.id, _lost(flight), cause)


def worst_delay(explanation: "Explanation | None") -> "Delay | None":
    """Returns the entry of an explanation that costs the most time, if it has any."""
    return max(explanation.delays, key=lambda delay: delay.seconds, default=None) if explanation else None


def listed(delays: Sequence[LongDelay], most: int, heading: str = HEADING) -> Iterator[str]:
    """Yields a heading and a line for each of the first `most` delays, and then one line for all the rest."""
    if delays:
        yield f"{heading}: {len(delays):,}"
    yield from (f"  {delay}" for delay in delays[:most])
    if rest := [delay.flight for delay in delays[most:]]:
        yield f"  and {len(rest):,} more: {brief(', '.join(rest), 200)}"


def delay_of(flight: FlightPlan) -> float:
    """Returns a flight's delay: the seconds by which it ends later than it would alone."""
    return max(0.0, flight.end - flight.unimpeded.end) if flight.unimpeded and flight.visits else 0.0


def _lost(flight: FlightPlan) -> float:
    """Returns the seconds by which a flight ends later than it would alone, or taxis longer if more."""
    if flight.unimpeded is None or not flight.visits:
        return 0.0
    ends_later = flight.end - flight.unimpeded.end
    return ends_later + max(0.0, flight.unimpeded.start - flight.start)
