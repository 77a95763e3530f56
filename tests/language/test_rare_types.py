"""The types beyond the common jets: that they are sound, and that they change nothing for other files."""

from dataclasses import replace
from pathlib import Path

import pytest

import taxidsl
from taxidsl import loads
from taxidsl.domain.aircraft import Fleet
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.domain.flight import Flight
from taxidsl.domain.runway_use import distance_of
from taxidsl.language.diagnostics.findings import Findings
from taxidsl.language.resolve.fleet import built_in, read_fleet
from taxidsl.language.syntax.document import Document
from taxidsl.language.writer import write
from taxidsl.prepare.checks.runway_limits import short_of_runway
from taxidsl.prepare.checks.unit_slips import value_findings
from taxidsl.prepare.generate import Wishes, generate
from tests.language.samples import FIELD
from tests.support import ROOT

FOLDER = ROOT / "airports" / "fleet"
UNKNOWN_TYPES = Path(__file__).parent / "unknown-types" / "airport.tx"
POINT = "{ fuel: 0.015 kg/s, NOx: 5 g/kg, CO: 10 g/kg, HC: 1 g/kg }"
SMALL = "engines: 2 x TP-77, takeoff_mass: 6 t, landing_mass: 5 t"
ENGINE = f"engine TP-77 {{ rated_thrust: 9 kN, at 7 % {POINT} at 30 % {POINT} }}\n"


def test_the_files_load_without_a_finding_and_every_type_states_its_class():
    findings = Findings()
    types, families = Document(findings), Document(findings)
    for path in sorted(FOLDER.glob("*.tx")):
        if "engines" not in path.name:
            (families if path.stem == "families" else types).read(path, path.read_text(encoding="utf-8"))
    parsed = read_fleet(types.statements, Fleet(), (), {}, findings)
    parsed = read_fleet(families.statements, parsed, (), {}, findings)
    assert findings.sorted() == []
    assert (parsed.engines, parsed.aliases) == (built_in().engines, built_in().aliases)
    assert parsed.types == {
        name: replace(each, wake=each.wake_class) for name, each in built_in().types.items()
    }


def test_every_type_has_likely_figures():
    flights = tuple(Flight(name, "departure", name, "B12", "24", 0) for name in built_in().types)
    scenario = replace(loads(FIELD), flights=flights)
    assert list(value_findings(scenario)) == []
    for flight in flights:
        aircraft = scenario.aircraft[flight.aircraft]
        tonnes, per_minute = aircraft.takeoff_mass / 1000, 60 * performance_of(scenario, flight).taxi.fuel
        assert 0.03 < per_minute / tonnes < 0.8, aircraft.name
        assert 3.5 < aircraft.wingspan / tonnes**0.42 < 13, aircraft.name
        assert distance_of(aircraft, landing=True) <= 1.3 * distance_of(aircraft, landing=False), (
            aircraft.name
        )


def test_a_schedule_of_rare_types_and_families_is_planned():
    plan = taxidsl.plan(taxidsl.load(UNKNOWN_TYPES))
    assert sorted(flight.aircraft for flight in plan.flights) == ["330", "B736", "CRJ7"]


def test_a_turboprop_has_its_distance_on_a_runway_too_short_for_a_jet():
    text = UNKNOWN_TYPES.read_text().replace("2500 m", "1500 m").replace('flights from "day.csv"', "")
    text += "departure P: AT76 from S1 to 09 ready 8:00\ndeparture J: B738 from S2 to 09 ready 9:00\n"
    assert list(short_of_runway(loads(text).ruled_by("operational"))) == ["J"]


@pytest.mark.parametrize("name", ["AT76", "AT7", "330", "B736"])
def test_a_whole_type_under_a_rare_code_takes_over_nothing(name):
    def defined(name):
        return loads(f"{ENGINE}aircraft {name} {{ {SMALL} }}").ruled_by("operational").aircraft[name]

    assert defined(name) == replace(defined("Mine"), name=name)
    assert defined(name).wake_class == "light"


def test_a_files_aliases_and_spellings_go_before_the_rare_codes(tmp_path):
    (tmp_path / "day.csv").write_text(
        "id,kind,aircraft,stand,runway,time\n"
        + "".join(f"D{i},D,{code},B12,24,{i}:00\n" for i, code in enumerate(["DH8D", "737", "SF34", "SF3"]))
    )
    own = f"aircraft Mine {{ {SMALL}, aliases: [DH8D, 737] }}\naircraft sf34 {{ {SMALL} }}\n"
    scenario = loads(FIELD + ENGINE + own + 'flights from "day.csv"', tmp_path / "demo.tx")
    assert [scenario.aircraft[f.aircraft].name for f in scenario.flights] == ["Mine", "Mine", "sf34", "sf34"]
    assert loads(write(scenario)).aircraft == scenario.aircraft


def test_a_files_engine_is_held_against_a_rare_type_only_if_that_flies():
    text = FIELD + ENGINE + f"aircraft Mine {{ {SMALL} }}\n"
    assert list(value_findings(loads(text))) == []
    (found,) = value_findings(loads(text + "departure D1: AT76 from B12 to 24 ready 6:00"))
    assert "the thrust of the AT76" in found.diagnostic.message


@pytest.mark.parametrize(
    ("change", "paper", "operational"),
    [
        ("B763 { takeoff_mass: 120 t }", "medium", "heavy"),
        ("B752 { takeoff_mass: 140 t }", "heavy", "heavy"),
        ("B190 { takeoff_mass: 6 t }", "light", "medium"),
    ],
)
def test_a_stated_class_still_follows_a_changed_mass(change, paper, operational):
    scenario, name = loads(f"aircraft {change}"), change.split()[0]
    assert scenario.aircraft[name].wake_class == paper
    written = loads(write(scenario.ruled_by("operational")))
    assert written.aircraft[name].wake_class == operational


def test_generated_traffic_has_rare_types_only_on_request():
    scenario = replace(taxidsl.load(UNKNOWN_TYPES), flights=())
    common = replace(scenario, aircraft=built_in().common)
    assert len(common.aircraft) == 53
    assert generate(scenario, Wishes(20)) == generate(common, Wishes(20))
    assert {flight.aircraft for flight in generate(scenario, Wishes(4, aircraft=("ATR",))).flights} == {
        "AT76"
    }
