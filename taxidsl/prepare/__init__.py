"""The passes between the language and the planner: completing what a file leaves open, and finding mistakes.

The functions here load files. Each resolves the text (`taxidsl.language`) and completes the result
(`completion`). Both are imported on first use, so that a command that loads nothing starts quickly.
"""

import sys
from pathlib import Path

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.scenario import BASELINE, Scenario

__all__ = ["load", "load_study", "loads", "read", "read_study"]


def load(path: Path | str, flights: Path | str | None = None, *, scenario: str | None = None) -> Scenario:
    """Read an airport file, or raise `InputError` with every mistake. `flights` replaces its flights.

    `scenario` names one of the file's scenarios. Warnings, such as the rows that a schedule skips, go to
    standard error.
    """
    name = BASELINE if scenario is None else scenario
    return _sound(*read_study(path, flights, wanted=name))[name]


def loads(
    text: str,
    path: Path | str = "airport.tx",
    flights: Path | str | None = None,
    *,
    scenario: str | None = None,
) -> Scenario:
    """As `load`, for text. `path` names it in diagnostics, and is what includes are relative to."""
    name = BASELINE if scenario is None else scenario
    return _sound(*read_study(path, flights, text=text, wanted=name))[name]


def load_study(path: Path | str, flights: Path | str | None = None) -> dict[str, Scenario]:
    """The file's own scenario as `baseline`, and then each of its `scenario` blocks, by name."""
    return _sound(*read_study(path, flights))


def read(
    path: Path | str, flights: Path | str | None = None, *, text: str | None = None
) -> tuple[Scenario | None, list[Diagnostic]]:
    """All that could be resolved, and every finding. Never raises for bad input.

    A flight with a mistake is left out. There is no scenario where a mistake leaves a hole in the layout,
    since whatever was found in it would only repeat that mistake.
    """
    study, found = read_study(path, flights, text=text)
    return study.get(BASELINE), found


def read_study(
    path: Path | str, flights: Path | str | None = None, *, text: str | None = None, wanted: str | None = None
) -> tuple[dict[str, Scenario], list[Diagnostic]]:
    """As `read`, with every scenario, or else with the baseline and the one that is `wanted`."""
    from taxidsl.language.loading import read_files

    return read_files(Path(path), None if flights is None else Path(flights), text, wanted)


def _sound(study: dict[str, Scenario], found: list[Diagnostic]) -> dict[str, Scenario]:
    if any(finding.level == "error" for finding in found):
        raise InputError(found)
    if found:
        from taxidsl.language.diagnostics.render import render

        print(render(found), file=sys.stderr)
    return study
