"""Every family of constraints binds somewhere, reaches the solver, and is on the model's page."""

import sys
from dataclasses import replace

import highspy
import linopy
import numpy as np
import pytest
from typer.testing import CliRunner

from taxidsl import InputError, load, plan
from taxidsl.apps.cli import app
from taxidsl.compiler import formulation
from taxidsl.compiler.batches import Compiler
from taxidsl.compiler.solver import Limits, Solver, set_options
from taxidsl.compiler.window import WindowProgram
from taxidsl.network.trajectory.ideal import closed_form_ideals
from taxidsl.network.trajectory.prices import normalised
from taxidsl.planner.foresight import Forecaster
from taxidsl.planner.solving.replanning import Replanner
from taxidsl.rules.rulebook import Rulebook
from tests.planner.random_airports import disturbed
from tests.support import CASES, ROOT, airport

ALONE = (CASES / "alone.tx").read_text().replace('include "common.tx"', "")
STOPS_PAY = "objective { CO: 1 }\nmode breakaway { full_after: 0.1 s }\n"
TEXTS = [
    (CASES / "head_on.tx").read_text(),
    (CASES / "bypass.tx").read_text(),
    ALONE.replace("slot 10:10:00", "ctot 10:30") + STOPS_PAY,
    ALONE.replace("slot 10:10:00", "ctot 9:45") + STOPS_PAY,
    ALONE.replace("10:10:00", "10:01:00") + STOPS_PAY,
    ALONE.replace("slot 10:10:00", "using one") + STOPS_PAY + "mode one { engines: 1, warm_up: 9 min }",
    ALONE + "taxiway: S1 <-> b <-> c <-> R\nnode b at (0 m, -900 m)\nnode c at (1 km, -900 m)\n" + STOPS_PAY,
]
RULE_FAMILIES = Rulebook(airport(ALONE)).families
FAMILIES = [family.__name__ for family in (*formulation.FAMILIES, *RULE_FAMILIES)]


@pytest.fixture(scope="module")
def solves():
    """Each flight's bounds and model, and the conflicts, for each solve that some small days need."""
    found = []
    with pytest.MonkeyPatch.context() as patch:
        solve = Replanner.solve

        def keeping(self, flights, *arguments, **options):
            outcome = solve(self, flights, *arguments, **options)
            if outcome.trajectories:
                found.append(({b: self.compiler.model(b.movement) for b in flights}, outcome))
            return outcome

        patch.setattr(Replanner, "solve", keeping)
        with pytest.MonkeyPatch.context() as unaided:  # or else the model is left no hold to find
            unaided.setattr(Forecaster, "look_ahead", lambda _: None)
            plan(airport(TEXTS[0]), search="sequential")
        for text in TEXTS:
            plan(airport(text), search="exact")
        plan(disturbed(107, flights=5))
    return found


@pytest.fixture(scope="module")
def unreduced(solves):
    """The first of them again, with every X."""
    compiler, found = Compiler(RULE_FAMILIES, list, None), []
    for flights, outcome in solves[:22]:
        models = compiler.build([bounds.movement for bounds in flights], keep_X=True)
        found.append((dict(zip(flights, models, strict=True)), outcome))
    return found


def optimum(flights, conflicts, every_stage=True):
    return Solver().solve(WindowProgram(flights, conflicts, every_stage).program, Limits()).objective


def without(model, family):
    if family not in model.names:
        return model
    kept = model.family != model.names.index(family)
    program = replace(model.program, rows=model.program.rows.only(kept))
    return replace(model, program=program, family=model.family[kept], added=model.added[kept])


@pytest.mark.parametrize("family", FAMILIES)
def test_without_the_family_some_plan_would_be_cheaper(family, unreduced):
    savings = [
        outcome.cost - optimum({b: without(model, family) for b, model in flights.items()}, outcome.conflicts)
        for flights, outcome in unreduced
    ]
    assert max(savings) > 1e-3


def test_without_giving_way_some_plan_would_be_cheaper(solves):
    assert any(optimum(flights, []) < outcome.cost - 1 for flights, outcome in solves)


def test_the_presolve_keeps_the_optimum(solves, unreduced):
    for flights, outcome in (*unreduced, *solves):
        assert optimum(flights, outcome.conflicts) == pytest.approx(outcome.cost, abs=1e-4)


def test_what_the_presolve_restores_is_a_solution_of_the_whole_model(solves):
    for flights, outcome in solves:
        for (bounds, model), trajectory in zip(flights.items(), outcome.trajectories, strict=True):
            x = model.values(trajectory)
            assert model.program.objective(x) == pytest.approx(trajectory.cost)
            assert bounds.state.flown or model.program.shortfall(x) < 1e-5


def test_the_closed_form_ideal_is_the_models_best_alone(solves):
    exact = 0
    for flights, _ in solves:
        for bounds, model in flights.items():
            state, ideal = bounds.state, closed_form_ideals(bounds.state)[0]
            best = optimum(
                {replace(bounds, routes=state.routes, delay=9e3, late=9e3, holds="all"): model}, []
            )
            assert model.has_stated_prices(bounds.movement)
            assert ideal.floor <= best + 1e-4
            if state.flown is None and state.movement.shortest_stop >= 0:
                assert (ideal.floor, ideal.trajectory.cost) == pytest.approx((best, best))
                exact += 1
    assert exact > 5


def with_family(monkeypatch, family):
    monkeypatch.setattr(formulation, "FAMILIES", (*formulation.FAMILIES, family))


def test_a_new_family_changes_the_plan_of_a_flight_that_is_alone(monkeypatch):
    def dawdle(f):
        return f.end - f.start >= 400

    with_family(monkeypatch, dawdle)
    (flight,) = plan(airport(ALONE)).flights
    assert flight.end - flight.start == pytest.approx(400, abs=0.002)


def test_a_new_family_on_a_stage_that_no_conflict_touches_is_kept(monkeypatch):
    def slow_start(f):
        return f.delay_at(2) - f.start >= 9

    scenario = load(CASES / "crossing.tx")
    usual = plan(scenario)
    with_family(monkeypatch, slow_start)
    for flight, before in zip(plan(scenario).flights, usual.flights, strict=True):
        assert flight.visits[1].arrive >= min(before.visits[1].arrive, flight.start + 9) - 0.002
        assert flight.end > before.unimpeded.end + 8.99


def test_a_new_family_that_cannot_be_met_is_named(monkeypatch):
    def impossible(f):
        return f.end <= -1

    with_family(monkeypatch, impossible)
    with pytest.raises(InputError, match=r"inline.tx:\d+:\d+.*D1 cannot meet the constraints? .*impossible"):
        plan(airport(ALONE))


def test_a_new_objective_term_changes_the_plan_of_a_flight_that_is_alone(monkeypatch):
    stated = formulation.objective
    monkeypatch.setattr(formulation, "objective", lambda f: stated(f) + 2 * f.end.sum())
    assert plan(airport(ALONE)).totals["slot_deviation_s"] == pytest.approx(10)


@pytest.mark.parametrize("family", [*FAMILIES, "one_order", "give_way"])
def test_the_family_is_on_the_models_page(family):
    assert f"| `{family}` |" in (ROOT / "docs" / "model.md").read_text()


def test_the_papers_table_1_follows_from_its_table_2():
    assert normalised(1, 10, 114_738 / 1.019 / 1_283) == pytest.approx(0.11394, abs=1e-5)
    assert normalised(1, 0, 4.0) == 0.25
    assert normalised(1, 10, 0.0) == 0


def test_the_callers_linopy_option_is_left_alone():
    before = linopy.options["semantics"]
    plan(load(CASES / "crossing.tx"))
    assert linopy.options["semantics"] == before


def test_a_misspelt_solver_option_is_noticed():
    with pytest.raises(ValueError, match="mip_rel_gab"):
        set_options(highspy.Highs(), mip_rel_gab=0.0)


def test_an_answer_that_breaks_a_row_by_the_solvers_tolerance_is_solved_again(solves, monkeypatch):
    flights, outcome = solves[0]
    program, run, answers = WindowProgram(flights, outcome.conflicts).program, Solver._run, []

    def sloppy(self, *arguments):
        answers.append(answer := run(self, *arguments))
        return (
            replace(answer, values=np.where(program.integer, answer.values, 0))
            if len(answers) == 1
            else answer
        )

    monkeypatch.setattr(Solver, "_run", sloppy)
    assert program.shortfall(Solver().solve(program, Limits()).values) < 1e-5
    assert len(answers) == 2


def write_model(case, path):
    return CliRunner().invoke(app, ["plan", str(CASES / f"{case}.tx"), "--write-model", str(path)])


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("case", ["alone", "crossing"])
def test_a_written_model_has_the_plans_objective(case, suffix, tmp_path):
    path = tmp_path / f"window.{suffix}"
    assert write_model(case, path).exit_code == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(plan(load(CASES / f"{case}.tx")).totals["objective"])
    assert {name.partition("(")[0] for name in highs.getLp().col_names_} >= {"X", "T"}


def test_a_model_that_highs_cuts_off_is_not_kept(tmp_path, monkeypatch):
    write = highspy.Highs.writeModel

    def on_a_full_disk(self, name):
        status = write(self, name)
        with open(name, "r+b") as file:  # noqa: PTH123
            file.truncate(100)
        return status

    monkeypatch.setattr(highspy.Highs, "writeModel", on_a_full_disk)
    result = write_model("alone", tmp_path / "window.lp")
    assert (result.exit_code, list(tmp_path.iterdir())) == (1, [])
    assert "No space left" in result.stderr


def test_the_plan_is_the_same_without_linopys_sparse_expressions(monkeypatch):
    usual = plan(CASES / "queue.tx", search="exact").flights
    monkeypatch.setitem(sys.modules, "linopy.csr", None)
    assert plan(CASES / "queue.tx", search="exact").flights == usual
