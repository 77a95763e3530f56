"""The manual states the code's limits, and input past one is refused before the slow part of reading it."""

import openpyxl
import pytest

from taxidsl.apps.live.lines import LONGEST_LINE
from taxidsl.domain import limits
from taxidsl.inputs.maps.aptdat.airport_rows import LARGEST_APTDAT
from taxidsl.inputs.maps.osm.pbf import LARGEST_PBF
from taxidsl.inputs.maps.source_map import MOST
from taxidsl.inputs.schedules import reader
from taxidsl.inputs.schedules import size_limits as schedules
from taxidsl.inputs.schedules import workbook as workbooks
from taxidsl.inputs.source_files import LARGEST
from taxidsl.language.syntax import document
from tests.inputs.schedules.conftest import AIRPORT
from tests.inputs.schedules.test_files import CLEAN, HEADER, rows, workbook
from tests.support import ROOT, read

STATED = {
    "language": [
        f"all that it includes | {limits.FILE_BYTES / 2**20:g} MB |",
        f"| Files | {limits.FILES:,}, included at most {limits.INCLUDE_DEPTH} deep",
        f"| Nodes | {limits.NODES:,} |",
        f"| Segments | {limits.SEGMENTS:,} |",
        f"| Flights | {limits.FLIGHTS:,} |",
        f"| Scenarios | {limits.SCENARIOS:,} |",
        f"| Times | {limits.DAYS} days",
        f"| Blocks | Nested {limits.NESTING} deep |",
        f"| Findings in one run | {limits.FINDINGS:,} |",
        f"A name has at most {limits.NAME_LENGTH} characters",
    ],
    "schedules": [
        f"| File size | {schedules.FILE_BYTES / 2**20:g} MB |",
        f"| Rows that are not empty | {schedules.ROWS:,} |",
        f"| {schedules.UNPACKED_BYTES / 2**20:g} MB, and {schedules.CELLS / 1e6:g} million cells",
        f"Among the first {schedules.HEADER_WITHIN} rows",
    ],
    "importing": [
        f"{LARGEST / 1e6:g} MB ({LARGEST_PBF / 1e6:g} MB for a PBF file",
        f"{LARGEST_APTDAT / 1e9:g} GB for an `apt.dat`)",
        *(f"{count:,} {what}" for what, count in MOST.items()),
    ],
    "live": [f"A line has at most {LONGEST_LINE / 2**10:g} kB"],
}


@pytest.mark.parametrize("page", STATED)
def test_the_manual_states_the_limits_of_the_code(page):
    text = " ".join((ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8").split())
    assert [words for words in STATED[page] if words not in text] == []


def codes(folder, text, **files):
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    (folder / "main.tx").write_text(text, encoding="utf-8")
    return [found.code for found in read(folder / "main.tx")[1]]


def never(*_, **__):
    pytest.fail("the slow part was reached")


@pytest.mark.parametrize(
    ("limit", "two"),
    [
        ("NODES", "node a at (0 m, 0 m)\n  stand b at (9 m, 0 m)\n"),
        ("SEGMENTS", "taxiway: a->b <-> c\n"),
        ("FLIGHTS", "tow T: B738 from a to b ready 6:00\n" * 2),
        ("SCENARIOS", "scenario s {}\n" * 2),
    ],
)
def test_includes_are_counted_before_anything_is_parsed(tmp_path, monkeypatch, limit, two):
    monkeypatch.setattr(limits, limit, 5)
    monkeypatch.setattr(document, "parse", never)
    assert codes(tmp_path, f'{two}include "one"', one=f"{two}include other # too", other=two) == ["too-large"]


def test_only_real_segments_count_and_each_file_once(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SEGMENTS", 2)
    nodes = 'node "a->#" at (0 m, 0 m)  # -> "\nnode b- at (99 m, 0 m)\ninclude ways\ninclude "./ways"\n'
    assert codes(tmp_path, nodes, ways='taxiway: "a->#" -> b-->"a->#"') == []
    assert codes(tmp_path, nodes + 'taxiway: "a->#" <-> b-') == ["too-large"]


def test_the_flights_of_all_schedules_are_counted_before_any_is_read(tmp_path, monkeypatch):
    text = AIRPORT + "tow T: B738 from B12 to 24 ready 6:00\nflights from one\nflights from other"
    monkeypatch.setattr(limits, "FLIGHTS", 5)
    assert "too-large" not in codes(tmp_path, text, one=CLEAN, other=CLEAN)
    monkeypatch.setattr(limits, "FLIGHTS", 4)
    monkeypatch.setattr(reader, "flights_in_row", never)
    assert codes(tmp_path, text) == ["too-large"]


def test_a_schedule_has_a_size_limit_of_its_own(tmp_path, monkeypatch):
    padded = CLEAN + (" " * 100_000 + "\n") * (limits.FILE_BYTES // 100_000 + 1)
    assert codes(tmp_path, AIRPORT + "flights from day", day=padded) == []
    monkeypatch.setattr(schedules, "FILE_BYTES", len(padded) - 1)
    assert codes(tmp_path, AIRPORT + "flights from day") == ["too-large"]


@pytest.mark.parametrize(
    ("limit", "value", "more"),
    [
        ("ROWS", 3, [["text"]]),
        ("ROWS", 3, [[None, 5]]),
        ("CELLS", 30, [[None] * 20 + [1]]),
        ("CELLS", 15, []),
    ],
)
def test_too_large_a_workbook_is_not_opened(tmp_path, monkeypatch, limit, value, more):
    day = workbook({"Day": [*rows(), *more]})
    monkeypatch.setattr(schedules, limit, value)
    monkeypatch.setattr(openpyxl, "load_workbook", never)
    assert codes(tmp_path, AIRPORT + "flights from day", day=day) == ["too-large"]


def test_blank_rows_and_other_sheets_do_not_count(tmp_path, monkeypatch):
    monkeypatch.setattr(schedules, "ROWS", 3)
    day = workbook({"Day": [*rows(), [" "], ["\u200b"], [""]], "Large": [HEADER] * 4})
    assert codes(tmp_path, AIRPORT + "flights from day { sheet: Day }", day=day) == []
    monkeypatch.setattr(workbooks._Book, "rows", never)
    assert codes(tmp_path, AIRPORT + "flights from day { sheet: Large }") == ["too-large"]
