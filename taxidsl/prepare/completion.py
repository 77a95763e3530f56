"""The pass that turns the language's drafts into scenarios that can be planned.

It accepts the drafts of one file, with the baseline among them. It hands on scenarios in which every flight
has its stand and its runway, and the traffic has grown or shrunk as the file asks.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from taxidsl.domain import limits
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.draft import Draft, is_open
from taxidsl.domain.events import Change
from taxidsl.domain.progress import working
from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.language.diagnostics.findings import ScenarioFindings, in_file_order
from taxidsl.prepare.growth import Copy, copies, count_of, thinned


class _Completion(NamedTuple):
    """The stages of one draft: the scenario once it is `assigned`, and the `copies` that growth adds."""

    draft: Draft
    assigned: Scenario
    copies: list[Copy]


@working("Completing the flights")
def complete(
    drafts: Mapping[str, Draft], found: list[Diagnostic]
) -> tuple[dict[str, Scenario], list[Diagnostic]]:
    """Returns the finished scenarios by name, and the language's findings `found` with this pass's own.

    Where a draft has an error, nothing is assigned or grown, and its open flights are left out.
    """
    if not drafts:
        return {}, found
    of_the_file: list[Diagnostic] = []
    baseline = _completed(drafts[BASELINE], None, of_the_file)
    is_sound = not _has_error(of_the_file)
    scenarios, findings = {BASELINE: _with_traffic(baseline)}, ScenarioFindings(of_the_file)
    found = [*found, *_not_allowed(of_the_file, baseline.assigned)]
    for name, draft in drafts.items():
        if name != BASELINE:
            own: list[Diagnostic] = []
            scenario = _with_traffic(
                _completed(replace(draft, sound=draft.sound and is_sound), baseline, own)
            )
            scenarios[name] = scenario
            found += findings.news(_not_allowed(own, scenario), name, scenario.swept)
    return scenarios, in_file_order(found)


def without_open_flights(scenario: Scenario) -> Scenario:
    """Returns the part of a draft's scenario that can be checked without assigning anything."""
    return scenario.with_flights(flight for flight in scenario.flights if not is_open(flight))


def _completed(draft: Draft, baseline: _Completion | None, found: list[Diagnostic]) -> _Completion:
    """Assigns and grows one draft, and adds what it has to report to `found`."""
    assigned = _assigned(draft, baseline, found)
    if draft.traffic.growth <= 0 or not draft.sound or _has_error(found):
        return _Completion(draft, assigned, [])
    if baseline and _can_share_copies(baseline, draft, assigned):
        return _Completion(draft, assigned, baseline.copies)
    return _Completion(draft, assigned, _copies(assigned, draft, found))


def _assigned(draft: Draft, baseline: _Completion | None, found: list[Diagnostic]) -> Scenario:
    if not draft.sound or not draft.needs_assignment:
        return without_open_flights(draft.scenario)
    from taxidsl.prepare import assignment  # it brings in the routing, which most files do not need

    try:
        if baseline is None:
            scenario = assignment.assign(draft)
        else:
            scenario = assignment.reassign(draft, baseline.draft, baseline.assigned)
    except InputError as error:
        found += error.diagnostics
        return without_open_flights(draft.scenario)
    if scenario.assigned and (baseline is None or scenario.flights != baseline.assigned.flights):
        found.append(assignment.note_on(scenario, draft.wishes))
    found += _changes_to_nowhere(scenario)
    return scenario


def _changes_to_nowhere(scenario: Scenario) -> list[Diagnostic]:
    """Returns an error for each event that moves one end of a flight onto the end that was assigned."""
    errors = []
    for number, event in enumerate(scenario.events):
        if isinstance(event, Change):
            flight = event.applied_to(scenario.flights_by_id[event.flight])
            if flight.origin == flight.destination:
                message = f"{flight.id} begins and ends at {flight.origin}"
                errors.append(Diagnostic("same-ends", message, scenario.place("event", str(number))))
    return errors


def _can_share_copies(baseline: _Completion, draft: Draft, assigned: Scenario) -> bool:
    """Whether the file's added flights suit a scenario. With others, it would differ in its traffic too."""
    if (draft.traffic, assigned.flights) != (baseline.draft.traffic, baseline.assigned.flights):
        return False
    airport = assigned.airport
    ends = {end for flight, _ in baseline.copies for end in (flight.origin, flight.destination)}
    return all(end in airport.nodes or airport.runway_named(end) for end in ends)


def _copies(scenario: Scenario, draft: Draft, found: list[Diagnostic]) -> list[Copy]:
    before, where = count_of(scenario.flights), scenario.place("setting", "traffic.growth")
    wanted = round(draft.traffic.growth * before)
    if len(scenario.flights) + wanted > limits.FLIGHTS:
        found.append(Diagnostic("too-large", f"there are more than {limits.FLIGHTS:,} flights", where))
        return []
    added = copies(scenario, wanted, draft.traffic.seed)
    if len(added) < wanted:
        message = f"the stands and runways have room for only {len(added):,} of {wanted:,} more flights"
        hint = f"grow by at most {100 * len(added) // before} %, or add stands"
        found.append(Diagnostic("no-room", message, where, hint))
    return added


def _with_traffic(completion: _Completion) -> Scenario:
    """Returns the scenario thinned, or with its copies. A copy is reported at the line of its original."""
    draft, scenario, added = completion
    if draft.traffic.growth < 0 and draft.sound:
        fewer = round(-draft.traffic.growth * count_of(scenario.flights))
        return scenario.with_flights(thinned(scenario, fewer, draft.traffic.seed))
    if not added:
        return scenario
    places = {("flight", flight.id): scenario.place("flight", original.id) for flight, original in added}
    flights = (*scenario.flights, *(flight for flight, _ in added))
    return replace(scenario, flights=flights, places={**scenario.places, **places})


def _has_error(found: list[Diagnostic]) -> bool:
    return any(finding.level == "error" for finding in found)


def _not_allowed(found: list[Diagnostic], scenario: Scenario) -> list[Diagnostic]:
    return [finding for finding in found if finding.level == "error" or finding.code not in scenario.allowed]
