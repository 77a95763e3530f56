"""A restart from a checkpoint goes on as if nothing had happened. Any doubt about one means a replay."""

import json
import math
import shutil
from collections.abc import Hashable
from contextlib import closing
from dataclasses import fields, is_dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin, get_type_hints

import numpy as np
import pytest

from taxidsl import load, verify
from taxidsl.apps.live import checkpoints
from taxidsl.apps.live.checkpoints import Checkpoints
from taxidsl.apps.live.shift import Shift
from taxidsl.outputs.formats.journal import Journal
from taxidsl.planner.snapshot import RECORDS, SHARED, ResumablePlanner, SnapshotWriter, read_snapshot
from taxidsl.planner.state import PlannerState
from taxidsl.planner.windows import Planner
from taxidsl.rules.rulebook import Rulebook
from tests.apps.live.test_command import ADD, ALONE, SLOT, live
from tests.apps.live.test_events import position
from tests.planner.test_rules import field
from tests.support import airport

DAY = field("""
arrival P: B738 from r0 to S2 at 9:00
arrival Q: B738 from r0 to S2 at 9:00:30
arrival A: B738 from r0 to S2 at 10:00
arrival B: B738 from r0 to S2 at 10:01:30
departure D: B738 from S1 to r3 ready 10:12
arrival C: B738 from r0 to S1 at 10:25
departure E: B738 from S2 to r3 ready 10:27 after B
departure F: B738 from S1 to r3 ready 11:10 after C
event 10:26: C stops for 30 s
""")
LINES = [
    {"type": "stop", "time": "9:00:53", "flight": "P", "seconds": 200},
    {"type": "stop", "time": "10:01:40", "flight": "A", "seconds": 240, "id": "first"},
    {"type": "tick", "time": "10:02:30"},
    {"type": "closure", "time": "10:03", "taxiway": "A", "start": "10:04", "end": "10:20"},
    {"type": "cancel", "time": "10:04", "flight": "Z"},
    {"type": "change", "time": "10:05", "flight": "D", "start": "10:14"},
    {"type": "tick", "time": "10:06:10"},
    {"type": "stop", "time": "10:01:40", "flight": "A", "seconds": 240, "id": "first"},
    ADD | {"time": "10:25:30", "flight": "N", "aircraft": "B738", "from": "r0", "to": "S2", "start": "10:50"},
    {"type": "cancel", "time": "10:40", "flight": "F"},
]


@pytest.fixture(autouse=True)
def after_every_step(monkeypatch):
    monkeypatch.setattr(checkpoints, "LEAST_WORK", 0.0)
    monkeypatch.setattr(checkpoints, "WORK_PER_WRITING", 0.0)


@pytest.fixture
def steps(monkeypatch):
    """The times of the windows that were planned."""
    times, step = [], Planner.step

    def counted(planner):
        times.append(planner.next_time)
        return step(planner)

    monkeypatch.setattr(Planner, "step", counted)
    return times


def opened(scenario, journal, start=-math.inf):
    sent = []
    shift = Shift(scenario, journal, sent.append, Checkpoints(journal, scenario, "key"))
    shift.open(start)
    return shift, sent


def feed(shift, sent, line):
    """What it answers, without the line's number."""
    sent.clear()
    shift.receive(json.dumps(line).encode(), None)
    return [{key: value for key, value in answer.items() if key != "line"} for answer in sent]


def without_seconds(plan):
    return replace(plan, windows=tuple(replace(window, seconds=0.0) for window in plan.windows))


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    @cache
    def run(rules):
        """After each line, a copy of the files, the planner's state and its answers. Then the plan."""
        scenario, folder, moments = airport(DAY).ruled_by(rules), tmp_path_factory.mktemp(rules), []
        with closing(Journal(folder / "day", scenario)) as journal:
            shift, sent = opened(scenario, journal)
            for number, line in enumerate(LINES):
                answers = feed(shift, sent, line)
                copy = shutil.copytree(folder, f"{folder}-{number}")
                moments.append((copy, shift.planner.exact.saved(), answers))
            return scenario, moments, shift.finish()

    return run


@pytest.mark.parametrize("rules", ["paper", "operational"])
@pytest.mark.parametrize("cut", [1, 2, 4, 9])
def test_a_restart_goes_on_as_the_uninterrupted_run_did(uninterrupted, rules, cut, steps, tmp_path):
    scenario, moments, whole = uninterrupted(rules)
    folder, state, _ = moments[cut - 1]
    steps.clear()
    with closing(Journal(shutil.copytree(folder, tmp_path / "copy") / "day", scenario)) as journal:
        shift, sent = opened(scenario, journal)
        assert steps == []
        assert_same(shift.planner.exact.saved(), state, {})
        answered = (answer for *_, answers in moments[:cut] for answer in answers)
        last_sent = {line["flight"]: line["visits"] for line in answered if line["type"] == "clearance"}
        assert [line["visits"] for line in sent[1:]] == [last_sent[line["flight"]] for line in sent[1:]] != []
        assert [feed(shift, sent, line) for line in LINES[cut:]] == [answers for *_, answers in moments[cut:]]
        plan = shift.finish()
    assert without_seconds(plan) == without_seconds(whole)
    assert [flight.id for flight in plan.flights] == list("PQABDCEN")
    assert verify(scenario, plan).unexcused == ()


def test_a_restart_after_drift_replays_the_reports_and_ends_the_same(tmp_path):
    scenario, plans = airport(DAY), []
    for lines in ([position("P", "9:00:40", "r0", 0.4), position("A", "10:00:50", "r0", 0.6), LINES[1]], []):
        with closing(Journal(tmp_path / "day", scenario)) as journal:
            shift, sent = opened(scenario, journal)
            for line in lines:
                feed(shift, sent, line)
            plans.append(without_seconds(shift.finish()))
    assert plans[0] == plans[1]
    assert (plans[0].flown.source, verify(scenario, plans[0]).ok) == ("live", True)


def assert_same(new, old, twins):
    """Equal all the way down, and one object wherever the other has one."""
    if type(old) in SHARED and twins.setdefault(id(old), new) is not new:
        pytest.fail(f"one {type(old).__name__} has become two")
    if isinstance(old, Rulebook):
        assert new.scenario == old.scenario
        assert_same(new.scenario.flights, old.scenario.flights, twins)
    elif is_dataclass(old):
        assert type(new) is type(old)
        for entry in fields(old):
            assert_same(getattr(new, entry.name), getattr(old, entry.name), twins)
    elif isinstance(old, dict):
        assert_same(list(new.items()), list(old.items()), twins)
    elif isinstance(old, list | tuple):
        assert type(new) is type(old)
        for pair in zip(new, old, strict=True):
            assert_same(*pair, twins)
    elif isinstance(old, np.ndarray):
        np.testing.assert_array_equal(new, old, strict=True)
    else:
        assert new == old


def test_that_day_fills_every_field_of_the_state(uninterrupted):
    states = [state for rules in ("paper", "operational") for _, state, _ in uninterrupted(rules)[1]]
    empty = {entry.name for entry in fields(PlannerState) if not any(state[entry.name] for state in states)}
    of_tugs = {
        "tugs",
        "jobs",
        "planned_jobs",
        "missed_tugs",
    }  # tests/planner/test_tugs.py resumes with these
    assert empty <= {"stranded", "causes", "waived", *of_tugs}  # the next test has waived rows
    assert any(state["waiting"].keys() & state["trajectories"].keys() for state in states)


def test_rows_that_were_given_up_survive_a_snapshot():
    scenario = airport(DAY)
    planner = ResumablePlanner(scenario)
    planner.advance_to(32_440)
    pair = planner.intended("P"), planner.intended("Q")
    encounter = planner.traffic.encounter(*pair)
    planner.traffic.waive(*pair, encounter, encounter.gap > 1)
    saved = planner.saved()
    assert saved["waived"]
    assert_same(read_snapshot(SnapshotWriter().text_of(saved), scenario), saved, {})


def kinds_in(hint, seen):
    if hint in seen or get_origin(hint) in (Literal, np.ndarray) or "NDArray" in str(get_origin(hint)):
        return
    seen.append(hint)
    if get_args(hint):
        parts = get_args(hint)
    else:
        yield hint
        parts = get_type_hints(hint).values() if hint in RECORDS else ()
    for part in parts:
        yield from kinds_in(part, seen)


@pytest.mark.parametrize("name", [entry.name for entry in fields(PlannerState)])
def test_a_snapshot_can_hold_all_that_a_field_may(name):
    kinds = set(kinds_in(get_type_hints(PlannerState)[name], []))
    assert kinds - {str, float, int, bool, type(None), ..., Any, Hashable, Rulebook} <= RECORDS
    assert {kind for kind in kinds & RECORDS if kind.__eq__ is object.__eq__} <= SHARED


@pytest.mark.parametrize("value", [["Popen", "true"], ["shared", 9], ["array", "O", [1], "AAAAAAAAAAA="], []])
def test_a_snapshot_makes_nothing_but_the_planners_records(value):
    scenario = load(ALONE)
    document = json.loads(SnapshotWriter().text_of(ResumablePlanner(scenario).saved()))
    document["state"]["prices"] = value
    with pytest.raises(ValueError):
        read_snapshot(json.dumps(document), scenario)


@pytest.fixture
def morning(tmp_path):
    """A folder with an airport, and the journal and checkpoint of a run on it."""
    later = "arrival L: 73H from R to S1 at 14:00"
    (tmp_path / "field.tx").write_text(f'include "{Path(ALONE).as_posix()}"\n{later}\n')
    assert again(tmp_path, ADD, SLOT)[0].exit_code == 0
    return tmp_path


def again(folder, *lines, options=()):
    options = ("--clock", "simulated", "--journal", folder / "day", *options)
    return live(*lines, options=options, file=str(folder / "field.tx"))


def rewrite(name, change):
    return lambda folder, _: (folder / name).write_text(change((folder / name).read_text()))


DOUBTS = {
    "missing": lambda folder, _: (folder / "day.checkpoint").unlink(),
    "cut off": rewrite("day.checkpoint", lambda text: text[:-500]),
    "a digit": rewrite("day.checkpoint", lambda text: text.replace("36720", "36721")),
    "other code": lambda _, patch: patch.setattr(checkpoints, "_code_digest", lambda: "other"),
    "other airport": rewrite("field.tx", lambda text: text + "\ndisturbances { seed: 7 }\n"),
    "mended journal": rewrite("day", lambda text: text.replace("36720", "36780")),
    "shorter journal": rewrite("day", lambda text: "".join(text.splitlines(keepends=True)[:-1])),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_a_checkpoint_that_does_not_fit_only_means_a_replay(morning, doubt, steps, monkeypatch):
    DOUBTS[doubt](morning, monkeypatch)
    steps.clear()
    result, lines = again(morning)
    assert (result.exit_code, result.stderr, steps[0] <= 36_060) == (0, "", True)
    (morning / "day.checkpoint").unlink()
    assert lines == again(morning)[1]


@pytest.mark.parametrize(("options", "is_replayed"), [((), False), (("--no-holding",), True)])
def test_the_command_restarts_from_a_checkpoint_made_with_its_options(morning, options, is_replayed, steps):
    steps.clear()
    result, lines = again(morning, options=options)
    assert (result.exit_code, lines[0]) == (0, {"type": "ready", "time": 36_120, "recovered": 2})
    assert (steps[0] <= 36_120) == is_replayed


def test_a_checkpoint_never_moves_the_clock_past_the_journal(morning, steps):
    again(morning, options=("--now", "14:00"))
    steps.clear()
    assert (again(morning, options=("--now", "14:00"))[1][0]["time"], steps) == (50_400, [])
    assert again(morning)[1][0]["time"] == 36_120


def test_a_checkpoint_from_before_the_journals_end_is_followed_by_the_rest(morning, steps):
    earlier = (morning / "day.checkpoint").read_bytes()
    again(morning, SLOT | {"time": "10:03", "slot": "10:14"}, {"type": "tick", "time": "10:21"})
    expected = again(morning)[1]
    (morning / "day.checkpoint").write_bytes(earlier)
    steps.clear()
    assert (again(morning)[1], steps[0]) == (expected, 36_180)


def test_another_file_of_that_name_is_left_alone(morning):
    (morning / "day.checkpoint").write_text("my notes")
    result, lines = again(morning)
    assert (result.exit_code, lines[0]["recovered"], result.stderr.count("cannot write")) == (0, 2, 1)
    assert (morning / "day.checkpoint").read_text() == "my notes"


def test_a_window_that_its_deadline_cut_short_is_kept_at_once(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "LEAST_WORK", math.inf)
    scenario = airport(DAY)
    with closing(Journal(tmp_path / "day", scenario)) as journal:
        shift, _ = opened(scenario, journal)
        shift.planner.exact.seconds_per_window = 0.0
        shift.advance_to(36_090)
    hurried = shift.planner.plan()
    assert hurried.windows
    with closing(Journal(tmp_path / "day", scenario)) as journal:
        assert opened(scenario, journal)[0].planner.plan() == hurried  # with each window's seconds
