"""The passes between the language and the planner: completing what a file leaves open, and finding mistakes.

The functions here load files. Each resolves the text (`taxidsl.language`) and completes the result
(`completion`). Both are imported on first use, so that a command that loads nothing starts quickly.
"""

import sys
from pathlib import Path

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.scenario import BASELINE, Scenario

__all__ = ["load", "loads", "read", "read_study"]


Loaded = tuple[dict[str, Scenario], list[Diagnostic]]


def load(
    path: Path | str,
    flights: Path | str | None = None,
    *,
    scenario: str | None = None,
    text: str | None = None,
) -> Scenario:
    """Returns the scenario of an airport file, or raises `InputError` with every mistake.

    `flights` is a file that replaces its flights, and `scenario` names one of its scenarios. Warnings, such
    as the rows that a schedule skips, go to standard error.
    """
    name = BASELINE if scenario is None else scenario
    study, found = read_study(path, flights, text=text, wanted=name)
    if any(finding.level == "error" for finding in found):
        raise InputError(found)
    if found:
        from taxidsl.language.diagnostics.render import render

        print(render(found), file=sys.stderr)
    return study[name]


def loads(
    text: str,
    path: Path | str = "airport.tx",
    flights: Path | str | None = None,
    *,
    scenario: str | None = None,
) -> Scenario:
    """Loads .tx text as `load` does a file. `path` names it in diagnostics, and includes are beside it."""
    return load(path, flights, scenario=scenario, text=text)


def read(
    path: Path | str, flights: Path | str | None = None, *, text: str | None = None
) -> tuple[Scenario | None, list[Diagnostic]]:
    """Returns as much of the file's own scenario as could be read, and every finding. It never raises.

    A flight with a mistake is left out. There is no scenario where a mistake leaves a hole in the layout,
    since whatever was found in it would only repeat that mistake.
    """
    study, found = read_study(path, flights, text=text)
    return study.get(BASELINE), found


def read_study(
    path: Path | str,
    flights: Path | str | None = None,
    *,
    text: str | None = None,
    wanted: str | None = None,
    study: Path | None = None,
) -> Loaded:
    """Reads as `read` does, but returns every scenario, or else the baseline and the one that is `wanted`.

    `study` is a further file, which is read as if the airport's included it.
    """
    from taxidsl.language.loading import read_drafts
    from taxidsl.prepare.completion import complete

    return complete(*read_drafts(Path(path), None if flights is None else Path(flights), text, wanted, study))
