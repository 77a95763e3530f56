"""Loads an airport's scenarios together with those of a separate study file."""

import os
from dataclasses import replace
from pathlib import Path

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.scenario import BASELINE
from taxidsl.files.source import read_text
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.syntax.document import Document
from taxidsl.prepare import Loaded, read_study


def load_scenarios(file: Path, study: Path | None, flights: Path | None, fewest: int = 2) -> Loaded:
    """Returns the scenarios, baseline first, and the warnings. `study` is read as if `file` included it.

    A study that includes `file` is a variant instead: an airport of its own, which is compared with `file`.
    """
    if study is not None and _includes(study, file):
        scenarios, found = _with_variant(file, study, flights)
    else:
        scenarios, found = _read(file, flights, study)
    if len(scenarios) < fewest and not scenarios[BASELINE].settings.crews:  # its seeds give it an interval
        hint = 'add a block such as scenario "fuel 200" { objective { fuel: 200 } }, or name a study file'
        place = scenarios[BASELINE].place("airport", "")
        raise InputError([Diagnostic("no-scenario", "there is no scenario to compare with", place, hint)])
    return scenarios, found


def _read(file: Path, flights: Path | None, study: Path | None = None) -> Loaded:
    scenarios, found = read_study(file, flights, study=study)
    if any(finding.level == "error" for finding in found):
        raise InputError(found)
    return scenarios, found


def _includes(study: Path, file: Path) -> bool:
    document = Document(Findings())
    document.read(study, read_text(study))
    return os.path.realpath(file) in document.files


def _with_variant(file: Path, variant: Path, flights: Path | None) -> Loaded:
    """Returns the scenarios of both files. The variant is one too, if it adds more than scenarios."""
    (scenarios, found), (others, more) = _read(file, flights), _read(variant, flights)
    base, whole = scenarios[BASELINE], others[BASELINE]
    added = {name: scenario for name, scenario in others.items() if name not in scenarios}
    if replace(whole, airport=replace(whole.airport, name=base.airport.name)) != base:
        name = variant.stem if variant.stem not in others else str(variant)
        scenarios[name] = replace(whole, name=name)
    return scenarios | added, list(dict.fromkeys([*found, *more]))
