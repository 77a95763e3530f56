"""HiGHS beside the user's own solves, and HiGHS when it breaks down."""

import highspy
import numpy as np
import pytest

import taxidsl
from taxidsl.compiler.matrix import ModelError
from taxidsl.compiler.parking import best_stands
from tests.support import CASES

pytestmark = pytest.mark.filterwarnings("ignore::linopy.config.LinopySemanticsWarning")

CROSSING = CASES / "crossing.tx"


def users_own_solve():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 2)
    highs.minimize(highs.addIntegral(1.5, 3))
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def start_later(model):
    model.add_constraints(model.variables["T"].sel(stage=0) >= 5, name="later")


def no_delay(model):
    model.add_constraints(model.variables["T"] <= 0, name="no_delay")


@pytest.mark.parametrize(
    "ours",
    [
        lambda: taxidsl.plan(CROSSING, extend=start_later),
        lambda: taxidsl.compile(CROSSING).solve(threads=1),
    ],
)
def test_our_solves_and_the_users_own_work_in_any_order(ours):
    highspy.Highs.resetThreadScheduler(True)
    assert users_own_solve()
    assert "fallback" not in {window.status for window in ours().windows}
    assert users_own_solve()
    highspy.Highs.resetThreadScheduler(True)


@pytest.mark.parametrize("run", [lambda self: highspy.HighsStatus.kError, lambda self: 1 / 0])
@pytest.mark.parametrize("extend", [start_later, no_delay])
def test_a_solvers_error_is_not_blamed_on_a_constraint(extend, run, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", run)
    with pytest.raises(taxidsl.InputError, match="solver-failed"):
        taxidsl.plan(CROSSING, extend=extend)


def test_a_solvers_error_is_not_taken_for_a_period_without_a_plan_or_a_full_apron(monkeypatch):
    program = taxidsl.compile(CROSSING)
    monkeypatch.setattr(highspy.Highs, "run", lambda self: highspy.HighsStatus.kError)
    with pytest.raises(taxidsl.InputError, match="solver-failed"):
        program.solve()
    with pytest.raises(ModelError, match="solver-failed"):
        best_stands(np.ones((2, 2)), np.zeros(2), np.ones(2))
