"""Reading an airport together with a plan for it."""

from pathlib import Path

from taxidsl.cli.common import tell
from taxidsl.domain.events import Addition
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import Scenario


def scenario_and_plan(file: Path, plan_file: Path, flights: Path | None = None) -> tuple[Scenario, Plan]:
    """The scenario as loaded: neither cut to the plan's period nor changed by its events."""
    from taxidsl.domain.plan_file import LARGEST, loads
    from taxidsl.language import load
    from taxidsl.language.source import read_text

    scenario = load(file, flights)
    plan = loads(read_text(plan_file, limit=LARGEST), str(plan_file))
    if flights is not None or plan.flights_file is None:
        return scenario, plan
    recorded = _regular_file(plan.flights_file, plan_file.parent)
    if recorded is not None and not _has_flights(scenario, plan):
        tell(f"note: taking the flights from {recorded}, with which the plan was made")
        return load(file, recorded), plan
    tell(f"note: the plan was made with --flights {plan.flights_file}; taking the flights from {file}")
    return scenario, plan


def _has_flights(scenario: Scenario, plan: Plan) -> bool:
    added = {event.flight.id for event in plan.events if isinstance(event, Addition)}
    return all(flight.id in scenario.flights_by_id or flight.id in added for flight in plan.flights)


def _regular_file(name: str, folder: Path) -> Path | None:
    """From here, or else from beside the plan."""
    try:
        return next((path for path in (Path(name), folder / name) if path.is_file()), None)
    except (OSError, ValueError):
        return None
