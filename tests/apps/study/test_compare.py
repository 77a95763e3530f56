"""The command, with the workers' part done in this process. Dask itself is in test_cluster.py."""

import csv
import json
from dataclasses import make_dataclass
from html.parser import HTMLParser
from pathlib import Path

import pytest
from typer.testing import CliRunner

from taxidsl import loads
from taxidsl.apps.cli import app
from taxidsl.apps.study.fingerprint import fingerprint
from taxidsl.apps.study.job import Job, perform
from taxidsl.prepare import load


def call(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def compare(airport, *arguments):
    return call("compare", airport, "--to", "8:03", "--csv", "table.csv", *arguments)


def table():
    with Path("table.csv").open(newline="", encoding="utf-8") as sheet:
        return {row["scenario"]: row for row in csv.DictReader(sheet)}


def elements(html):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


def add(airport, text):
    airport.write_text(airport.read_text(encoding="utf-8") + text + "\n", encoding="utf-8")


def test_the_table_and_the_page_show_changes_against_the_baseline(airport, workers):
    result = compare(airport, "-o", "page.html")
    assert result.exit_code == 0
    rows = table()
    assert list(rows) == ["baseline", "slow", "no holding"]
    change = f"{100 * (float(rows['slow']['fuel_kg']) / float(rows['baseline']['fuel_kg']) - 1):+.2f}"
    assert abs(float(change)) > 1
    assert ["slow", change, "%"] in [line.split()[:3] for line in result.stdout.splitlines()]
    html = Path("page.html").read_text(encoding="utf-8")
    assert f"<span>{change} %</span>" in html
    assert not [attributes for _, attributes in elements(html) if {"src", "href"} & set(attributes)]


def test_names_stay_text(airport, workers):
    add(airport, 'scenario "=1+1" { }\nscenario "<script>alert(1)</script>" { }\nscenario "../up" { }')
    assert compare(airport, "-o", "page.html").exit_code == 0
    assert "'=1+1" in table()
    page = Path("page.html").read_text(encoding="utf-8")
    assert [tag for tag, _ in elements(page)].count("script") == 2  # the page's own data and code
    assert "<script>alert" not in page
    assert {path.name for path in Path().iterdir()} == {"field.tx", "field.study", "page.html", "table.csv"}
    assert len(workers.asked) == 3  # the three new ones are the baseline over again


def test_a_kept_plan_can_be_verified_and_drawn(airport, workers):
    compare(airport)
    plan = Path(table()["slow"]["plan"])
    assert call("verify", plan.with_name("scenario.tx"), plan).exit_code == 0
    assert call("verify", airport, plan).exit_code == 1
    assert call("report", plan.with_name("scenario.tx"), plan, "-o", "report.html").exit_code == 0


def test_only_what_changed_is_planned_again(airport, workers):
    first = compare(airport).stdout
    add(airport, "# a comment")
    assert (compare(airport).stdout, len(workers.asked)) == (first, 3)
    airport.write_text(airport.read_text(encoding="utf-8").replace("14 kt", "15 kt"), encoding="utf-8")
    assert compare(airport).stdout != first
    assert len(workers.asked) == 4


def test_the_key_follows_all_that_a_plan_is_made_from(airport):
    text = airport.read_text(encoding="utf-8")
    edits = [("(830 m", "(831 m"), ("79 t", "78 t"), ("slot 08:09", "slot 08:10"), ("HC: 1 }", "HC: 2 }")]
    jobs = [Job(loads(text.replace(*edit))) for edit in edits]
    jobs += [Job(load(airport)), Job(load(airport), (None, 9.0)), Job(load(airport), version="0")]
    assert len({job.key for job in jobs}) == len(jobs)
    assert Job(loads("\n\n" + text, "elsewhere.tx")).key == Job(load(airport)).key


def test_a_field_that_came_later_counts_only_where_it_is_set():
    before = make_dataclass("Stands", [("pushback", float)])
    after = make_dataclass("Stands", [("pushback", float), ("later", bool, False)])
    assert fingerprint(before(9)) == fingerprint(after(9)) != fingerprint(after(9, later=True))


def test_a_worker_of_another_version_refuses(airport):
    with pytest.raises(RuntimeError, match="the study needs 0"):
        perform(Job(load(airport), version="0"))


def test_an_interrupted_study_resumes(airport, workers):
    def interrupt(job, text):
        if len(workers.asked) == 2:
            raise KeyboardInterrupt
        return text

    workers.spoil = interrupt
    assert compare(airport).exit_code == 130
    assert compare(airport).exit_code == 0
    assert [workers.asked.count(key) for key in dict.fromkeys(workers.asked)] == [1, 2, 1]


@pytest.mark.parametrize("damage", [b"", b'{"format": 1', b"\xff\xfe"])
def test_a_damaged_run_is_planned_again(airport, workers, damage):
    first = compare(airport).stdout
    Path(table()["slow"]["plan"]).write_bytes(damage)
    assert (compare(airport).stdout, len(workers.asked)) == (first, 4)


def test_a_plan_that_breaks_a_rule_is_a_failure_and_is_not_reused(airport, workers):
    workers.spoil = lambda job, text: workers.plans[workers.asked[0]]
    result = compare(airport)
    assert result.exit_code == 1
    assert "slow failed: its plan breaks a rule" in result.stderr
    assert [bool(row["fuel_kg"]) for row in table().values()] == [True, False, True]
    workers.spoil = lambda job, text: text
    assert (compare(airport).exit_code, len(workers.asked)) == (0, 4)


def with_status(text, status):
    return json.dumps(json.loads(text) | {"windows": [{"start": 0.0, "seconds": 0.0, "status": status}] * 2})


@pytest.mark.parametrize("status", ["fallback", "cut short"])
def test_a_run_that_fell_back_is_shown_and_is_not_reused(airport, workers, status):
    workers.spoil = lambda job, text: with_status(text, status) if len(workers.asked) == 2 else text
    result = compare(airport, "-o", "page.html")
    assert result.exit_code == 0
    assert [line.split()[0] for line in result.stdout.splitlines() if line.endswith("2 windows")] == ["slow"]
    assert [row["fell_back"] for row in table().values()] == ["0", "2", "0"]
    html = Path("page.html").read_text(encoding="utf-8")
    assert "<td><span>2 windows</span></td>" in html
    assert "slow fell back in 2 windows" in html

    result = compare(airport)
    assert "slow: the kept run fell back, so it is planned again" in result.stderr
    assert (len(workers.asked), "Fell back" in result.stdout) == (4, False)


def test_the_others_are_shown_when_the_baseline_fails(airport, workers):
    workers.spoil = lambda job, text: MemoryError("full") if job.key == workers.asked[0] else text
    result = compare(airport, "-o", "page.html")
    assert result.exit_code == 1
    assert f"{float(table()['slow']['fuel_kg']):.1f} kg" in result.stdout
    assert "baseline failed: MemoryError: full" in Path("page.html").read_text(encoding="utf-8")


def test_a_late_flight_exits_with_3(airport, workers):
    add(airport, 'scenario "crawl" { aircraft B738 { max_speed: 4 kt } }')
    assert compare(airport).exit_code == 3
    assert [row["late"] for row in table().values()] == ["0", "0", "0", "1"]


def test_a_study_file_and_other_flights(airport, workers):
    Path("more.tx").write_text('scenario "light" { aircraft B738 { takeoff_mass: 60 t } }')
    Path("two.tx").write_text("".join(f"departure D{i}: B738 from G{i} to 09 ready 7:{i}0\n" for i in (1, 2)))
    assert compare(airport, "more.tx", "--flights", "two.tx").exit_code == 0
    assert table()["light"]["flights"] == "2"


def test_mistakes_in_a_study_file_are_located(airport, workers):
    Path("more.tx").write_text('\nscenario "x" { objective { fuell: 1 } }')
    assert "more.tx:2:28: error" in compare(airport, "more.tx").stderr
    assert compare(airport, "absent.tx").stderr.startswith("absent.tx")
    assert not workers.asked


@pytest.mark.parametrize("index", [{"format": 2, "runs": {}}, {"mine": True}, [1]])
def test_a_folder_of_another_kind_is_left_alone(airport, workers, index):
    Path("study.json").write_text(json.dumps(index))
    result = compare(airport, "--keep", ".")
    assert (result.exit_code, json.loads(Path("study.json").read_text())) == (1, index)
    assert "error[bad-study]" in result.stderr


def test_a_file_without_scenarios_says_how_to_add_one(airport):
    airport.write_text(airport.read_text(encoding="utf-8").replace("\nscenario", "\n#"), encoding="utf-8")
    assert "error[no-scenario]" in compare(airport).stderr


def test_a_file_without_scenarios_can_be_flown_for_its_intervals(airport):
    airport.write_text(airport.read_text(encoding="utf-8").replace("\nscenario", "\n#"), encoding="utf-8")
    result = compare(airport, "--runs", 2, "-o", "page.html", "--csv", "table.csv")
    assert result.exit_code in (0, 3)
    assert "±" in result.stdout
    assert "fuel_kg_low" in Path("table.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "arguments", [("--from", "9:00"), ("-o", "field.tx"), ("-o", "table.csv"), ("--workers", 0)]
)
def test_a_wrong_call_exits_with_2(airport, arguments):
    assert compare(airport, *arguments).exit_code == 2


def test_the_airport_is_no_study_file_for_itself(airport):
    result = compare(airport, airport.name)
    assert result.exit_code == 2
    assert "name its file once" in result.stderr
