"""The passes between the language and the planner: completing what a file leaves open, and finding mistakes.

The functions here load files. Each resolves the text (`taxidsl.language`) and completes the result
(`completion`). Both are imported on first use, so that a command that loads nothing starts quickly.
"""

import sys
from pathlib import Path

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.scenario import BASELINE, Scenario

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


def read_study(
    path: Path | str,
    flights: Path | str | None = None,
    *,
    text: str | None = None,
    wanted: str | None = None,
    study: Path | None = None,
) -> Loaded:
    """Returns as much of each scenario as could be read, and every finding. It never raises.

    A flight with a mistake is left out, and so is a scenario whose layout a mistake leaves with a hole.
    If one scenario is `wanted`, only that and the baseline are returned. `study` is a further file, which
    is read as if the airport's included it.
    """
    from taxidsl.language.loading import read_drafts
    from taxidsl.prepare.completion import complete

    return complete(*read_drafts(Path(path), None if flights is None else Path(flights), text, wanted, study))
