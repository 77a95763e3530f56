"""Reads an airport together with a plan for it, and keeps inputs from being overwritten."""

from dataclasses import replace
from pathlib import Path

import typer

from taxidsl.apps.cli.common import is_one_of, tell
from taxidsl.apps.study.fingerprint import traced
from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.plan import Plan
from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.domain.settings import Rules
from taxidsl.domain.text import visible
from taxidsl.files.source import read_text
from taxidsl.outputs.formats.recorded_flights import has_flights, recorded_flights
from taxidsl.prepare import load


def scenario_and_plan(
    file: Path, plan_file: Path, flights: Path | None, rules: Rules | None, name: str | None
) -> tuple[Scenario, Plan]:
    """Returns the plan, and its scenario under the rules that judge it, with all of its flights."""
    from taxidsl.outputs.formats.plan_file import LARGEST, loads
    from taxidsl.verification.roster import under_its_rules

    try:
        plan = loads(read_text(plan_file, limit=LARGEST), str(plan_file))
    except InputError:
        load(file, flights, scenario=name)  # its mistakes come first, and tell of swapped arguments
        raise
    scenario = _scenario_for(plan, file, flights, name)
    if flights is None and plan.flights_file is not None:
        recorded = recorded_flights(plan, plan_file.parent)
        if recorded is not None and not has_flights(scenario, plan):
            tell(visible(f"note: taking the flights from {recorded}, with which the plan was made"))
            scenario = load(file, recorded, scenario=scenario.name)
        else:
            made_with = visible(plan.flights_file)
            tell(f"note: the plan was made with --flights {made_with}; taking the flights from {file}")
    if rules is not None:
        return scenario.ruled_by(rules), replace(plan, rules=rules)
    return under_its_rules(scenario, plan), plan


def _scenario_for(plan: Plan, file: Path, flights: Path | None, name: str | None) -> Scenario:
    """Returns the scenario that is named, or else the one that the plan was made with."""

    made_with = f'the plan was made with scenario "{plan.scenario}"'
    if plan.scenario is None or name is not None:
        if plan.scenario not in (None, name):
            tell(visible(f'note: {made_with}, and is now held against "{name}"'))
        return load(file, flights, scenario=name)
    try:
        scenario = load(file, flights, scenario=plan.scenario)
    except InputError as error:
        choices = f"--scenario NAME or --scenario {BASELINE}"
        hint = f"{made_with}: name the file that has it, or choose with {choices}"
        found = (replace(d, hint=hint) if d.code == "unknown-scenario" else d for d in error.diagnostics)
        raise InputError(found) from None
    tell(visible(f'note: taking scenario "{plan.scenario}", with which the plan was made'))
    return scenario


def made_from(plan: Plan, scenario: Scenario, flights: Path | None) -> Plan:
    """Returns the plan with what traces it to its input, and lets a command find that scenario again."""
    named = replace(plan, flights_file=None if flights is None else str(flights), scenario=scenario.own_name)
    return traced(named, scenario)


def scenario_and_scored_plan(
    file: Path, plan_file: Path, flights: Path | None, rules: Rules | None, name: str | None
) -> tuple[Scenario, Plan]:
    """Returns what `scenario_and_plan` does, with any masses that the plan leaves out worked out."""
    from taxidsl.outputs.scoring import scored

    scenario, plan = scenario_and_plan(file, plan_file, flights, rules, name)
    return scenario, scored(scenario, plan)


def spare_inputs(output: Path | None, scenario: Scenario, *named: Path | None) -> None:
    """Refuses an output that is a .tx file, or any file that the scenario was read from."""
    if output is None or str(output) == "-" or not output.is_file():
        return
    # A .tx file that defines nothing, such as a list of includes, has no place in the scenario.
    if output.suffix.lower() == ".tx":
        raise typer.BadParameter(f"{output} is a .tx file, and would be overwritten")
    if is_one_of(output, *named, *map(Path, {span.file for span in scenario.places.values()})):
        raise typer.BadParameter(f"{output} is an input, and would be overwritten")
