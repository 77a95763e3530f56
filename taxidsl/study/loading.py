"""An airport's scenarios, with those of a separate study file."""

from pathlib import Path

from taxidsl.domain.diagnostic import Diagnostic, InputError
from taxidsl.domain.scenario import Scenario
from taxidsl.formats.source import read_text
from taxidsl.language import read_study
from taxidsl.language.writer import quoted


def load_scenarios(
    file: Path, study: Path | None, flights: Path | None
) -> tuple[dict[str, Scenario], list[Diagnostic]]:
    """The baseline, the other scenarios, and the warnings. `study` is read as if `file` included it."""
    text = read_text(file)
    if study is not None:
        read_text(study)  # so that a missing file is not blamed on a line that the user never wrote
        text += f"\ninclude {quoted(study.absolute().as_posix())}\n"
    scenarios, found = read_study(file, flights, text=text)
    if any(finding.level == "error" for finding in found):
        raise InputError(found)
    if len(scenarios) < 2:
        hint = 'add a block such as scenario "fuel 200" { objective { fuel: 200 } }, or name a study file'
        place = scenarios["baseline"].place("airport", "")
        raise InputError([Diagnostic("no-scenario", "there is no scenario to compare with", place, hint)])
    return scenarios, found
