"""Makes a recorded day the baseline of a study."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from taxidsl.apps.study.runs import figures_of
from taxidsl.domain.diagnostic import Diagnostic, InputError, Span
from taxidsl.domain.plan import Period, Plan
from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.network.reach import Reach
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.savings import RECORDED
from taxidsl.outputs.flown import flown
from taxidsl.outputs.scoring import scored
from taxidsl.verification import parked, stands, verify


def against_recording(scenarios: Mapping[str, Scenario]) -> tuple[Scenario, dict[str, Scenario]]:
    """Returns the scenario that stands for the recording, and those to compare with it.

    The file's own baseline becomes two of them: `practice`, and `planned` or, with crews, `guided`.
    """
    own = scenarios[BASELINE]
    practice, planned = own.searched_by("practice"), own.searched_by("local" if own.is_practice else None)
    added = {"practice": practice, "guided" if own.settings.crews else "planned": planned}
    others = {name: replace(each, name=name) for name, each in added.items()} | dict(scenarios)
    del others[BASELINE]
    return replace(practice, name=RECORDED), others


def unkept_stand_rules(scenario: Scenario, plan: Plan) -> dict[str, bool | None]:
    """Returns the values that turn off each key of `stands` that the recording itself does not keep.

    A recording's stands are guesses, and it misses some aircraft's leaving. A new plan that was held to
    these rules would wait for aircraft that were never in the way.
    """
    followed, off = flown(scenario, plan), dict[str, bool | None]()
    if any(stands.breaches(followed)):
        off["occupancy"] = False
    if scenario.settings.stands.clearance is not None and (off or any(parked.breaches(followed))):
        off["clearance"] = None
    return off


def recorded_run(scenario: Scenario, plan: Plan, path: Path, period: Period) -> Run:
    """Returns the figures of the plan's flights in a period. Raises `InputError` if any is missing."""
    outside = set(scenario.flights_by_id) - set(scenario.between(*period).flights_by_id)
    flights = tuple(flight for flight in plan.flights if flight.id not in outside)
    # The masses are counted afresh, so that the recording and the scenarios have one method and fleet.
    bare = tuple(replace(flight, emissions={}) for flight in flights)
    plan = scored(scenario, replace(plan, flights=bare, totals={}, period=period))
    verdict = verify(scenario, plan)
    if not verdict.ok:
        first = min(verdict.breaches, key=lambda breach: breach.rule == "emissions")
        hint = "`taxidsl verify` lists all that is wrong; give --flights if the plan was made with it"
        message = f"this cannot be the baseline for these flights: {first}"
        raise InputError([Diagnostic("wrong-plan", message, Span(str(path)), hint)])
    run, reach = figures_of(scenario, plan, verdict, path), Reach(scenario)
    due = (scenario.flights_by_id[each.id] for each in flights if each.id in scenario.flights_by_id)
    if not all(flight.unimpeded for flight in flights):
        run = replace(run, delay=run.elapsed - sum(map(reach.least, due)))
    return run
