"""Finds ways of taxiing in which nothing burns fuel, and which would pass for a saving of 100 %."""

from collections import defaultdict

from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.domain.flight import Flight
from taxidsl.domain.scenario import Scenario
from taxidsl.domain.text import counted

_CODE = "uncounted-fuel"


def uncounted_fuel(scenario: Scenario) -> list[Diagnostic]:
    """Returns a note for each mode in use that burns nothing. A tow that names no mode is left alone."""
    users: dict[str, list[Flight]] = defaultdict(list)
    for flight in scenario.flights:
        if flight.kind != "tow" or flight.mode is not None:
            users[scenario.mode_of(flight).name].append(flight)
    pools = {pool.mode: pool for pool in scenario.pools}
    notes = []
    for name in dict.fromkeys([*users, *pools]):
        mode = scenario.mode_named(name)
        if mode.running(1) or mode.tug.fuel or mode.apu.fuel:
            continue
        if name in users:
            whom, place = counted(len(users[name]), "flight"), _chosen_at(scenario, users[name][0])
        else:
            whom, place = f"what pool {pools[name].name} tows", scenario.place("tugs", pools[name].name)
        message = f"mode {name} has no engines running and no tug or APU fuel, so taxiing counts nothing"
        written = name if name.isidentifier() else f'"{name}"'
        hint = f"give the tug's fuel, as in `mode {written} {{ tug {{ fuel: 60 kg/h, NOx: 30 g/kg }} }}`"
        notes.append(Diagnostic(_CODE, f"{message} for {whom}", place, hint, "note"))
    return notes


def uncounted_cautions(scenario: Scenario) -> list[str]:
    """Returns the notes of `uncounted_fuel` as sentences, to go beside a plan's figures."""
    notes = () if _CODE in scenario.allowed else uncounted_fuel(scenario)
    return [f"{note.message}; {note.hint}" for note in notes]


def _chosen_at(scenario: Scenario, flight: Flight) -> Span:
    aircraft = scenario.aircraft[flight.aircraft]
    if flight.mode is not None:
        return scenario.place("flight", flight.id)
    if aircraft.mode is not None:
        return scenario.place("aircraft", aircraft.name)
    is_default = scenario.settings.planning.mode is None
    mode = scenario.mode_of(flight).name
    return scenario.place("mode", mode) if is_default else scenario.place("setting", "planning.mode")
