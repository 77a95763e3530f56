"""Works out the masses and totals that a plan leaves out, from its routes and times."""

from collections import Counter
from dataclasses import replace

from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.emissions.ledger import emitted_by, reported, stand_wait
from taxidsl.domain.flight import Flight
from taxidsl.domain.plan import FlightPlan, Plan, seconds_held
from taxidsl.domain.scenario import Scenario
from taxidsl.outputs.flown import flown
from taxidsl.verification.tugs import drives


def scored(scenario: Scenario, plan: Plan) -> Plan:
    """Returns the plan with masses for each flight that states none, and with totals to match.

    A recording measured no masses, so all of its flights get those of this scenario. A plan that does not fit
    the airport is returned as it is, for the verifier to explain.
    """
    if not plan.is_recorded and all(flight.emissions for flight in plan.flights):
        return plan
    try:
        followed = flown(scenario, plan)
    except InputError:
        return plan
    scenario, driven = followed.scenario, {drive.to.id: drive.seconds for drive in drives(followed)}
    flights, totals = [], Counter[str]()
    for movement in followed.movements:
        flight, planned = movement.flight, movement.planned
        if plan.is_recorded or not planned.emissions:
            emitted = emitted_by(scenario, flight, planned.visits, pushback=movement.pushback)
            emitted += scenario.mode_of(flight).tug * driven.get(flight.id, 0.0)
            masses = reported(emitted, scenario.settings.constants)
            planned = replace(planned, emissions={key: round(mass, 6) for key, mass in masses.items()})
        flights.append(planned)
        totals.update({**planned.emissions, **_times(flight, planned)})
    summed = {key: round(total, 6) for key, total in totals.items()}
    method = scenario.settings.emissions.method
    return replace(plan, flights=tuple(flights), totals={**plan.totals, **summed}, method=method)


def _times(flight: Flight, planned: FlightPlan) -> dict[str, float]:
    taxi_time = planned.end - planned.start
    return {
        "taxi_time_s": taxi_time,
        "arrival_taxi_time_s": taxi_time if flight.kind == "arrival" else 0.0,
        "slot_deviation_s": 0.0 if flight.slot is None else abs(planned.end - flight.slot),
        "ready_to_takeoff_s": planned.end - flight.time if flight.kind == "departure" else 0.0,
        "hold_time_s": seconds_held(planned.visits),
        "stand_wait_s": stand_wait(flight, planned.visits),
    }
