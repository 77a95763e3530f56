"""Ways of taxiing that burn nothing are pointed out wherever their figures are shown."""

import pytest
from typer.testing import CliRunner

from taxidsl.apps.cli import app
from taxidsl.verification.uncounted import uncounted_cautions, uncounted_fuel
from tests.verification.plans import field, text_of

FLIGHT = "departure D1: B738 from S1 to R ready 10:00"


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (f"{FLIGHT}\nplanning {{ mode: tow }}", "planning"),
        (f"{FLIGHT} using tow", "departure"),
        (FLIGHT.replace("B738", "A321") + "\naircraft A321 { mode: tow }", "aircraft"),
        (f"{FLIGHT}\nmode all_engines {{ engines: 0 % }}", "mode"),
        (f"{FLIGHT}\ntugs pool {{ count: 1, mode: tow }}", "tugs"),
    ],
)
def test_the_note_stands_where_the_mode_is_chosen(text, line):
    [note] = uncounted_fuel(field(text))
    assert note.span.text.startswith(line)


def test_the_hint_mends_it_and_allow_silences_it():
    text = f"{FLIGHT} using tow\n"
    [caution] = uncounted_cautions(field(text))
    for more in (caution.split("`")[1], "mode tow { apu { fuel: 90 kg/h } }", "allow uncounted-fuel"):
        assert uncounted_cautions(field(text + more)) == []
    assert uncounted_cautions(field("tow T1: B738 from S1 to S2 ready 10:00")) == []


def test_plan_cautions(tmp_path):
    (path := tmp_path / "field.tx").write_text(text_of(f"{FLIGHT} using tow"))
    planned = CliRunner().invoke(app, ["plan", str(path)])
    assert planned.exit_code == 0
    assert planned.stderr.startswith("caution: mode tow has no engines running")
