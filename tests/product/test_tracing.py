"""A plan records the version and the input that it was made from."""

import json
from importlib.metadata import version

import pytest

import taxidsl
from taxidsl.apps.study.job import Job, perform
from tests.verification.plans import invoke

FILES = {
    "field.tx": 'airport "Traced"\ninclude "layout.tx"\nflights from "day.csv"\n',
    "layout.tx": "stand S at (0 m, 0 m)\nnode R at (900 m, 0 m)\ntaxiway A: S <-> R\n",
    "day.csv": "id,kind,aircraft,from,to,time\nD1,departure,B738,S,R,10:00\n",
}


def planned(folder, *options, command="plan", old="", new=""):
    folder.mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text.replace(old, new))
    assert invoke(command, folder / "field.tx", "-o", folder / "plan.json", *options).exit_code == 0
    return json.loads((folder / "plan.json").read_text())


def test_every_way_of_planning_gives_one_hash_in_any_folder(tmp_path):
    plan = planned(tmp_path / "here")
    assert plan["taxidsl_version"] == version("taxidsl")
    scenario = taxidsl.load(tmp_path / "here" / "field.tx")
    hashes = [
        planned(tmp_path / "there", old="node R", new="# the runway\nnode   R")["input_hash"],
        planned(tmp_path / "live", "--clock", "simulated", command="live")["input_hash"],
        taxidsl.read_plan(tmp_path / "here" / "plan.json").input_hash,
        taxidsl.plan(scenario).input_hash,
        taxidsl.Planner(scenario).plan().input_hash,
        json.loads(perform(Job(scenario)))["input_hash"],
    ]
    assert set(hashes) == {plan["input_hash"]}


@pytest.mark.parametrize(
    ("options", "old", "new"),
    [
        ((), "900 m", "900.001 m"),
        ((), "10:00", "10:00:01"),
        ((), "taxiway", "aircraft B738 { max_speed: 15 kt }\ntaxiway"),
        ((), "taxiway", "separation { time: 31 s }\ntaxiway"),
        (("--no-holding",), "", ""),
        (("--rules", "operational"), "", ""),
        (("--from", "9:00"), "", ""),
    ],
)
def test_an_include_a_schedule_or_an_option_changes_the_hash(tmp_path, options, old, new):
    changed = planned(tmp_path / "changed", *options, old=old, new=new)
    assert changed["input_hash"] != planned(tmp_path / "usual")["input_hash"]


def test_an_event_that_was_sent_changes_the_hash():
    planner = taxidsl.Planner(taxidsl.loads(FILES["layout.tx"]))
    before = planner.plan().input_hash
    planner.submit({"type": "closure", "time": "9:00", "taxiway": "A", "end": "9:10"})
    planner.advance_to("9:30")
    assert planner.plan().input_hash != before
