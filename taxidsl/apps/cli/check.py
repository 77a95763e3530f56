"""`taxidsl check`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, get_args

import typer

from taxidsl.apps.cli import options
from taxidsl.apps.cli.common import WRONG_INPUT, deliver, tell
from taxidsl.domain.diagnostic import Level
from taxidsl.domain.settings import Rules
from taxidsl.domain.text import counted, visible
from taxidsl.language.diagnostics.render import render
from taxidsl.prepare import read_study

if TYPE_CHECKING:
    from taxidsl.prepare.checks import Finding


FindingsFormat = Literal["text", "json", "github"]


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Airport files.")],
    strict: Annotated[bool, typer.Option("--strict", help="Fail on warnings too.")] = False,
    format_: Annotated[FindingsFormat, typer.Option("--format", help="How to print the findings.")] = "text",
    flights: options.FlightsFile = None,
    rules: options.RulesOption = None,
    name: options.ScenarioOption = None,
) -> None:
    """Validate airport files without planning them."""
    from taxidsl.prepare.checks.formats import as_github, as_json

    by_file = {file: _findings(file, flights, rules, name) for file in dict.fromkeys(files)}
    # A mistake in a file that several others include is one mistake.
    found = list(dict.fromkeys(finding for findings in by_file.values() for finding in findings))
    diagnostics = [finding.diagnostic for finding in found]
    if format_ == "text":
        if diagnostics:
            tell(render(diagnostics) + "\n")
        for file, findings in by_file.items():
            print(visible(f"{file}: {_tally(findings)}"))
    else:
        text = as_json(found) if format_ == "json" else as_github(diagnostics)
        deliver(Path("-"), text)  # as UTF-8, whatever code page a CI runner has
    failing = ("error", "warning") if strict else ("error",)
    if any(diagnostic.level in failing for diagnostic in diagnostics):
        raise typer.Exit(WRONG_INPUT)


def _findings(file: Path, flights: Path | None, rules: Rules | None, wanted: str | None) -> list["Finding"]:
    from taxidsl.prepare.checks import Finding, study_findings

    study, diagnostics = read_study(file, flights, wanted=wanted)
    study = {name: scenario.ruled_by(rules) for name, scenario in study.items()}
    return [*map(Finding, diagnostics), *study_findings(study)]


def _tally(findings: list["Finding"]) -> str:
    levels = Counter(finding.diagnostic.level for finding in findings)
    counts = [counted(levels[level], level) for level in get_args(Level) if levels[level]]
    is_sound = not levels["error"] and not levels["warning"]
    return ", ".join(["ok", *counts] if is_sound else counts)
