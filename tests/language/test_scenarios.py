"""What a scenario makes of its file."""

import pytest

from taxidsl import InputError, loads
from taxidsl.language.formatter import formatted
from taxidsl.prepare import load, read_study
from taxidsl.prepare.checks import study_findings
from tests.language.samples import codes, findings

BASE = """\
stand S1 at (0 m, 300 m) { max_wingspan: 40 m }
stand S2 at (100 m, 300 m)
node a1 at (0 m, 200 m)
node a2 at (2000 m, 200 m)
node x at (2000 m, 100 m)
node r1 at (0 m, 0 m)
node r2 at (2000 m, 0 m)
taxiway: S1 <-> a1 <-> S2
taxiway A: r1 <-> a1 <-> a2
taxiway X: r2 -> x -> a2
runway 09/27 { from: (0 m, 0 m), to: (2500 m, 0 m), nodes: [r1, r2], end 09 { entries: r1, exits: [r2] } }
arrival KL1: B738 from 09 to S1 at 5:00
departure KL2: B738 from S1 to 09 ready 6:00 after KL1
departure BA1: B738 from S2 to 09 ready 7:00
"""
SHEET = "id,kind,aircraft,stand,runway,time\n{0}1,departure,B738,S1,09,9:00\n{0}2,departure,B738,S2,09,9:30\n"


def changed(statements, base=BASE, path="field.tx"):
    return loads(f"{base}scenario s {{\n{statements}\n}}", path, scenario="s")


def segments(scenario):
    return {(s.start, s.end, s.taxiway, s.two_way) for s in scenario.airport.segments}


def test_a_scenario_equals_the_file_written_out_in_full():
    more = """node f at (1500 m, 0 m) { exit_speed: 30 kt }
        stand S3 at (200 m, 300 m)
        taxiway F: f -> a1 <-> S3
        tow T: B738 from S2 to S3 ready 3:00
        closure F to 1:00
        event 2:00: T cancelled
        allow unused-node
        airport Other
    """
    whole = BASE.replace("nodes: [r1, r2]", "nodes: [r1, r2, f]").replace("exits: [r2]", "exits: [r2, f]")
    assert changed(more + "runway 09/27 { nodes: f, end 09 { exits: [f] } }") == loads(whole + more)


@pytest.mark.parametrize(
    ("statement", "old", "new"),
    [
        ("stand S1 at (9 m, 300 m)", "S1 at (0 m", "S1 at (9 m"),
        ("node S1 at (0 m, 300 m)", "stand S1 at (0 m, 300 m) { max_wingspan: 40 m }", None),
        ("departure KL2: A320 from S1 to 09 ready 6:30", BASE.splitlines()[-2], None),
        ("runway 09/27 { from: (0 m, 0 m), to: (3 km, 0 m) }", BASE.splitlines()[10], None),
        ("runway 09/27 { to: (3 km, 0 m) }", "2500 m", "3 km"),
    ],
)
def test_a_statement_replaces_the_one_of_its_name(statement, old, new):
    assert changed(statement) == loads(BASE.replace(old, new or statement), "field.tx")


def test_a_taxiway_replaces_the_segments_that_it_restates():
    before, after = segments(loads(BASE)), segments(changed("taxiway A: a1 -> a2 <-> r1"))
    assert before - after == {("a1", "a2", "A", True)}
    assert after - before == {("a1", "a2", "A", False), ("a2", "r1", "A", True)}


def test_a_removed_taxiway_takes_the_nodes_that_only_it_had():
    airport = changed("remove taxiway X").airport
    assert set(airport.nodes) == {"S1", "S2", "a1", "a2", "r1"}
    assert (airport.runways["09/27"].nodes, airport.runways["09/27"].end_of("09").exits) == (("r1",), ())


def test_removing_a_stand_or_a_segment_leaves_the_rest_of_the_taxiway():
    after = changed("remove stand S2\nremove flight BA1\nremove taxiway: a2 <-> a1")
    assert segments(loads(BASE)) - segments(after) == {("a1", "S2", None, True), ("a1", "a2", "A", True)}


@pytest.mark.parametrize(
    ("statements", "left"),
    [
        ('remove flight "KL*"', ["BA1"]),
        ("remove flight KL2, BA1", ["KL1"]),
        ("remove flight [KL2, BA1]", ["KL1"]),
        ('remove departure "*"', ["KL1"]),
        ('remove flight "*"\ntow T: B738 from S1 to S2 ready 9:00', ["T"]),
    ],
)
def test_removing_flights(statements, left):
    assert list(changed(statements).flights_by_id) == left


def test_rules_groups_and_areas_are_replaced_and_removed():
    own = 'group g { flights: "KL*" }\narea p { nodes: x }\nrule r: g avoid p\nrule q: all have priority 2\n'
    for old, new in zip(
        own.splitlines(),
        ["group g { kind: tow }", "area p { taxiways: X }", "rule r: all avoid A"],
        strict=False,
    ):
        assert changed(new, BASE + own) == loads(BASE + own.replace(old, new), "field.tx")
    assert changed("remove rule r, q\nremove area p\nremove group g", BASE + own) == changed("")
    assert codes(f"{BASE}{own}scenario s {{ remove area p\nremove group g }}") == ["still-used"] * 2


def test_removing_closures_and_events():
    base = (
        BASE
        + "closure A to 1:00\nclosure X to 1:00\nevent 2:00: closure A to 3:00\nevent 2:00: BA1 cancelled\n"
    )
    after = changed("remove closure A\nremove event BA1", base)
    assert ([closure.taxiway for closure in after.closures], after.events) == (["X"], ())


@pytest.mark.parametrize(
    ("more", "removal"),
    [
        ("", "stand S2"),
        ("", "flight KL1"),
        ("", "runway 09"),
        ("closure X to 1:00", "taxiway X"),
        ("rule r: all avoid X", "taxiway X"),
        ("area p { nodes: x }", "node x"),
        ("event 1:00: closure X to 2:00", "taxiway X"),
        ("event 1:00: BA1 cancelled", "flight BA1"),
        ("tow T: B738 from x to S2 ready 3:00", "taxiway X"),
    ],
)
def test_what_is_left_dangling_is_one_error_at_the_remove(more, removal):
    (found,) = findings(f"{BASE}{more}\nscenario s {{ remove {removal} }}")
    assert (found.code, found.span.line, bool(found.related)) == ("still-used", 16, True)
    assert found.message.startswith('in scenario "s", ')


def test_the_files_mistakes_are_not_repeated_nor_those_of_a_sweep():
    text = BASE + "tow T: B738 from S9 to S1 ready 3:00\n"
    text += "scenario s { node n at (sweep [1 m, 2 m], 0 m)\nnode n at (0 m, 9 m)\nremove flight T }"
    assert codes(text) == ["unknown-node", "duplicate-name"]


def test_check_finds_what_a_scenario_breaks_in_the_layout():
    study, _ = read_study("f.tx", text=BASE + "scenario s { node lone at (5 km, 0 m) }")
    added = study_findings(study)[len(study_findings({"baseline": study["baseline"]})) :]
    assert [(f.diagnostic.code, f.diagnostic.span.line) for f in added] == [("unused-node", 15)]


def test_a_scenario_does_not_move_an_implied_origin():
    base = "node a at (52 N, 4 E)\nnode b at (52.01 N, 4.01 E)\n"
    assert changed("node c at (52.02 N, 4.02 E)", base).airport.nodes["b"] == loads(base).airport.nodes["b"]


def test_schedules_are_swapped_and_their_flights_changed(tmp_path):
    for name in "WZ":
        (tmp_path / f"{name}.csv").write_text(SHEET.format(name).replace("id,", "No,"))
    base, path = BASE + 'flights from "W.csv" { columns { id: No } }\n', tmp_path / "field.tx"

    def scheduled(statements):
        return [(f.id, f.time / 3600) for f in changed(statements, base, path).flights[3:]]

    assert scheduled('flights from "Z.csv"') == [("Z1", 9), ("Z2", 9.5)]
    assert scheduled('flights from "Z.csv"\nremove flight Z1') == [("Z2", 9.5)]
    assert scheduled("remove flight W1\ndeparture W2: B738 from S2 to 09 ready 11:00") == [("W2", 11)]
    assert codes(base + "scenario s { remove stand S2\nremove flight BA1 }", path) == ["still-used"]


def test_a_scenario_includes_a_variant_that_includes_its_file(tmp_path):
    (tmp_path / "variant.tx").write_text('include "base.tx"\nstand S2 at (120 m, 300 m)')
    (tmp_path / "ring.tx").write_text('include "ring.tx"')
    base = tmp_path / "base.tx"
    base.write_text(BASE + 'scenario s { include "variant.tx" }\nscenario t { include "variant.tx" }')
    assert [each.airport.nodes["S2"].x for each in read_study(base)[0].values()] == [100, 120, 120]
    for file in ("ring.tx", "base.tx"):
        assert codes(BASE + f'scenario s {{ include "{file}" }}', base) == ["circular-include"]


def test_other_flights_are_not_held_up_by_a_scenario_about_the_files_own(tmp_path):
    (tmp_path / "day.csv").write_text(SHEET.format("W"))
    (tmp_path / "base.tx").write_text(BASE + "scenario s { remove flight BA1 }")
    assert list(load(tmp_path / "base.tx", tmp_path / "day.csv").flights_by_id) == ["W1", "W2"]


@pytest.mark.parametrize(
    ("statement", "values", "what", "numbers"),
    [
        ("objective {{ HC: 1, fuel: {} }}", ["1", "200"], "objective.fuel", [1, 200]),
        ("separation {{ time: {} }}", ["30 s", "1 min"], "separation.time", [30, 60]),
        ("planning {{ rules: {} }}", ["paper", "operational"], "planning.rules", [None, None]),
        ("closure A from 1:00 to {}", ["2:00", "3:00"], "closure A", [None, None]),
        ("rule r: at most {} of all in A", ["1", "2"], "rule r", [1, 2]),
        ("rule r: all keep below {} in A", ["8 kt", "9 kt"], "rule r", [8, 9]),
        ("rule r: NOx counts {} in A", ["2 x", "5 x"], "rule r", [2, 5]),
        ("remove flight {}", ["BA1", "KL2"], "remove flight", [None, None]),
    ],
)
def test_a_sweep_is_a_scenario_for_each_value(statement, values, what, numbers):
    swept = statement.format(f"sweep [{', '.join(values)}]")
    (_, *runs) = read_study("field.tx", text=f"{BASE}scenario s {{ {swept} }}")[0].values()
    assert runs == [changed(statement.format(value)) for value in values]
    assert [(run.name, run.swept.what, run.swept.number) for run in runs] == [
        (f"s = {value}", what, number) for value, number in zip(values, numbers, strict=True)
    ]


def test_a_wrong_value_of_a_sweep_is_located():
    (found,) = findings("scenario s { separation { time: sweep [30 s, 5 m] } }")
    assert (found.code, found.span.column) == ("wrong-dimension", 46)
    assert found.message.startswith('in scenario "s = 5 m", ')


@pytest.mark.parametrize(
    ("name", "hint"), [("s", '"s = 1", "s = 2"'), ("Baseline", "did you mean baseline?")]
)
def test_an_unknown_scenario(name, hint):
    with pytest.raises(InputError) as error:
        loads("scenario s { objective { fuel: sweep [1, 2] } }", scenario=name)
    assert error.value.diagnostics[0].hint.endswith(hint)


@pytest.mark.parametrize("name", ["remove", "sweep", "traffic"])
def test_the_new_keywords_still_serve_as_names(name):
    base = BASE.replace("r2", name).replace("taxiway X", f"taxiway {name}").replace("BA1", name)
    after = changed(f"closure {name} to 1:00 event 1:00: {name} cancelled\ntaxiway: {name} -> S1", base)
    assert after.closures[0].taxiway == name
    assert name not in changed(f"remove taxiway {name}", base).airport.taxiways


def test_fmt():
    text = 'scenario s{\nremove  flight A,"K*"\nremove taxiway:a<->b\ntraffic{growth:sweep[5%,10%,]}\n}\n'
    text += "scenario t {flights from a {sheet: 12m}\nplanning{mode: sweep [12m, # why\nb]}}"
    assert formatted(text).splitlines() == [
        *("scenario s {", '  remove flight A, "K*"', "  remove taxiway: a <-> b"),
        *("  traffic { growth: sweep [5 %, 10 %] }", "}", "scenario t { flights from a { sheet: 12m }"),
        *("  planning { mode: sweep [12m  # why", "      b] } }"),
    ]
