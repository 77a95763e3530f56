"""The pass that turns the language's drafts into scenarios that can be planned.

It accepts the drafts of one file, with the baseline among them. It hands on scenarios in which every flight
has its stand and its runway, and the traffic has grown or shrunk as the file asks. Assignment and
growth are imported only when a file needs them, since they are slow to import.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from taxidsl.domain import limits
from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.draft import ScenarioDraft, is_open
from taxidsl.domain.events import Change
from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.language.diagnostics.findings import ScenarioFindings, in_file_order

if TYPE_CHECKING:
    from taxidsl.prepare.assignment import Assignment
    from taxidsl.prepare.growth import Copy


@dataclass
class _Completion:
    """One draft on its way through the pass. `found` collects what there is to report about it."""

    draft: ScenarioDraft
    found: list[Diagnostic] = field(default_factory=list)
    assignment: "Assignment | None" = None
    copies: list["Copy"] = field(default_factory=list)

    @property
    def is_sound(self) -> bool:
        return self.draft.sound and all(finding.level != "error" for finding in self.found)

    @property
    def scenario(self) -> Scenario:
        """Returns the scenario as it is before any growth."""
        return self.assignment.scenario if self.assignment else without_open_flights(self.draft.scenario)

    def reported(self) -> list[Diagnostic]:
        allowed = self.draft.scenario.allowed
        return [finding for finding in self.found if finding.level == "error" or finding.code not in allowed]


def complete(
    drafts: Mapping[str, ScenarioDraft], found: list[Diagnostic]
) -> tuple[dict[str, Scenario], list[Diagnostic]]:
    """Returns the finished scenarios by name, and the language's findings `found` with this pass's own.

    Where a draft has an error, nothing is assigned or grown, and its open flights are left out.
    """
    if not drafts:
        return {}, found
    baseline = _Completion(drafts[BASELINE])
    scenarios = {BASELINE: _completed(baseline, None)}
    found, findings = [*found, *baseline.reported()], ScenarioFindings(baseline.found)
    for name, draft in drafts.items():
        if name != BASELINE:
            completion = _Completion(replace(draft, sound=draft.sound and baseline.is_sound))
            scenarios[name] = _completed(completion, baseline)
            found += findings.news(completion.reported(), name, draft.scenario.swept)
    if any(finding.level == "error" for finding in found):  # its figures would count flights that are wrong
        found = [finding for finding in found if finding.code != "schedule-summary"]
    return scenarios, in_file_order(found)


def without_open_flights(scenario: Scenario) -> Scenario:
    """Returns the part of a draft's scenario that can be checked without assigning anything."""
    return scenario.with_flights(flight for flight in scenario.flights if not is_open(flight))


def _completed(completion: _Completion, baseline: _Completion | None) -> Scenario:
    """Takes a draft through both steps, assignment and growth, and returns the finished scenario."""
    if completion.is_sound and completion.draft.needs_assignment:
        _assign(completion, baseline.assignment if baseline else None)
    scenario, traffic = completion.scenario, completion.draft.traffic
    if not completion.is_sound or not traffic.growth:
        return scenario
    from taxidsl.prepare.growth import count_of, thinned

    count = round(abs(traffic.growth) * count_of(scenario.flights))
    if traffic.growth < 0:
        return scenario.with_flights(thinned(scenario, count, traffic.seed))
    if baseline and _can_share_copies(completion, baseline):
        completion.copies = baseline.copies
    else:
        _grow(completion, count)
    return _with_copies(scenario, completion.copies)


def _assign(completion: _Completion, baseline: "Assignment | None") -> None:
    from taxidsl.prepare.assignment import assign, note_on

    try:
        completion.assignment = assign(completion.draft, baseline)
    except InputError as error:
        completion.found += error.diagnostics
        return
    scenario = completion.scenario
    if scenario.assigned and (baseline is None or scenario.flights != baseline.scenario.flights):
        completion.found.append(note_on(scenario, completion.draft.wishes))
    completion.found += _changes_to_nowhere(scenario)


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


def _can_share_copies(completion: _Completion, baseline: _Completion) -> bool:
    """Says whether the file's added flights suit a scenario. With others, its traffic would differ too."""
    scenario = completion.scenario
    if (completion.draft.traffic, scenario.flights) != (baseline.draft.traffic, baseline.scenario.flights):
        return False
    ends = {end for flight, _ in baseline.copies for end in (flight.origin, flight.destination)}
    return all(end in scenario.airport.nodes or scenario.airport.runway_named(end) for end in ends)


def _grow(completion: _Completion, wanted: int) -> None:
    from taxidsl.prepare.growth import copies, count_of

    scenario = completion.scenario
    where = scenario.place("setting", "traffic.growth")
    if len(scenario.flights) + wanted > limits.FLIGHTS:
        message = f"there are more than {limits.FLIGHTS:,} flights"
        completion.found.append(Diagnostic("too-large", message, where))
        return
    completion.copies = copies(scenario, wanted, completion.draft.traffic.seed)
    if (added := len(completion.copies)) < wanted:
        message = f"the stands and runways have room for only {added:,} of {wanted:,} more flights"
        hint = f"grow by at most {100 * added // count_of(scenario.flights)} %, or add stands"
        completion.found.append(Diagnostic("no-room", message, where, hint))


def _with_copies(scenario: Scenario, added: list["Copy"]) -> Scenario:
    """Returns the scenario with the added flights. A copy is reported at the line of its original."""
    places = {("flight", flight.id): scenario.place("flight", original.id) for flight, original in added}
    flights = (*scenario.flights, *(flight for flight, _ in added))
    return replace(scenario, flights=flights, places={**scenario.places, **places})
