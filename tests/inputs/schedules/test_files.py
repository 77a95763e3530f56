import io
import random
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from taxidsl.domain.flight import Flight
from taxidsl.inputs.schedules import size_limits

HEADER = ["id", "kind", "aircraft", "from", "to", "time", "slot"]
CLEAN = ",".join(HEADER) + "\nD1,departure,B738,B12,24,06:00,06:15:30\nA1,arrival,319,06,Süd 4,25:10,\n"
FLIGHTS = (
    Flight("D1", "departure", "B738", "B12", "24", 21600, 22530),
    Flight("A1", "arrival", "319", "06", "Süd 4", 90600),
)


def workbook(sheets, formats=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell, number_format in formats:
            sheet[cell].number_format = number_format
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def rows(ready=time(6), slot=time(6, 15, 30), landing=timedelta(hours=25, minutes=10)):
    return [HEADER, ["D1", "D", "B738", "B12", 24, ready, slot], ["A1", "A", 319, 6.0, "Süd 4", landing]]


def rewritten(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream := io.BytesIO(), "w") as target:
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return stream.getvalue()


VARIANTS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    **{f"separator {s!r}": CLEAN.replace(",", s) for s in (";", "\t", "|", " , ", "\u00a0;\u00a0")},
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n,,,\n", ",,\n")},
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Flights, Monday, week 3\n\n" + CLEAN.replace(",", ";"),
    "quoted": "".join('"' + line.replace(",", '" , "') + '"\n' for line in CLEAN.splitlines()),
    "upper case": CLEAN.upper(),
    "loose names": CLEAN.replace("B738,B12,24", "b738,b 12,24.0").replace(",06,", ",6,"),
    "decomposed": CLEAN.replace("ü", "u\u0308"),
    "short kinds": CLEAN.replace("departure", "DEP").replace("arrival", "a"),
    "placeholder": CLEAN.replace("25:10,", "25:10,n/a"),
    "short row": CLEAN.replace("25:10,", "25:10"),
    "protected cell": CLEAN.replace(",06,", ',="06",'),
    "remarks": CLEAN.replace("slot", "slot,remark").replace(":30", ':30,"late, and\nfull"'),
    "workbook": workbook({"Day": rows()}),
    "workbook of numbers": workbook({"Day": rows(0.25, 22530 / 86400, 90600 / 86400)}),
    "workbook shown as h:mm": workbook({"Day": rows(landing=90600 / 86400)}, [("F3", "h:mm")]),
    "workbook with dates": workbook(
        {"Day": rows(datetime(2025, 3, 1, 6), landing=datetime(2025, 3, 2, 1, 10))}
    ),
    "workbook with notes": workbook({"Notes": [["Read me"]], "Day": [["Monday"], [], *rows()]}),
    "workbook that understates its size": rewritten(workbook({"Day": rows()}), b'"A1:G3"', b'"A1:B2"'),
    "stored formula": rewritten(
        workbook({"Day": rows(ready=0.25)}), b"<v>0.25</v>", b"<f>1/4</f><v>0.25</v>"
    ),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_each_variant_gives_the_clean_flights(schedule, variant):
    assert schedule(VARIANTS[variant]) == (FLIGHTS, [])


@pytest.mark.parametrize(
    ("content", "code", "line"),
    [
        ("", "missing-column", 1),
        (CLEAN.split("\n", 1)[1], "missing-column", 1),
        (CLEAN.replace("B738", '"B738'), "bad-row", 2),
        (CLEAN.replace("06:15:30", '"06:15:30').replace("25:10,", '25:10,"'), "bad-row", 2),
        (CLEAN.replace("D1", "\x1b[32mD1"), "bad-name", 2),
        (CLEAN + "Total: 2\n", "missing-cell", 4),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "bad-schedule", 1),
        (VARIANTS["workbook"][:900], "bad-schedule", 1),
        (workbook({"Day": rows(slot="=F2+1/96")}), "bad-time", 2),
        (workbook({"Day": rows(ready=6.05)}), "ambiguous-time", 2),
        (workbook({"Day": rows(ready=date(2025, 3, 1))}), "bad-time", 2),
    ],
    ids=lambda value: value if isinstance(value, str) and "," not in value else "",
)
def test_what_cannot_be_read_is_located(schedule, content, code, line):
    assert [(found.code, found.span.file, found.span.line) for found in schedule(content)[1]] == [
        (code, "day.csv", line)
    ]


def test_the_span_is_the_cell(schedule):
    (found,) = schedule(CLEAN.replace("departure,B738,B12", '"dep" , B738, "B21"'))[1]
    assert found.span.text[found.span.column - 1 :][: found.span.length] == "B21"


def test_of_several_sheets_one_must_be_named(schedule):
    book = workbook({"Monday": rows()[:2], "Tuesday": rows()})
    assert [found.code for found in schedule(book)[1]] == ["unknown-sheet"]
    assert schedule(book, "sheet: tuesday") == (FLIGHTS, [])


def test_rows_that_are_no_flights_are_counted(schedule):
    header, first, second = CLEAN.splitlines()
    flights, (found,) = schedule("\n".join([first, header, "# " + first, header, second]))
    assert flights == FLIGHTS[1:]
    assert found.message == "3 of the 4 rows of day.csv are left out"


def test_a_wrong_column_does_not_bury_the_reader(schedule):
    found = schedule(CLEAN + "".join(f"F{i},A,319,06,B12,soon,\n" for i in range(100)))[1]
    assert len(found) == 20
    assert found[-1].message.endswith("(and 80 more like it)")


@pytest.mark.parametrize(
    ("limit", "value", "variant"),
    [
        ("ROWS", 2, "clean"),
        ("ROWS", 2, "workbook"),
        ("CELLS", 10, "workbook"),
        ("UNPACKED_BYTES", 999, "workbook"),
    ],
)
def test_limits(schedule, monkeypatch, limit, value, variant):
    monkeypatch.setattr(size_limits, limit, value)
    assert [found.code for found in schedule(VARIANTS[variant])[1]] == ["too-large"]


def test_a_damaged_schedule_never_raises_or_loses_a_row_in_silence(schedule):
    rng = random.Random(5)
    pieces = [*',;"\n:-/.+ 0', "99", "PM", "Z", "2025-02-30 ", "01/02/25 ", "+19:59", "²", "٣", "\0", "e999"]
    for _ in range(400):
        text = CLEAN
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.randint(0, 1) :]
        flights, found = schedule(text, rng.choice(["", 'zone: "Europe/Paris", day: 2025-03-29']))
        assert found or len(flights) == 2, text
