"""The APU at the stand, CO2 as an objective, and the figures that an inventory asks for."""

import gzip

import pytest

import taxidsl
from taxidsl import plan
from taxidsl.domain.emissions.performance import performance_of
from taxidsl.language.resolve.fleet import built_in
from taxidsl.language.writer import write
from taxidsl.outputs.explanations.explanation import Explainer
from taxidsl.outputs.tables.inventory import masses_by
from tests.inputs.maps.sketch import invoke
from tests.simulation.test_practice import FIELD, THREE
from tests.support import airport, findings, read, reference

ONE = "departure D: B738 from S1 to 27 ready 10:00\n"
A320 = ONE.replace("B738", "A320")


def totals(text, **options):
    return plan(airport(FIELD + text), **options).totals


def performance(text):
    field = airport(FIELD + text)
    return performance_of(field, field.flights[0])


def test_waiting_at_the_stand_runs_the_apu_only_if_the_file_says_so():
    slot = ONE.replace("\n", " slot 10:20\n")
    free, priced = totals(slot), totals(slot + "stands { apu: on }")
    assert free["stand_wait_s"] == pytest.approx(1200 - free["taxi_time_s"])
    assert priced["fuel_kg"] - free["fuel_kg"] == pytest.approx(priced["stand_wait_s"] * 100 / 3600, abs=1e-3)
    own = totals(slot + "stands { apu: on }\naircraft B738 { apu { fuel: 36 kg/h, NOx: 10 g/kg } }")
    assert own["NOx_g"] - free["NOx_g"] == pytest.approx(own["stand_wait_s"] * 0.1, abs=1e-2)


@pytest.mark.parametrize("search", ["local", "exact"])
def test_the_objective_is_that_of_the_masses_with_the_apu(search):
    weights = "stands { apu: on }\nobjective { fuel: 1, delay: 0 }\ntypical { fuel: 10 kg }\n"
    found = totals(THREE + weights, search=search)
    assert found["stand_wait_s"] > 0
    assert found["objective"] == pytest.approx(found["fuel_kg"], rel=1e-5)


def test_an_apu_that_is_dearer_than_taxiing_makes_nobody_taxi_about():
    slot = ONE.replace("\n", " slot 10:20\n")
    dear = totals(slot + "stands { apu: on }\naircraft B738 { apu { fuel: 1000 kg/h } }")
    assert dear["taxi_time_s"] == pytest.approx(totals(slot)["taxi_time_s"], abs=0.01)


def test_explain_gives_the_apus_fuel():
    field = airport(FIELD + THREE + "stands { apu: on }")
    result = plan(field)
    flight = max(result.flights, key=lambda flight: flight.start)
    delays = Explainer(field, result).explain(flight.id).delays
    extra = flight.emissions["fuel_kg"] - flight.unimpeded.emissions["fuel_kg"]
    assert sum(delay.fuel for delay in delays) == pytest.approx(extra, abs=1e-3)
    assert extra > 1


def test_co2_weighs_as_the_fuel_does():
    by_fuel, by_co2 = (totals(THREE + f"objective {{ {term}: 1 }}") for term in ("fuel", "CO2"))
    assert by_co2 == pytest.approx(by_fuel)
    given = totals(ONE + "objective { CO2: 1, delay: 0 }\ntypical { CO2: 10 kg }")
    assert given["objective"] == pytest.approx(given["CO2_kg"], rel=1e-5)


def test_the_icao_method_is_time_at_7_per_cent():
    field = airport(FIELD + ONE + "stands { pushback: 100 s, engine_start: 40 s }\n")
    icao = airport(FIELD + ONE + "stands { pushback: 100 s, engine_start: 40 s }\nemissions { method: icao }")
    usual, found = plan(field), plan(icao)
    running = found.totals["taxi_time_s"] - 60
    assert found.totals["fuel_kg"] == pytest.approx(2 * 0.113 * running, abs=1e-3)
    assert found.totals["NOx_g"] == pytest.approx(4.7 * found.totals["fuel_kg"], abs=1e-3)
    assert "ICAO reference method" in str(found)
    for method, scenario, made, other in (("icao", field, usual, found), ("actions", icao, found, usual)):
        masses = masses_by(method, scenario, made)
        assert masses == pytest.approx({key: other.totals[key] for key in masses}, abs=1e-3)


def test_a_departure_emits_its_start_up_hc_once():
    flights = ONE + "tow T: B738 from S2 to S3 ready 11:00\n"
    plain, counted = totals(flights), totals(flights + "emissions { start_up: on }")
    assert (counted["HC_g"] - plain["HC_g"], counted["fuel_kg"]) == pytest.approx((288, plain["fuel_kg"]))
    own = totals(flights + "emissions { start_up: on }\naircraft B738 { start_up_HC: 50 g }")
    assert own["HC_g"] - plain["HC_g"] == pytest.approx(50)


def test_measured_soot_counts_only_if_the_file_asks():
    at_idle = ONE + "emissions { method: icao }\n"
    plain, measured = performance(at_idle).taxi, performance(at_idle + "emissions { nvPM: on }").taxi
    assert 1e6 * plain.PM / plain.fuel == pytest.approx(48.96 + 6.17 * 1.9)
    assert 1e6 * (measured.PM - plain.PM) / plain.fuel == pytest.approx(1.11)
    jets = [engine for engine in built_in().engines.values() if engine.bypass_ratio]
    assert all(point.nvPM > 0 for engine in jets for point in engine.points)
    assert all(aircraft.engine in jets for aircraft in built_in().common.values())


def test_a_type_burns_the_flows_that_it_is_calibrated_to():
    usual, both = (
        performance(A320),
        performance(A320 + "aircraft A320 { hold_flow: 0.195 kg/s, taxi_flow: 0.21 kg/s }"),
    )
    assert (both.hold.fuel, both.taxi.fuel) == pytest.approx((0.195, 0.21))
    assert both.taxi.CO / both.taxi.fuel < usual.taxi.CO / usual.taxi.fuel  # the indices follow the thrust
    for key in ("hold_flow", "taxi_flow"):
        one = performance(A320 + f"aircraft A320 {{ {key}: 720 kg/h }}")
        assert (one.hold.fuel, one.taxi.fuel) == pytest.approx((0.2, 0.2))
    single = performance(
        A320.replace("\n", " using one\n") + "mode one { engines: 1 }\naircraft A320 { taxi_flow: 0.2 kg/s }"
    )
    assert single.hold.fuel == pytest.approx(0.1)
    assert 0.1 < single.taxi.fuel < 0.2


@pytest.mark.parametrize("keys", ["taxi_flow: 700 kg/s", "hold_flow: 0.2 kg/s, taxi_flow: 0.1 kg/s"])
def test_an_impossible_flow_is_an_error(keys):
    assert [found.code for found in read("a.tx", text=FIELD + f"aircraft A320 {{ {keys} }}")[1]] == [
        "bad-value"
    ]


def test_one_engines_flow_for_both_is_a_slip():
    found = findings(airport(FIELD + A320 + "aircraft A320 { taxi_flow: 0.1 kg/s }"))
    assert [each for each in found if each.code == "unit-slip" and "taxi_flow" in each.message]


def test_all_of_it_is_written_as_it_is_read():
    text = "aircraft A320 { taxi_flow: 0.2 kg/s, start_up_HC: 0 g, apu { fuel: 0.5 kg/s, NOx: 500 g/kg } }\n"
    text += "emissions { method: icao, start_up: on, nvPM: on }\nstands { apu: on }\nobjective { CO2: 2 }\n"
    field = airport(FIELD + text + "planning { search: practice }")
    again = taxidsl.loads(write(field))
    assert (again.settings, again.aircraft["A320"]) == (field.settings, field.aircraft["A320"])


def calibrated(source):
    result = invoke("recording", source, "-o", "-")
    assert result.exit_code == 0, result.stderr
    aircraft = airport(FIELD + result.stdout).aircraft["A320"]
    return aircraft.hold_flow, aircraft.taxi_flow


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("Ground speed (kt),Fuel flow (kg/h)", lambda kt, flow: f"{kt},{flow * 1800}"),
        ("GS [km/h];FuelFlow kg/s", lambda kt, flow: f"{kt * 1.852};{flow}".replace(".", ",")),
        ("gs_kts,FF1_pph,FF2_pph", lambda kt, flow: f"{kt},{flow * 3968.32},{flow * 3968.32}"),
    ],
)
def test_a_recording_gives_the_flows(headings, row, tmp_path):
    phases = [(0, 0.0)] * 40 + [(0, 0.19)] * 12 + [(5, 0.5)] * 3 + [(15, 0.21)] * 12 + [(250, 1.5)] * 50
    (tmp_path / "a320 flight.csv").write_text("\n".join([headings, *(row(*phase) for phase in phases), "x"]))
    assert calibrated(tmp_path / "a320 flight.csv") == pytest.approx((0.19, 0.21))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a320.csv", "", "not a recording"),
        ("a320.csv", "ground speed kt,fuel flow\n1,2", "has no unit"),
        ("a320.csv", "ground speed kt,fuel flow kg/h\n1,2", "fewer than 10 rows"),
        ("x.csv", "ground speed kt,fuel flow kg/h\n1,2", "no built-in type"),
        ("x.csv", "type,gs kt,ff kg/h\nA320,1,2\nB738,1,2", "several types"),
    ],
)
def test_a_recording_that_cannot_be_used_is_refused(name, text, words, tmp_path):
    (tmp_path / name).write_text(text)
    result = invoke("recording", tmp_path / name, "-o", "-")
    assert (result.exit_code, words in result.stderr) == (1, True)


def test_the_recorded_a320(tmp_path):
    packed = reference("data/emissions/acropole_A320_example_flight.csv.gz")
    (tmp_path / "flight.csv").write_bytes(gzip.decompress(packed.read_bytes()))
    assert calibrated(tmp_path / "flight.csv") == pytest.approx((0.195, 0.205), rel=0.04)
