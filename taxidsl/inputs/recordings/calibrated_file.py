"""Writes an airport's file with the fitted settings, and says what the fit is worth."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from taxidsl.domain.scenario import BASELINE, Scenario
from taxidsl.domain.text import counted
from taxidsl.files.source import read_text
from taxidsl.inputs.recordings.calibration import FEWEST, FOLDS, Calibration, Errors
from taxidsl.language import keys, spelling
from taxidsl.language.syntax.tree import Source
from taxidsl.language.writer import write
from taxidsl.prepare import read_study

_TRUSTED = 100


def calibrated_text(
    file: Path, scenario: Scenario, fit: Calibration, output: Path, header: str
) -> tuple[str, bool]:
    """Returns the text for `output`, and whether that is the airport's own text with only the values changed.

    It cannot be where an included file states a fitted key, or the file's paths lead nowhere from `output`.
    The text is then the whole airport, written out afresh.
    """
    lines, added = Source(str(file), read_text(file)).text.split("\n"), dict[str, list[str]]()
    calibrated, edits = scenario, []
    for (block, key), fitted in fit.settings.items():
        calibrated = calibrated.with_settings(block, **{key: fitted.value})
        place, value = scenario.places.get(("setting", f"{block}.{key}")), _written(block, key, fitted.value)
        if place is None or Path(place.file) != file:
            added.setdefault(block, []).append(f"{key}: {value}")
        else:
            edits.append((place.line - 1, place.column - 1, place.length, value))
    for line, start, length, value in sorted(edits, reverse=True):
        lines[line] = lines[line][:start] + value + lines[line][start + length :]
    blocks = [f"{block} {{ {', '.join(entries)} }}" for block, entries in added.items()]
    text = "\n".join([*lines, *spelling.comment(header), *blocks, ""])
    study, findings = read_study(output, text=text)
    if all(finding.level != "error" for finding in findings):
        edited = study[BASELINE]
        if (edited.airport.nodes, edited.flights) == (scenario.airport.nodes, scenario.flights):
            return text, True
    return write(calibrated, header), False


def _written(block: str, key: str, value: float) -> str:
    known = keys.SETTING_BLOCKS[block][key]
    return spelling.quantity(value, known.units.split()[0])


def fit_rows(scenario: Scenario, fit: Calibration) -> list[list[str]]:
    """Returns a table of each fitted setting, as it was and as it is fitted."""
    rows = [["Setting", "Before", "Fitted", "Flights"]]
    for (block, key), fitted in fit.settings.items():
        was = getattr(scenario.settings.block(block), key)
        before = "by type" if was is None else _written(block, key, was)
        rows.append([f"{block}.{key}", before, _written(block, key, fitted.value), f"{fitted.flights:,}"])
    return rows


def error_rows(fit: Calibration) -> list[list[str]]:
    """Returns a table of the errors in taxi time, for each kind of flight and for all of them."""
    groups = {f"{kind.title()}s": errors for kind, errors in fit.errors.items()}
    if len(groups) > 1:
        parts = zip(*((each.before, each.after, each.stood) for each in groups.values()), strict=True)
        groups["All"] = Errors(*map(np.concatenate, parts))
    rows = [["Held out", "Flights", "Bias before", "Bias after", "Mean error before", "Mean error after"]]
    for name, each in groups.items():
        biases = (f"{errors.mean():+z.0f} s" for errors in (each.before, each.after))
        sizes = (f"{np.abs(errors).mean():.0f} s" for errors in (each.before, each.after))
        rows.append([name, f"{len(each.after):,}", *biases, *sizes])
    return rows


def remarks(fit: Calibration) -> Iterator[str]:
    """Yields the sentences that a reader needs in order to weigh the tables."""
    yield "An error is the model's taxi time with no traffic, less the recorded one."
    yield f"Each flight is predicted by a fit to the other {FOLDS - 1} of {FOLDS} periods of the recording."
    for kind, errors in fit.errors.items():
        if errors.stood.any():
            yield f"The {kind}s also lost {errors.stood.mean():.0f} s each in stops, which are left out."
        if ("planning", f"{kind}_speed") not in fit.settings:
            yield f"The recorded times do not tell the speed of {kind}s, so it is not changed."
        if len(errors.after) < _TRUSTED:
            doubt = 2 * errors.after.std(ddof=1) / np.sqrt(len(errors.after))
            few = counted(len(errors.after), kind)
            yield f"{few} are few: their mean taxi time is known only to ±{doubt:.0f} s."
    if ("crews", "pace") not in fit.settings:
        yield f"The crews' pace is not fitted. That needs the tracks of {FEWEST} flights of 700 m or more."
    for kind, count in fit.too_few.items():
        yield f"There are too few {kind}s to fit: {count}, where {FEWEST} are needed."
