import pytest

import taxidsl
from taxidsl.domain.diagnostic import InputError
from taxidsl.domain.flight import Flight
from taxidsl.language.resolve.fleet import built_in
from taxidsl.language.type_names import meant_type, type_hint
from taxidsl.network import Router
from taxidsl.planner.events.refusals import RefusedError, need_sound_flight
from taxidsl.prepare.generate import Wishes, generate
from tests.language.samples import FIELD, findings

KNOWN = built_in().aircraft
MEANINGS = {
    "A20N": ["A320neo", "a320 NEO", "Airbus A320-251N", "a20n"],
    "A21N": ["A321-271NX", "A321XLR"],
    "A320": ["A320-214", "A320ceo"],
    "A339": ["A330-941", "A330-900neo"],
    "A343": ["Airbus 340"],
    "B737": ["b737", "737-700"],
    "B738": ["Boeing 737-800", "737-800", "B737-8K2", "737-800 (winglets)", "73h"],
    "B38M": ["737 MAX 8", "B737-8", "737-8 MAX"],
    "B772": ["777-200ER"],
    "B77L": ["777-200LR", "Boeing 777F"],
    "B77W": ["777-306ER"],
    "B789": ["787-9 Dreamliner", "787-900"],
    "DH8C": ["Dash 8-311"],
    "DH8D": ["Dash 8 Q400", "DHC-8-402Q", "Q400"],
    "E190": ["ERJ 190-100 IGW", "Embraer E190"],
    "E295": ["E195-E2"],
    "C340": ["Cessna 340"],
    None: ["Cessna 320", "Beech 350", "Boeing", "A318neo", "777-8", "B783", "EC35", "", "7" * 10_000],
}


@pytest.mark.parametrize("code", MEANINGS)
def test_a_name_means_its_model(code):
    assert {name: meant_type(name, KNOWN) for name in MEANINGS[code]} == dict.fromkeys(MEANINGS[code], code)


def test_every_model_is_found_by_each_of_its_names():
    for code, models in built_in().models.items():
        assert {meant_type(model, KNOWN) for model in models} == {code}


def test_near_letters_lead_to_no_other_family():
    assert type_hint("B736", set(KNOWN) - {"B736"}).endswith("B732, B733, B734, B735, B737, B738, B739")
    assert type_hint("B783", KNOWN).endswith("B788, B789, B78X")
    assert type_hint("A360", KNOWN) == type_hint("EC35", KNOWN) == ""


def test_a_type_of_the_file_is_found_by_its_letters_if_the_digits_are_right():
    known = {*KNOWN, "MyJet200"}
    assert type_hint("MyJte200", known) == "did you mean MyJet200?"
    assert type_hint("MyJet300", known) == ""


@pytest.mark.parametrize(
    "text",
    [
        "departure D1: A320neo from B12 to 24 ready 6:00",
        "group neos { aircraft: A320neo }",
        'flights from "day.csv"',
    ],
)
def test_a_file_gets_the_hint(text, tmp_path):
    (tmp_path / "day.csv").write_text("id,kind,aircraft,stand,runway,time\nD1,D,A320neo,B12,24,6:00\n")
    (found,) = findings(FIELD + text, tmp_path / "demo.tx")
    assert (found.code, found.hint) == ("unknown-aircraft", "did you mean A20N? That is the Airbus A320neo")


def test_generated_traffic_gets_the_hint():
    with pytest.raises(InputError) as error:
        generate(taxidsl.loads(FIELD), Wishes(2, aircraft=("Q400",)))
    assert "DH8D" in error.value.diagnostics[0].hint


def test_a_flight_that_an_event_adds_gets_the_hint():
    scenario = taxidsl.loads(FIELD)
    with pytest.raises(RefusedError, match="did you mean B738"):
        need_sound_flight(Flight("D1", "departure", "737-800", "B12", "24", 0), scenario, Router(scenario))
