"""FOA3 against the figures in EUROCONTROL's Open-ALAQS engine table."""

import csv

import pytest

from taxidsl.domain.aircraft import Engine, EnginePoint
from taxidsl.domain.emissions.foa3 import particulates
from taxidsl.domain.settings import Constants
from tests.support import reference

JT8D_217 = Engine("1PW018", 92_740.0, (), bypass_ratio=1.73, mixed_exhaust=True)
GE90_115B = Engine("7GE099", 513_900.0, (), bypass_ratio=7.08)


def in_mg(engine, thrust, smoke, HC, constants=None):
    point = EnginePoint(thrust, fuel=1.0, NOx=0.0, CO=0.0, HC=HC / 1000, smoke=smoke)
    found = particulates(engine, point, constants or Constants())
    return tuple(1e6 * part for part in (found.non_volatile, found.sulphate, found.organics, found.total))


@pytest.mark.parametrize(
    ("engine", "thrust", "smoke", "HC", "non_volatile", "organics", "total"),
    [
        (JT8D_217, 0.07, 3.99, 3.33, 86.506, 20.546, 156.012),
        (JT8D_217, 0.30, 3.99, 1.6, 67.809, 90.000, 206.769),
        (JT8D_217, 0.85, 11.97, 0.43, 162.142, 32.680, 243.782),
        (JT8D_217, 1.00, 13.2, 0.28, 161.593, 32.200, 242.753),
        (GE90_115B, 0.07, 0.87, 4.24, 4.865, 26.161, 79.986),
        (GE90_115B, 0.30, 1.45, 0.06, 7.176, 3.375, 59.511),
        (GE90_115B, 0.85, 2.5, 0.03, 8.708, 2.280, 59.948),
        (GE90_115B, 1.00, 4.1, 0.04, 14.189, 4.600, 67.749),
    ],
)
def test_published_figures(engine, thrust, smoke, HC, non_volatile, organics, total):
    assert in_mg(engine, thrust, smoke, HC) == pytest.approx((non_volatile, 48.96, organics, total), abs=2e-3)


@pytest.mark.parametrize(("smoke", "soot"), [(30, 4.6204), (31, 4.5887), (40, 7.34), (60, 30.68)])
def test_heavy_smoke_follows_the_second_curve(smoke, soot):
    """Above 30, soot is 0.0297 SN² − 1.803 SN + 31.94 mg/m³. At take-off a kg of fuel gives 35.797 m³."""
    assert in_mg(GE90_115B, 1.0, smoke, 0.0)[0] == pytest.approx(soot * 35.797, rel=1e-4)


def test_no_smoke_means_no_soot():
    assert in_mg(GE90_115B, 0.07, 0.0, 1.0)[0] == 0


def test_sulphate_follows_the_fuel():
    constants = Constants(sulphur=0.0006, sulphate_conversion=0.02)
    assert in_mg(GE90_115B, 0.07, 0.0, 0.0, constants)[1] == pytest.approx(36)


def rows(path, delimiter):
    with reference(path).open(encoding="utf-8-sig", errors="replace", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def test_the_whole_table():
    databank = {row["UID No"]: row for row in rows("data/engines/edb-gaseous-v32-engines.csv", ",")}
    compared = 0
    for row in rows("data/emissions/openalaqs_2021_default_aircraft_engine_ei_FOA3.csv", ";"):
        listed = databank.get(row["engine_name"])
        if listed is None or row["pm10_nonvol"] == "NULL" or float(row["pm10_nonvol"]) <= 0:
            continue
        engine = Engine("", 1.0, (), float(listed["B/P Ratio"] or 0), listed["Eng Type"] == "MTF")
        found = in_mg(engine, *(float(row[key]) for key in ("thrust", "smoke_number", "hc_ei")))
        expected = [1000 * float(row[key]) for key in ("pm10_nonvol", "pm10_sul", "pm10_organic", "pm10_ei")]
        assert found == pytest.approx(expected, rel=2e-5, abs=1e-5), row
        compared += 1
    assert compared == 2111
