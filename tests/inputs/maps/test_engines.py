import csv
import io

import openpyxl
import pytest

from taxidsl import loads
from taxidsl.domain.diagnostic import Span
from taxidsl.inputs.aircraft.engine_databank import read_engines
from taxidsl.inputs.import_notes import Notes
from taxidsl.language.writer import write_engines
from taxidsl.prepare.checks.unit_slips import engine_findings
from tests.inputs.maps.sketch import invoke, refused, written
from tests.support import reference

MODES = ("Idle", "App", "C/O", "T/O")
ENGINE = {
    "UID No": "1XX001",
    "Manufacturer": "Nobody",
    "Engine Identification": "X-1",
    "Superseded by UID No": None,
    "Eng Type": "MTF",
    "B/P Ratio": 5.5,
    "Rated Thrust (kN)": 100.5,
    **{f"Fuel Flow {mode} (kg/sec)": value for mode, value in zip(MODES, (0.1, 0.3, 0.9, 1.1), strict=True)},
    **{
        f"{gas} EI {mode} (g/kg)": n + i
        for n, gas in enumerate(("HC", "CO", "NOx"))
        for i, mode in enumerate(MODES)
    },
    **{f"SN {mode}": i for i, mode in enumerate((*MODES, "Max"))},
}
NO_SMOKE = {"SN Idle": None, "SN App": None, "SN C/O": None, "SN Max": 10}


def table(*changes, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        [ENGINE, *((ENGINE | change).values() for change in changes)]
    )
    return text.getvalue()


def converted(source):
    result = invoke("engines", source, "-o", "-")
    assert result.exit_code == 0, result.stderr
    user = "aircraft T { engines: 2 x 1XX001, takeoff_mass: 70 t, landing_mass: 60 t }\nnode a at (0 m, 0 m)"
    return loads(f'airport "X"\n{result.stdout}\n{user}').aircraft["T"].engine, result


def test_figures_keep_their_values(tmp_path):
    engine, result = converted(written(tmp_path / "edb.csv", table({})))
    assert (engine.rated_thrust, engine.bypass_ratio, engine.mixed_exhaust) == (100_500, 5.5, True)
    point = engine.points[1]
    assert (point.thrust, point.fuel, point.HC, point.CO, point.NOx, point.smoke) == pytest.approx(
        (0.3, 0.3, 0.001, 0.002, 0.003, 1)
    )
    assert "# Nobody, X-1" in result.stdout and "ICAO Aircraft Engine Emissions Databank" in result.stdout


def test_the_workbook_and_a_continental_csv_agree_with_it(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["UID No", "is explained on this sheet"])
    sheet = book.create_sheet("Gaseous")
    for row in (["A title"], list(ENGINE), list(ENGINE.values())):
        sheet.append(row)
    book.save(tmp_path / "edb.xlsx")
    continental = written(tmp_path / "nl.csv", table({}, delimiter=";").replace(".", ",").encode("utf-16"))
    sources = tmp_path / "edb.xlsx", continental, written(tmp_path / "edb.csv", table({}))
    assert len({write_engines([converted(source)[0]]) for source in sources}) == 1


@pytest.mark.parametrize(("model", "smoke"), [("X-1", [3, 3, 9, 3]), ("CF34-3", [3, 3, 4, 3])])
def test_missing_smoke_numbers_are_scaled_from_the_highest(tmp_path, model, smoke):
    engine, result = converted(
        written(tmp_path / "edb.csv", table(NO_SMOKE | {"Engine Identification": model}))
    )
    assert [point.smoke for point in engine.points] == smoke
    assert "scaled from their highest: 1 (1XX001)" in result.stderr


@pytest.mark.parametrize("label", ["Total", "GRAND TOTAL", "Totals:", "Average"])
def test_a_row_of_totals_is_left_out_and_counted(tmp_path, label):
    _, result = converted(written(tmp_path / "edb.csv", table({}, {"UID No": label})))
    assert result.stdout.count("\nengine ") == 1
    assert "engines: 1\n" in result.stderr
    assert f"rows with a total or an average in place of a UID: 1 ({label})" in result.stderr


def test_a_chain_of_superseded_rows_ends_at_the_latest(tmp_path):
    rows = (
        {"Superseded by UID No": "2XX"},
        {"UID No": "2XX", "Superseded by UID No": "3XX"},
        {"UID No": "3XX"},
    )
    assert converted(written(tmp_path / "edb.csv", table(*rows)))[1].stdout.count("superseded by 3XX") == 2


def test_unusable_rows_are_named(tmp_path):
    rows = {}, {}, {"UID No": "2XX", "Fuel Flow Idle (kg/sec)": None}, {"UID No": "3XX", "Eng Type": "TP"}
    summary = converted(written(tmp_path / "edb.csv", table(*rows)))[1].stderr
    assert "engines: 1\n" in summary and all(f"({name})" in summary for name in ("1XX001", "2XX", "3XX"))


def test_what_cannot_be_imported_says_why(tmp_path):
    assert "missing: CO EI App" in refused(
        "engines", written(tmp_path / "a", table({}).replace("CO EI App", "?"))
    )
    assert "no usable engine" in refused("engines", written(tmp_path / "b", table()))
    assert "workbook is damaged" in refused("engines", written(tmp_path / "c", b"PK\x03\x04 cut"))
    assert "not the engine databank" in refused("engines", written(tmp_path / "d", "id,kind\n1,arrival"))


def test_measured_soot_comes_from_the_workbooks_own_sheet(tmp_path):
    book = openpyxl.Workbook()
    soot = {"UID No": "1XX001", **{f"nvPM EImass_SL {mode} (mg/kg)": 400 * i for i, mode in enumerate(MODES)}}
    for sheet, row in ((book.active, ENGINE), (book.create_sheet("nvPM"), soot)):
        sheet.append(list(row))
        sheet.append(list(row.values()))
    book.save(tmp_path / "edb.xlsx")
    engine, _ = converted(tmp_path / "edb.xlsx")
    assert [point.nvPM for point in engine.points] == pytest.approx([0, 4e-4, 8e-4, 12e-4])


def test_no_engine_of_the_databank_looks_like_pounds():
    engines = read_engines(reference("data/engines/edb-gaseous-v32-engines.csv"), Notes())
    found = (each for engine in engines for each in engine_findings(engine, Span("databank", 1, 1)))
    assert len(engines) > 800
    assert [each for each in found if "the fuel of" in each.diagnostic.message] == []
