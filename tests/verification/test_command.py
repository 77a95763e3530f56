"""`taxidsl verify`."""

import pytest

from tests.support import CASES, ROOT
from tests.verification.plans import IN, OUT, TEN, field, fly, invoke, plan_of, saved

D1 = "departure D1: B738 from S1 to R ready 10:00 slot 10:05\n"
A1 = "arrival A1: E190 from X to S2 at 12:00\n"


@pytest.mark.parametrize(
    ("how", "status", "words"),
    [
        ({}, 0, "OK: 1 flight"),
        ({"end": TEN + 400}, 0, "late: D1 is 100.00 s after its slot"),
        ({"slower": {"b": -1.0}}, 1, "breach[too-fast]: 10:03:39 D1 at c -> b"),
    ],
)
def test_exit_status(tmp_path, how, status, words):
    result = invoke("verify", *saved(tmp_path, D1, plan_of(fly(field(D1), "D1", OUT, **how))))
    assert (result.exit_code, result.stderr) == (status, "")
    assert words in result.stdout


def test_a_period_for_a_plan_that_records_none(tmp_path):
    files = saved(tmp_path, D1 + A1, plan_of(fly(field(D1), "D1", OUT)))
    assert "A1 at X: this arrival is missing" in invoke("verify", *files).stdout
    assert (
        "OK: 1 flight from 09:00:00 to 11:00:00"
        in invoke("verify", *files, "--from", "9:00", "--to", "11:00").stdout
    )
    assert invoke("verify", *files, "--from", "11:00", "--to", "9:00").exit_code == 2


def test_the_flights_with_which_a_plan_was_made_are_found(tmp_path):
    files = saved(tmp_path, D1, plan_of(fly(field(A1), "A1", IN), flights_file="other.tx"))
    without = invoke("verify", *files)
    assert without.exit_code == 1
    assert "made with --flights other.tx" in without.stderr
    (tmp_path / "other.tx").write_text(A1)
    found = invoke("verify", *files)
    assert found.exit_code == 0
    assert "taking the flights from" in found.stderr


def test_the_recorded_flights_are_found_though_the_airport_uses_their_names(tmp_path):
    plan = plan_of(fly(field(A1), "A1", IN), flights_file="other.tx")
    files = saved(tmp_path, A1.replace("E190", "B738"), plan)
    (tmp_path / "other.tx").write_text(A1)
    assert invoke("verify", *files).exit_code == 0


def test_a_plan_saved_as_utf16(tmp_path):
    airport, plan = saved(tmp_path, D1, plan_of(fly(field(D1), "D1", OUT)))
    plan.write_text(plan.read_text(), encoding="utf-16")
    assert invoke("verify", airport, plan).exit_code == 0


def test_an_unreadable_plan_gets_a_located_error(tmp_path):
    airport, plan = saved(tmp_path, D1, plan_of())
    plan.write_text('{"format": 1,\n"flights": 3}')
    result = invoke("verify", airport, plan)
    assert result.exit_code == 1
    assert result.stderr.startswith(f"{plan}:2:12: error[bad-plan]: flights: expected a list")


def test_the_plan_in_the_manual_verifies(tmp_path):
    manual = (ROOT / "docs" / "plan-file.md").read_text(encoding="utf-8")
    (tmp_path / "plan.json").write_text(manual.split("```json")[1].split("```")[0])
    assert invoke("verify", CASES / "alone.tx", tmp_path / "plan.json").exit_code == 0
