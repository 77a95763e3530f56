"""Each snapshot holds the files and what `check` says of them. UPDATE_SNAPSHOTS=1 rewrites the output."""

import os
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

from taxidsl.inputs.schedules import schedule_codes
from taxidsl.language.diagnostics.codes import ALLOWABLE, CODES, NOTES
from tests.support import ROOT

SNAPSHOTS = Path(__file__).with_name("snapshots")
OWN = {"no-route", "blocked-way", "runway-too-short", "bad-time", *schedule_codes.ERRORS, *ALLOWABLE}
OWN |= {"apron-too-small", "unassignable"}


def write(path, text):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for line in text.splitlines():
            book.active.append(line.split(","))
        book.save(path)
    elif path.suffix == ".zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("day.csv", text)
    else:
        path.write_text(text, encoding="cp1252" if path.stem == "cp1252" else "utf-8")


@pytest.mark.parametrize("code", sorted(OWN))
def test_snapshot(code, folder, check):
    snapshot = SNAPSHOTS / f"{code}.txt"
    sources, expected = snapshot.read_text(encoding="utf-8").split("--- output\n")
    _, *parts = re.split(r"^--- (\S+)\n", sources, flags=re.MULTILINE)
    for name, text in zip(parts[::2], parts[1::2], strict=True):
        write(folder / name, text)
    result = check("airport.tx")
    output = result.stderr + result.stdout
    if os.environ.get("UPDATE_SNAPSHOTS"):
        snapshot.write_text(f"{sources}--- output\n{output}", encoding="utf-8")
    assert output == expected
    level = "note" if code in NOTES else "warning" if code in ALLOWABLE else "error"
    summary = ("note", "schedule-summary")  # every schedule that can be read has one
    assert {summary, *re.findall(r": (\w+)\[([\w-]+)\]: ", output)} == {summary, (level, code)}
    assert f"{level}[{code}]" in output
    assert result.exit_code == (level == "error")
    if level != "error":
        with (folder / "airport.tx").open("a") as file:
            file.write(f"allow {code}, schedule-summary\n")
        assert check("airport.tx", "--strict").stdout == "airport.tx: ok\n"


def test_the_docs_list_every_code_at_its_level():
    errors, warnings = (ROOT / "docs/diagnostics.md").read_text(encoding="utf-8").split("## Warnings")
    listed = [set(re.findall(r"^\| `([a-z-]+)` \| \S", part, re.MULTILINE)) for part in (errors, warnings)]
    assert listed[1] == set(ALLOWABLE)
    assert re.findall(r"^\| `([a-z-]+)`", warnings.split("## Notes")[1], re.MULTILINE) == list(NOTES)
    assert listed[0] == (set(CODES) | OWN | codes_in_the_source()) - set(ALLOWABLE)


def codes_in_the_source():
    """Codes that are written out where a diagnostic is made, in any package."""
    made = re.compile(
        r'\b(?:Diagnostic|refusal|warning|error)\(\s*(?:code=|[\w.]+,\s*)?"([a-z]+(?:-[a-z]+)*)",'
    )
    sources = (ROOT / "taxidsl").rglob("*.py")
    return {code for source in sources for code in made.findall(source.read_text(encoding="utf-8"))}
