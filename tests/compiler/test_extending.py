"""`plan(scenario, extend=…)`: what users add to the linopy model is kept, or refused by name."""

import linopy
import pytest

from taxidsl import InputError, load, plan
from taxidsl.compiler.solver import Answer, Solver
from tests.planner.test_rules import TEN, field
from tests.support import CASES, airport

pytestmark = pytest.mark.filterwarnings("ignore::linopy.config.LinopySemanticsWarning")

ONE = field("arrival A: B738 from r0 to S2 at 10:00\n")
TWO = ONE + "departure D: B738 from S2 to r3 ready 11:00\n"


def steps(model, flight, node):
    X = model.variables["X"]
    into = (X.coords["flight"] == flight) & (X.coords["to_node"] == node) & (X.coords["from_node"] != node)
    return X.where(into).sum()


def flights(text, extend, **options):
    return {flight.id: flight for flight in plan(airport(text), extend=extend, **options).flights}


def test_x_is_indexed_by_flight_node_node_and_stage():
    seen = []
    plan(airport(TWO), extend=seen.append)
    assert isinstance(seen[0], linopy.Model)
    table = seen[0].variables["X"].labels.to_dataframe()
    first = table[(table.flight == "A") & (table.at_stage == 1)]
    assert first[["from_node", "to_node"]].to_numpy().tolist() == [["r0", "a"]]
    assert seen[0].variables["T"].dims == ("flight", "stage")


@pytest.mark.parametrize("search", ["sequential", "local", "exact"])
def test_a_row_reroutes_a_flight_that_is_alone(search):
    planned = flights(TWO, lambda model: model.add_constraints(steps(model, "A", "m") == 0), search=search)
    assert "u" in planned["A"].route


def test_an_objective_term_reroutes_a_flight_that_is_alone():
    def reward(model):
        model.objective = model.objective.expression - 1000 * steps(model, "A", "u")

    assert "u" in flights(ONE, reward)["A"].route


def test_a_tightened_bound_counts():
    def shut(model):
        X = model.variables["X"]
        X.update(upper=1.0 * (X.coords["to_node"] != "m"))

    assert "u" in flights(ONE, shut)["A"].route


def test_a_row_can_ask_for_more_delay_than_a_window_usually_offers():
    def later(model):
        model.add_constraints(model.expressions["start"].sel(flight="D") >= TEN + 3 * 3600)

    assert flights(TWO, later)["D"].start == TEN + 3 * 3600


def test_a_row_can_ask_for_a_hold_at_one_node():
    def hold(model):
        T = model.variables["T"].sel(flight="A")
        model.add_constraints(T.sel(stage=3, drop=True) - T.sel(stage=2, drop=True) >= 90)

    visit = flights(ONE, hold)["A"].visits[1]
    assert visit.leave - visit.arrive == pytest.approx(90, abs=0.002)


def test_a_variable_of_the_users_own_goes_with_its_flight():
    def soft_curfew(model):
        early = model.add_variables(lower=0, name="early")
        model.add_constraints(early + model.expressions["start"].sel(flight="D") >= TEN + 3700)
        model.objective = model.objective.expression + 50 * early

    assert flights(TWO, soft_curfew)["D"].start == pytest.approx(TEN + 3700, abs=0.002)


@pytest.mark.parametrize("spared", ["A1", "A2"])
def test_the_other_flight_gives_way_to_one_that_may_lose_no_time(spared):
    def on_time(model):
        model.add_constraints(model.variables["T"].sel(flight=spared) <= 0)

    result = plan(load(CASES / "crossing.tx"), extend=on_time)
    lost = {flight.id: round(flight.end - flight.unimpeded.end, 2) for flight in result.flights}
    assert lost.pop(spared) == 0
    assert lost.popitem()[1] > 0


def refusal(scenario, extend, **options):
    with pytest.raises(InputError) as error:
        plan(scenario, extend=extend, **options)
    (diagnostic,) = error.value.diagnostics
    return diagnostic


def test_a_row_that_cannot_be_met_is_named_and_the_harmless_one_is_not():
    def extend(model):
        model.add_constraints(steps(model, "A", "u") == 0, name="harmless")
        model.add_constraints(steps(model, "A", "b") == 0, name="not_by_b")

    found = refusal(airport(ONE), extend)
    assert (found.code, found.span.text) == ("unmet-constraint", "arrival A: B738 from r0 to S2 at 10:00")
    assert found.message == "A cannot meet the constraint not_by_b on any of its candidate routes"


def test_a_row_with_no_variables_is_not_passed_over():
    found = refusal(
        airport(ONE), lambda model: model.add_constraints(steps(model, "A", "w") >= 1, name="by_w")
    )
    assert "by_w cannot be met" in found.message


@pytest.mark.parametrize("solver_works", [True, False])
def test_rows_that_the_traffic_makes_impossible_are_named_whatever_falls_back(solver_works, monkeypatch):
    if not solver_works:
        monkeypatch.setattr(Solver, "_run", lambda *_: Answer("failed"))
    scenario = load(CASES / "crossing.tx")
    found = refusal(scenario, lambda model: model.add_constraints(model.variables["T"] <= 0, name="no_delay"))
    assert "no_delay among the other traffic" in found.message


def test_a_row_that_an_event_breaks_is_named():
    def in_time(model):
        model.add_constraints(model.expressions["end"] <= TEN + 400, name="in_time")

    assert "in_time" in refusal(airport(ONE + "event 10:01: A stops for 10 min"), in_time).message


def tied_by_a_variable(model):
    last = model.add_variables(name="last")
    model.add_constraints(model.expressions["end"] - last <= 0, name="both")


def squared(model):
    late = model.variables["late"]
    model.objective = model.objective.expression + (late * late).sum()


@pytest.mark.parametrize(
    ("extend", "words"),
    [
        (lambda model: model.add_constraints(model.variables["late"].sum() <= 9, name="both"), "both ties"),
        (tied_by_a_variable, "both ties"),
        (lambda model: model.remove_constraints("top_speed"), "the constraint top_speed"),
        (lambda model: model.variables["before"].update(upper=99), "the bounds of before"),
        (squared, "a quadratic objective"),
    ],
)
def test_what_windows_cannot_solve_is_refused_with_a_pointer_to_compile(extend, words):
    found = refusal(airport(TWO), extend)
    assert (found.code, words in found.message, "taxidsl.compile" in found.hint) == (
        "bad-extension",
        True,
        True,
    )


def test_an_error_in_the_users_function_reaches_the_user():
    with pytest.raises(ZeroDivisionError):
        plan(airport(ONE), extend=lambda model: 1 / 0)
