"""`taxidsl.compile`: a period as one linopy model, which also holds the windows' shortcuts to account."""

import linopy
import pytest

import taxidsl
from taxidsl import InputError, load, plan
from tests.planner.random_airports import in_one_window, scenario
from tests.planner.test_rules import field
from tests.support import CASES, ROOT, airport

pytestmark = pytest.mark.filterwarnings("ignore::linopy.config.LinopySemanticsWarning")

SIX = ["alone", "bypass", "crossing", "head_on", "missed_slot", "queue"]


def figures(result):
    lateness = sum(flight.late * (3 if flight.kind == "arrival" else 1) for flight in result.flights)
    return pytest.approx((result.totals["objective"], lateness), rel=1e-5, abs=0.005)


@pytest.mark.parametrize("case", [*SIX, *range(200, 205)])
def test_one_program_equals_the_exact_search_with_either_solver(case):
    if case in SIX:
        drawn = load(CASES / f"{case}.tx")
    else:
        drawn = in_one_window(scenario(case, flights=3, spread=60, columns=3))
    exact, program = figures(plan(drawn, search="exact")), taxidsl.compile(drawn)
    for solver in ("highs", "scip"):
        assert figures(program.solve(solver=solver)).expected == exact


def test_the_model_is_complete_by_itself():
    drawn = load(CASES / "crossing.tx")
    model = taxidsl.compile(drawn).model
    assert isinstance(model, linopy.Model)
    assert {"X", "T"} <= set(model.variables)
    model.solve("highs", output_flag=False)
    assert model.objective.value == pytest.approx(plan(drawn, search="exact").totals["objective"], rel=1e-4)


def test_a_row_across_flights_changes_the_order():
    program = taxidsl.compile(load(CASES / "crossing.tx"))
    first, second = sorted(program.solve().flights, key=lambda flight: flight.end)
    end = program.model.expressions["end"]
    program.model.add_constraints(
        end.sel(flight=first.id, drop=True) - end.sel(flight=second.id, drop=True) >= 90
    )
    ends = {flight.id: flight.end for flight in program.solve().flights}
    assert ends[first.id] - ends[second.id] == pytest.approx(90, abs=0.002)


def test_a_period_takes_its_own_flights():
    drawn = airport(field("arrival A: B738 from r0 to S2 at 10:00\narrival B: B738 from r0 to S2 at 11:00"))
    result = taxidsl.compile(drawn, start="10:30", end=12 * 3600).solve()
    assert ([flight.id for flight in result.flights], result.period) == (["B"], (37_800, 43_200))


def test_a_model_with_no_solution_is_an_error():
    program = taxidsl.compile(load(CASES / "alone.tx"))
    program.model.add_constraints(program.model.expressions["end"] <= 0)
    with pytest.raises(InputError, match="no-solution"):
        program.solve()


def test_a_plan_from_a_loosened_model_is_not_handed_out():
    program = taxidsl.compile(load(CASES / "crossing.tx"))
    program.model.remove_constraints("give_way")
    with pytest.raises(InputError, match=r"unsafe-model.*A1 and A2"):
        program.solve()


def test_an_unknown_solver_is_told_the_choices():
    with pytest.raises(ValueError, match=r"choose from .*highs"):
        taxidsl.compile(load(CASES / "alone.tx")).solve(solver="abacus")


def test_a_day_is_refused_before_any_work(monkeypatch):
    monkeypatch.setattr("taxidsl.planner.period.Dispatcher", None)
    with pytest.raises(InputError, match="too-large"):
        taxidsl.compile(load(ROOT / "airports" / "schiphol.tx"))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("", "empty-period"),
        ("arrival A: B738 from r0 to S2 at 10:00\nevent 9:00: A at 10:05", "period-has-events"),
    ],
)
def test_a_period_that_is_no_single_program_is_refused(text, code):
    with pytest.raises(InputError, match=code):
        taxidsl.compile(airport(field(text)))


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_a_dual_is_what_one_more_second_costs(solver):
    program = taxidsl.compile(load(CASES / "alone.tx"))
    model = program.model
    binaries = set(model.binaries)
    T = model.variables["T"]
    row = model.add_constraints(T.isel(stage=-1, drop=True) - T.isel(stage=0, drop=True) >= 10, name="slower")
    program.solve(solver)
    cost, dual = model.objective.value, row.dual.item()
    row.update(rhs=11)
    program.solve(solver)
    assert dual != 0
    assert model.objective.value - cost == pytest.approx(dual, rel=1e-4)
    assert set(model.binaries) == binaries


@pytest.mark.parametrize(
    ("solver", "limit"), [("highs", {"mip_max_improving_sols": 1}), ("scip", {"limits/solutions": 1})]
)
def test_a_solve_that_is_cut_short_has_a_gap_that_covers_the_optimum(solver, limit):
    program = taxidsl.compile(load(CASES / "queue.tx"))
    (window,) = program.solve(solver, **limit).windows
    cost = program.model.objective.value
    assert program.solve(solver).windows[0].gap == pytest.approx(0, abs=1e-3)
    assert window.status == "cut short"
    assert window.gap >= cost - program.model.objective.value > 0
