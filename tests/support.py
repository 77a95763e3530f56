"""Paths and helpers that many tests share."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from taxidsl.domain.scenario import BASELINE
from taxidsl.prepare import read_study
from taxidsl.prepare.checks import study_findings

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"
THIRD_PARTY = Path(os.environ.get("TAXIDSL_TEST_DATA") or ROOT.parent / "shared").resolve()


def reference(path):
    """A file of third-party data that the project may not ship. Skips the test where it is absent."""
    found = THIRD_PARTY / path
    if not found.exists():
        pytest.skip(f"the third-party file {path} is not distributed with the project")
    return found


def run(*arguments, **options):
    """Run the command line in a process of its own, as a user would."""
    command = [sys.executable, "-m", "taxidsl", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def airport(text):
    """A scenario from text that may use the built-in fleet."""
    from taxidsl import loads

    return loads(text, CASES / "inline.tx")


def findings(scenario):
    """Returns the diagnostics that `check` has for one scenario."""
    return [finding.diagnostic for finding in study_findings({scenario.name: scenario})]


def read(path, flights=None, *, text=None):
    """Returns as much of a file's own scenario as could be read, or None, and every finding.

    The summary that each schedule gets is left out.
    """
    study, found = read_study(path, flights, text=text)
    return study.get(BASELINE), [each for each in found if each.code != "schedule-summary"]
