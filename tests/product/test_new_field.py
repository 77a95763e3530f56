"""A field of a flight, a setting or a kind of event is declared once, and then every file carries it."""

import json
import re
import shutil
import subprocess
import sys
from dataclasses import fields

import pytest

from taxidsl.domain.flight import DETAILS, Flight
from taxidsl.language.keys import SETTING_BLOCKS
from tests.support import ROOT

EDITS = {
    "taxidsl/domain/flight.py": {
        "\n    @property\n    def booked_takeoff": """\
    due: Annotated[TimeOfDay | None, Detail("target", "its target", ("departure",), can_change=True)] = None
    fix: Annotated[Name | None, Detail("over", "its first fix", can_change=True)] = None
"""
    },
    "taxidsl/domain/settings.py": {
        "    minimum: float": '    table: str | None = _setting(None, _one_of(Literal["a", "b"]), "Why.")\n',
        "@dataclass(frozen=True, slots=True)\nclass Settings": '''\
@dataclass(frozen=True, slots=True)
class Weather:
    """Says what the weather is."""

    wet: float = _setting(0.0, SHARE, "How wet it is.")
''',
        "    runways: Runways": "    weather: Weather = field(default_factory=Weather)\n",
    },
    "taxidsl/domain/events.py": {
        "ScriptedEvent = ": """\
@dataclass(frozen=True, slots=True)
class Advice(_Event):
    TYPE = "advice"
    time: TimeOfDay
    flight: Name
    speed: float
""",
        "Addition | ScriptedEvent": "Advice | ",
    },
    "taxidsl/domain/plan.py": {"    missed_tugs:": "    checked: bool = False\n"},
    "grammar/taxidsl.lark": {
        "(USING | AFTER) NAME": "TARGET TIME | OVER NAME | ",
        "(FROM | TO) NAME": "TARGET TIME -> detail\n | OVER NAME -> detail\n | ",
        "separation|": "weather|",
        "CANCELLED:": 'TARGET: "target" EDGE\nOVER: "over" EDGE\n',
    },
}
"""Each text goes in before the one that is its key."""

AIRPORT = """
stand S at (0 m, 0 m)
node R at (1000 m, 0 m)
taxiway A: S <-> R
departure D1: B738 from S to R over NORTH ready 10:00 target 10:20
flights from "day.csv" { offsets { target: 1 min } }
event 9:00: D1 target 10:30 over WEST
wake { table: a }
scenario "other" {
  departure D1: B738 from S to R ready 10:00 over EAST
  weather { wet: 50 % }
}
"""
PROGRAM = """
import json
from dataclasses import replace
from pathlib import Path
import taxidsl
from taxidsl.apps.editor import block_kinds, meanings, suggestions
from taxidsl.apps.editor.roles import cursor_after
from taxidsl.domain.events import Addition, Advice
from taxidsl.domain.plan import Plan
from taxidsl.language.syntax.parser import unfinished
from taxidsl.language.writer import write
from taxidsl.outputs.formats.plan_file import dumps, loads

scenario, other = taxidsl.load("field.tx"), taxidsl.load("field.tx", scenario="other")
events = (*scenario.events, Addition(0.0, scenario.flights[0]), Advice(1.0, "D1", 5.0))
plan = Plan("", (), events=events, checked=True)
words, expected = unfinished("departure D: B738 from S to R ready 1:00 ")
print(json.dumps({
    "read": [(flight.due, flight.fix) for flight in (*scenario.flights, other.flights[0])],
    "changed": [(flight.due, flight.fix) for flight in scenario.after(scenario.events).flights[:1]],
    "moved": scenario.flights[0].later_by(5).due,
    "settings": [scenario.settings.wake.table, scenario.settings.weather.wet, other.settings.weather.wet],
    "written": [taxidsl.loads(write(each)) == each for each in (scenario, other)],
    "stored": [loads(dumps(plan)) == plan, json.loads(dumps(plan))["events"][0]["target"]],
    "offered": [offer.label for offer in suggestions._keywords(cursor_after(words), expected)],
    "meanings": [
        meanings.STATEMENTS["weather"],
        meanings.meaning_of(block_kinds.STATEMENTS["wake"], "table"),
        meanings.meaning_of(block_kinds.STATEMENTS["flights"].nested["columns"], "over"),
    ],
}))
"""


def test_what_is_declared_is_read_written_stored_and_offered(tmp_path):
    for folder in ("taxidsl", "grammar"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("vscode"))
    shutil.copytree(ROOT / "airports" / "fleet", tmp_path / "airports" / "fleet")
    for name, edits in EDITS.items():
        text = (tmp_path / name).read_text(encoding="utf-8")
        for before, added in edits.items():
            assert text.count(before) == 1, before
            text = text.replace(before, added + before)
        (tmp_path / name).write_text(text, encoding="utf-8")
    (tmp_path / "field.tx").write_text(AIRPORT)
    schedule = "id,kind,aircraft,from,to,time,target,over\nD2,departure,B738,S,R,23:55,0:05,SOUTH\n"
    (tmp_path / "day.csv").write_text(schedule)
    done = subprocess.run([sys.executable, "-c", PROGRAM], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {
        "read": [[37_200, "NORTH"], [86_760, "SOUTH"], [None, "EAST"]],
        "changed": [[37_800, "WEST"]],
        "moved": 37_205,
        "settings": ["a", 0, 0.5],
        "written": [True, True],
        "stored": [True, 37_800],
        "offered": ["slot", "using", "after", "ctot", "via", "target", "over"],
        "meanings": ["Says what the weather is.", "Why.", "The column that holds its first fix."],
    }


@pytest.mark.parametrize("grammar", ["taxidsl.lark", "taxidsl.tmLanguage.json"])
def test_the_grammars_have_every_declared_word(grammar):
    words = set(
        re.findall(r'(?<=["|:])\w+(?=["|)])', (ROOT / "grammar" / grammar).read_text(encoding="utf-8"))
    )
    assert {*SETTING_BLOCKS, *(detail.word for detail in DETAILS.values())} - words == set()


def test_every_optional_field_of_a_flight_is_declared():
    assert [field.name for field in fields(Flight)][6:] == list(DETAILS)
