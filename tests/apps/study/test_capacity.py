"""`compare --delay-limit`, and the bottleneck that it names."""

from dataclasses import replace
from pathlib import Path

import pytest

from taxidsl import plan
from taxidsl.domain.scenario import Swept
from taxidsl.outputs.comparison.capacity import busiest_hour, capacities
from taxidsl.outputs.comparison.run import Run
from taxidsl.outputs.comparison.study import Comparison
from taxidsl.outputs.explanations.bottlenecks import bottlenecks
from tests.apps.study.test_compare import call, table
from tests.simulation.test_practice import FIELD, THREE
from tests.support import airport as scenario_of
from tests.verification.plans import field

WHOLE = (None, None)


def arrivals(count):
    return field("".join(f"arrival F{i}: B738 from s to n at 10:{i:02}\n" for i in range(count)))


def said(limit, margin=None):
    """Of runs with 10, 20 and 30 movements, and a mean delay of 1, 3 and 7 minutes."""
    scenarios, runs, records = {}, {}, []
    for name, count, delay in (("baseline", 10, 60), ("twice", 20, 180), ("thrice", 30, 420)):
        swept = Swept("more", "traffic.growth", name) if count > 10 else None
        scenarios[name], runs[name] = (
            replace(arrivals(count), swept=swept),
            Run(flights=count, delay=count * delay),
        )
        ends = (
            {"delay_s_low": count * (delay - margin), "delay_s_high": count * (delay + margin)}
            if margin
            else {}
        )
        records.append({"scenario": name, **ends})
    [capacity] = capacities(Comparison("", scenarios, runs, records), limit, WHOLE)
    return " ".join(capacity.sentences)


def test_the_limit_is_read_between_two_runs_and_never_beyond_them():
    assert (
        said(228)
        == "The mean delay passes 3 min 48 s at 22 movements an hour (between the runs with 20 and 30)."
    )
    assert said(228, margin=24).endswith("at 22 movements an hour (95 % interval: 21 to 23).")
    assert said(396, margin=48).endswith("at 29 movements an hour (95 % interval: 27 to over 30).")
    assert "stays within 10 min up to 30 movements" in said(600)
    assert "could be chance: at 30" in said(440, margin=48)
    assert "over 30 s already at 10 movements" in said(30)


def test_a_short_period_is_scaled_to_an_hour():
    assert busiest_hour(arrivals(30), (36_000, 36_900)) == 60


@pytest.mark.parametrize(
    ("text", "place"),
    [
        (THREE, "runway 09/27"),
        (THREE + "planning { search: practice }", "runway 09/27"),  # its queue stands on the taxiway
        (THREE + "rule one: at most 1 of all in A", "taxiway A"),
        ("departure D: B738 from S1 to 27 ready 10:10\ntow T: B738 from FAR to S1 ready 9:59", "the stands"),
    ],
)
def test_the_bottleneck_is_named(text, place):
    scenario = scenario_of(FIELD + text)
    [(found, share), *_] = bottlenecks(scenario, plan(scenario))
    assert (found, share > 0.5) == (place, True)


def test_the_command_prints_the_limit_and_puts_it_on_the_page(tmp_path, monkeypatch, workers):
    monkeypatch.chdir(tmp_path)
    Path("field.tx").write_text(FIELD + THREE + "scenario less { traffic { growth: sweep [-67 %] } }")
    result = call("compare", "field.tx", "--delay-limit", "10s", "--csv", "table.csv", "-o", "page.html")
    most = 1 + 2 * 10 / (float(table()["baseline"]["delay_s"]) / 3)
    for text in (result.stdout, Path("page.html").read_text(encoding="utf-8")):
        assert f"passes 10 s at {most:.0f} movements an hour (between the runs with 1 and 3)" in text
        assert "The bottleneck is runway 09/27" in text


@pytest.mark.parametrize("options", ["4", "0min", "4m", "nan s", "4min", "4min --day field.tx"])
def test_a_wrong_limit_or_one_without_growth_plans_nothing(options, airport, workers):
    assert call("compare", airport, "--delay-limit", *options.split()).exit_code == 2
    assert workers.asked == []
