import json
import shlex
import subprocess
import sys

import pytest
import yaml

from taxidsl.domain.diagnostic import Diagnostic, Span
from taxidsl.prepare.checks import Finding
from taxidsl.prepare.checks.formats import as_github, as_json
from tests.support import CASES, ROOT, reference

STRAY = 'include "field.tx"\nnode d at (900 m, 0 m)\n'


def test_a_sound_file_passes_even_strictly(check):
    result = check("field.tx", "--strict")
    assert (result.exit_code, result.stdout, result.stderr) == (0, "field.tx: ok\n", "")


def test_strict_fails_on_a_warning(folder, check):
    (folder / "a.tx").write_text(STRAY)
    assert check("a.tx").exit_code == 0
    assert check("a.tx", "--strict").exit_code == 1


@pytest.mark.parametrize("arguments", [[], ["field.tx", "--format", "xml"]])
def test_a_wrong_call_exits_with_2(check, arguments):
    assert check(*arguments).exit_code == 2


def test_every_file_is_checked_and_a_shared_mistake_is_told_once(folder, check):
    (folder / "a.tx").write_text(STRAY)
    (folder / "b.tx").write_text('include "a.tx"\n')
    result = check("absent.tx", "a.tx", "b.tx", "field.tx")
    assert result.exit_code == 1
    assert result.stdout == "absent.tx: 1 error\na.tx: 1 warning\nb.tx: 1 warning\nfield.tx: ok\n"
    assert result.stderr.count("unused-node") == 1


def test_a_mistake_in_one_flight_does_not_hide_the_findings_on_others(folder, check):
    flights = (
        "arrival A1: B738 from east to S9 at 6:00\ndeparture D1: B738 from S1 to east ready 6:00 slot 6:01\n"
    )
    (folder / "a.tx").write_text(STRAY + flights)
    found = json.loads(check("a.tx", "--format", "json").stdout)["findings"]
    assert {finding["code"] for finding in found} == {"unknown-node", "unreachable-slot", "unused-node"}


def test_json(folder, check):
    (folder / "a.tx").write_text(STRAY)
    result = check("a.tx", "--format", "json")
    place = {"file": "a.tx", "line": 2, "column": 6, "length": 1}
    text = {"message": "node d is on no taxiway", "hint": "join it to a taxiway, or remove it"}
    finding = place | text | {"level": "warning", "code": "unused-node", "related": [], "position": [900, 0]}
    assert json.loads(result.stdout) == {"format": 1, "errors": 0, "warnings": 1, "findings": [finding]}
    assert result.stderr == ""


def test_a_missing_file_is_a_finding_in_every_format(check):
    assert json.loads(check("absent.tx", "--format", "json").stdout)["errors"] == 1
    assert check("absent.tx", "--format", "github").stdout.startswith("::error file=absent.tx,line=1,col=1,")


def test_github_escapes_properties_and_messages_differently():
    odd = Diagnostic("syntax", "7 %,\r\n::stop-commands::x\x1b", Span("C:\\a,b%\n.tx", 3, 5, 2), "a hint")
    assert as_github([odd]) == (
        "::error file=C%3A\\a%2Cb%25%0A.tx,line=3,col=5,endColumn=6,title=syntax"
        "::7 %25,%0D%0A::stop-commands::x<U+001B>%0Aa hint\n"
    )
    assert json.loads(as_json([Finding(odd)]))["findings"][0]["message"] == odd.message


def test_github_puts_errors_first_and_lets_the_codes_take_turns():
    found = [Diagnostic(code, code, Span("a.tx"), level="warning") for code in "aaab"]
    lines = as_github([*found, Diagnostic("c", "c", Span("a.tx"))]).splitlines()
    assert "".join(line[-1] for line in lines) == "cabaa"


def test_flights_replaces_the_files_own(folder, check):
    (folder / "a.tx").write_text('include "field.tx"\narrival A1: B738 from east to S9 at 6:00\n')
    (folder / "day.csv").write_text("id,kind,aircraft,from,to,time,slot\nD1,D,73H,S1,east,6:00,6:01\n")
    result = check("a.tx", "--flights", "day.csv")
    assert result.exit_code == 0
    assert "day.csv:2:1: warning[unreachable-slot]" in result.stderr


def test_check_imports_no_solver_stack(folder):
    (folder / "day.csv").write_text("id,kind,aircraft,from,to,time\nD1,D,73H,S1,east,6:00\n")
    (folder / "a.tx").write_text('include "field.tx"\nflights from "day.csv"\n')
    command = [sys.executable, "-X", "importtime", "-m", "taxidsl", "check", "a.tx", CASES / "missed_slot.tx"]
    command.append(ROOT / "airports" / "winter-morning.tx")
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in result.stderr.splitlines()}
    assert "lark" in imported and " taxidsl.network\n" in result.stderr
    assert imported.isdisjoint({"linopy", "highspy", "xarray", "pandas"})


def test_the_pre_commit_hook_runs_check(check):
    hook = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())[0]
    program, command, *arguments = shlex.split(hook["entry"])
    assert (hook["id"], program, command) == ("taxidsl-check", "taxidsl", "check")
    assert check(*arguments, "field.tx").exit_code == 0


def test_the_benchmark_has_no_errors_and_its_warnings_are_grouped(check):
    result = check(str(reference("schiphol/schiphol.tx")))
    assert result.exit_code == 0
    assert 0 < result.stderr.count("warning[") < 20


def test_a_note_is_shown_in_every_format_and_fails_nothing(folder, check):
    arrivals = "arrival A1: B738 from east to S1 at 6:00\narrival A2: B738 from east to S1 at 6:05"
    (folder / "day.tx").write_text(f'include "field.tx"\nstands {{ occupancy: on }}\n{arrivals}')
    text, as_json, github = (check("day.tx", "--strict", "--format", f) for f in ("text", "json", "github"))
    assert (text.exit_code, as_json.exit_code, github.exit_code) == (0, 0, 0)
    assert text.stdout == "day.tx: ok, 1 note\n"
    found = json.loads(as_json.stdout)
    assert (found["warnings"], [finding["level"] for finding in found["findings"]]) == (0, ["note"])
    assert github.stdout.startswith("::notice file=day.tx,line=4,")
