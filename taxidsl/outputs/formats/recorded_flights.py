"""Finds the flights that a plan was made with."""

from pathlib import Path

from taxidsl.domain.events import Addition
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario


def has_flights(scenario: Scenario, plan: Plan) -> bool:
    """Returns whether each flight of the plan is in the scenario, or was added by one of the plan's events.

    The kind and the type have to match too, since all generated days name their flights alike.
    """
    added = (event.flight for event in plan.events if isinstance(event, Addition))
    known = {(flight.id, flight.kind, flight.aircraft) for flight in (*scenario.flights, *added)}
    return all((flight.id, flight.kind, flight.aircraft) in known for flight in plan.flights)


def recorded_flights(plan: Plan, folder: Path) -> Path | None:
    """Returns the plan's flights file, if it is in the current folder or else in the plan's own `folder`."""
    if (name := plan.flights_file) is None:
        return None
    try:
        return next((path for path in (Path(name), folder / name) if path.is_file()), None)
    except (OSError, ValueError):
        return None
