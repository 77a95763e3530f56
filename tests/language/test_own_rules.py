"""Reading, writing and formatting `group`, `area` and `rule`."""

import random

import pytest

from taxidsl import loads
from taxidsl.apps.study.fingerprint import fingerprint
from taxidsl.domain.aircraft import KNOT
from taxidsl.domain.own_rules import (
    BUILT_IN_GROUPS,
    EVERYONE,
    AtMost,
    Avoid,
    AvoidTurn,
    Counts,
    Group,
    Hours,
    KeepBelow,
    OneWay,
    OwnRule,
    Place,
    Priority,
    StopAt,
)
from taxidsl.language.formatter import formatted
from taxidsl.language.writer import write
from taxidsl.prepare import read_study
from tests.language.samples import codes, findings, roughly

FIELD = """\
stand S1 at (0 m, -100 m)
node a at (0 m, 0 m)
node b at (300 m, 0 m)
node c at (600 m, 0 m)
node d at (900 m, 0 m)
node pad1 at (300 m, 200 m)
node pad2 at (600 m, 200 m)
taxiway: S1 <-> a
taxiway A: a <-> b <-> c <-> d
taxiway B: pad1 <-> pad2 <-> c
taxiway C: b <-> pad1
departure KL1: B738 from S1 to d ready 6:00
"""
RULES = """\
group heavies { wake: [heavy, super] }
group medevac { flights: "KL*", kind: departure, aircraft: ["B7*", A320], stands: S1 }
area pier_D { taxiways: [B, C], nodes: a }
area north_side { corners: [(0 m, 50 m), (1 km, 50 m), (500 m, 400 m)] }
rule no_heavies: heavies avoid B from 6:00 to 22:00
rule corner: all avoid turn A -> C
rule pier: at most 2 of all in pier_D
rule slow: all keep below 8 kt in pier_D
rule deicing: departures stop at [pad1, pad2] for 8 min holdover 20 min
rule wash: tows stop at pad1 for 30 s from 22:00 to 6:00 or pay 2 min
rule first: medevac have priority 10
rule homes: NOx counts 5 x in north_side
rule night: CO of heavies counts 0.5 x in A from 0:00 to 5:00
rule flow: all use A only from b to c from 6:00 to 10:00
rule quiet: all avoid B or pay 120 s
"""


@pytest.fixture(scope="module")
def scenario():
    return loads(FIELD + RULES)


def test_each_form_means_what_it_says(scenario):
    heavies = Group("heavies", wake=("heavy", "super"))
    medevac = Group("medevac", None, ("B7*", "A320"), ("departure",), ("KL*",), ("S1",))
    on_a, on_b, pier = Place("A", ("A",)), Place("B", ("B",)), Place("pier_D", ("B", "C"), ("a",))
    north = Place("north_side", corners=((0, 50), (1000, 50), (500, 400)))
    against = (("b", "a"), ("c", "b"), ("d", "c"))
    assert scenario.areas == (north, pier)
    assert scenario.own_rules == (
        OwnRule("corner", EVERYONE, AvoidTurn("A", "C")),
        OwnRule("deicing", BUILT_IN_GROUPS["departures"], StopAt(("pad1", "pad2"), 480, 1200)),
        OwnRule("first", medevac, Priority(10)),
        OwnRule("flow", EVERYONE, OneWay("A", "b", "c", against), Hours(21600, 36000)),
        OwnRule("homes", EVERYONE, Counts("NOx", 5, north)),
        OwnRule("night", heavies, Counts("CO", 0.5, on_a), Hours(0, 18000)),
        OwnRule("no_heavies", heavies, Avoid(on_b), Hours(21600, 79200)),
        OwnRule("pier", EVERYONE, AtMost(2, pier)),
        OwnRule("quiet", EVERYONE, Avoid(on_b), price=120),
        OwnRule("slow", EVERYONE, KeepBelow(8 * KNOT, pier)),
        OwnRule("wash", BUILT_IN_GROUPS["tows"], StopAt(("pad1",), 30), Hours(79200, 21600), 120),
    )
    assert scenario.place("rule", "corner").text == "rule corner: all avoid turn A -> C"


def test_order_and_includes_do_not_matter(scenario, tmp_path):
    lines = RULES.splitlines(keepends=True)
    random.Random(3).shuffle(lines)
    (tmp_path / "more.tx").write_text("".join(lines[:7]))
    again = loads("".join(lines[7:]) + FIELD + 'include "more.tx"', tmp_path / "airport.tx")
    assert fingerprint(again) == fingerprint(scenario)


def test_the_writer_and_the_formatter_keep_them(scenario):
    assert roughly(loads(write(scenario))) == roughly(scenario)
    assert formatted(write(scenario)) == write(scenario)
    untidy = (
        RULES.replace(" x in", "× in").replace(" kt", "kt").replace(" -> ", "->").replace(" most", "  most")
    )
    assert formatted(untidy.replace(": ", " :  ")) == RULES


@pytest.mark.parametrize(
    ("old", "new"),
    [("most 2", "most 3"), ("super", "light"), ("400 m", "401 m"), ("120 s", "121 s"), ("b to c", "c to b")],
)
def test_the_fingerprint_tells_rules_apart(scenario, old, new):
    assert fingerprint(loads(FIELD + RULES.replace(old, new))) != fingerprint(scenario)


WORDS = "rule all area group turn at avoid most of in from or pay holdover stop counts only x 5"


@pytest.mark.parametrize("name", WORDS.split())
def test_a_word_of_the_rules_is_still_a_name(name):
    group = "" if name == "all" else f"group {name} {{ flights: {name} }}"
    text = f"""
        node {name} at (0 m, 0 m)
        node pad at (100 m, 0 m)
        node far at (100 m, 100 m)
        taxiway {name}: {name} <-> pad
        taxiway Z: pad <-> far
        tow {name}: B738 from {name} to far ready 6:00
        scenario {name} {{ objective {{ fuel: 2 }} }}
        {group}
        rule {name}: {name} avoid {name} from 6:00 to 7:00
        rule r1: {name} avoid turn {name} -> Z or pay 5 s
        rule r2: at most 1 of {name} in {name}
        rule r3: {name} use {name} only from {name} to pad
        rule r4: {name} stop at {name} for 1 min
        rule r5: fuel of {name} counts 2 x in {name}
        rule r6: {name} avoid {name}
    """
    scenario = loads(text)
    forms = {rule.name: rule.form for rule in scenario.own_rules if rule.group.name == name}
    assert forms[name] == forms["r6"] == Avoid(Place(name, (name,)))
    assert (forms["r1"], len(forms)) == (AvoidTurn(name, "Z"), 7)
    assert loads(write(scenario)).own_rules == loads(formatted(text)).own_rules == scenario.own_rules


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("rule r: all avoids A", "syntax", "did you mean avoid?"),
        ("rule r: nobody goes", "syntax", "`at most 2 of GROUP in PLACE`"),
        ("rule r: all avoid turn A C", "syntax", "`GROUP avoid turn A -> C`"),
        ("rule r: NOx counts 5 in A", "syntax", "a factor such as `5 x`"),
        ("rule r: all avoid A from 6 to 22", "syntax", "H:MM"),
        ("group g { flights: [KL*] }\nrule r: g avoid A", "syntax", "double quotes"),
        ("rule r: all avoid A\nrule r: all avoid B", "duplicate-name", "twice"),
        ("group all { wake: heavy }", "duplicate-name", "built in"),
        ("area A { nodes: a }", "duplicate-name", "taxiway"),
        ("group g {}\nrule r: g avoid A", "missing-key", "wake"),
        ("group g { wake: [] }", "bad-value", "nothing"),
        ("group g { wake: hevy }", "bad-value", "did you mean heavy?"),
        ("group g { kind: arrivals }", "bad-value", "did you mean arrival?"),
        ("group g { aircraft: A320neo }", "unknown-aircraft", "did you mean A20N?"),
        ("group g { stands: s1 }", "unknown-node", "did you mean S1?"),
        ("group g { flights: KL2 }", "unmatched-name", "did you mean KL1?"),
        ("area x { nodes: [] }", "missing-key", "corners"),
        ("area x { nodes: pad3 }\nrule r: all avoid x", "unknown-node", "did you mean pad"),
        ("area x { taxiways: b }", "unknown-taxiway", "did you mean B?"),
        ("area x { corners: [a, b, c] }", "wrong-type", "list of points"),
        ("area x { corners: [(0 m, 0 m), (1 m, 1 m), (2 m, 2 m)] }", "bad-area", "itself"),
        ("area x { corners: [(52 N, 4 E), (52.1 N, 4 E), (52 N, 4.1 E)] }", "missing-origin", "origin"),
        ("rule r: at most 0 of all in A", "bad-value", "between 1 and"),
        ("rule r: at most 1.5 of all in A", "bad-value", "whole"),
        ("rule r: all have priority 0", "bad-value", "between 0.001 and 1,000"),
        ("rule r: all have priority nan", "bad-value", "finite"),
        ("rule r: NOx counts inf x in A", "bad-value", "finite"),
        ("rule r: NOx counts -2 x in A", "bad-value", "cannot be -2"),
        ("rule r: nox counts 2 x in A", "bad-value", "did you mean NOx?"),
        ("rule r: CO2 counts 2 x in A", "bad-value", "follows from the fuel"),
        ("rule r: all keep below 8 in A", "missing-unit", "kt"),
        ("rule r: all keep below 8 m in A", "wrong-dimension", "is a speed"),
        ("rule r: all stop at pad1 for 8 m", "wrong-dimension", "is a duration"),
        ("rule r: all stop at pad1 for 8 holdover 5 min", "missing-unit", "the stop"),
        ("rule r: all stop at [] for 8 min", "bad-rule", "at least one"),
        ("rule r: all avoid A or pay 120", "missing-unit", "the price"),
        ("rule r: all avoid A or pay 1 s or pay 2 s", "repeated-key", "twice"),
        ("rule r: all avoid A holdover 5 min", "bad-rule", "stop at"),
        ("rule r: all keep below 8 kt in A or pay 5 s", "bad-rule", "timetable"),
        ("rule r: all have priority 2 or pay 5 s", "bad-rule", "no breach"),
        ("rule r: all avoid turn A <-> C", "bad-rule", "one way"),
        ("rule r: all avoid turn A -> A", "bad-rule", "another"),
        ("rule r: all use A only from a to a", "bad-rule", "different"),
        ("rule r: all avoid A from 6:00 to 6:00", "bad-time", "same time"),
        ("rule r: all avoid A from 46:00 to 6:00", "bad-time", "later day"),
        ("rule r: all avoid A from 6:00 to 40:00", "bad-time", "more than a day"),
    ],
)
def test_a_mistake_is_reported_once_on_its_line(text, code, words):
    (found,) = findings(FIELD + text)
    assert (found.code, found.span.text in text.splitlines()) == (code, True)
    assert words in f"{found.message} {found.hint}"


def test_a_broken_turn_hides_no_other_mistake():
    text = FIELD + "rule r: all avoid A -> C\nrule s: all avoid D"
    assert codes(text) == ["syntax", "unknown-place"]


def test_corners_in_degrees_may_close_the_outline():
    nodes = "node a at (52 N, 4 E)\n"
    corners = "[\n  (52 N, 4 E),\n  (52.001 N, 4 E)\n  (4.001 E, 52 N), (52 N, 4 E),\n]"
    (area,) = loads(f"{nodes}area x {{ corners: {corners} }}").areas
    assert [(round(x), round(y)) for x, y in area.corners] == [(0, 0), (0, 111), (69, 0)]
    assert codes(nodes + "area x { corners: [(0 m, 0 m), (9 m, 0 m), (0 m, 9 m)] }") == ["missing-origin"]


SQUARE = "".join(
    f"node {name} at ({x} m, {y} m)\n"
    for name, x, y in zip("abcdef", (0, 99, 99, 0, 200, -99), (0, 0, 99, 99, 0, 0), strict=True)
)


@pytest.mark.parametrize(
    ("chains", "ends", "expected"),
    [
        (["a b c d a"], "a to b", "ad ba cb dc"),
        (["a b c d a"], "b to a", "ab bc cd da"),
        (["f a b e", "b c"], "a to b", "af ba"),
        (["f a b e", "b c d"], "a to c", "af ba cb dc"),
        (["a b c d a"], "a to c", "two equally long ways"),
        (["f a b e", "a d c b"], "f to e", "two ways between"),
        (["a b", "c d"], "a to d", "do not join"),
    ],
)
def test_the_direction_of_a_taxiway_that_branches_or_loops(chains, ends, expected):
    text = SQUARE + "".join(f"taxiway A: {chain.replace(' ', ' <-> ')}\n" for chain in chains)
    text += f"rule r: all use A only from {ends}"
    if found := findings(text):
        assert expected in found[0].message
    else:
        assert sorted(map("".join, loads(text).own_rules[0].form.against)) == expected.split()


def test_a_scenario_adds_restates_sweeps_and_removes_rules():
    text = (
        FIELD
        + """
        area x { nodes: pad1 }
        rule r: all avoid x
        scenario none { remove rule r
          remove area x }
        scenario cap { rule r: at most sweep [1, 2] of all in x }
        scenario homes { rule s: NOx counts sweep [2 x, 5 x] in A }
    """
    )
    study, found = read_study("airport.tx", text=text)
    forms = [[rule.form for rule in scenario.own_rules] for scenario in study.values()]
    x, on_a = Place("x", nodes=("pad1",)), Place("A", ("A",))
    assert found == []
    assert forms[:4] == [[Avoid(x)], [], [AtMost(1, x)], [AtMost(2, x)]]
    assert forms[5] == [Avoid(x), Counts("NOx", 5, on_a)]
    assert codes(text + "scenario gone { remove area x }") == ["still-used"]
    assert "the form is" in findings(FIELD + "scenario s { rule r: all keep under 8 kt in A }")[0].hint
