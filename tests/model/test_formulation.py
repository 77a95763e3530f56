"""Every family of constraints binds somewhere, and is on the model's page."""

import highspy
import linopy
import numpy as np
import pytest
from typer.testing import CliRunner

from taxidsl import load, plan
from taxidsl.cli import app
from taxidsl.model.compiled import Compiled
from taxidsl.model.formulation import FAMILIES
from taxidsl.model.prices import normalised
from taxidsl.model.slicing import slice_of
from taxidsl.model.solver import Limits, Solver, _set
from taxidsl.planning.replanning import Replanner
from tests.support import CASES, ROOT, airport

ALONE = (CASES / "alone.tx").read_text().replace('include "common.tx"', "")
STOPS_PAY = "objective { CO: 1 }\nmode breakaway { full_after: 0.1 s }\n"
TEXTS = [
    (CASES / "head_on.tx").read_text(),
    (CASES / "bypass.tx").read_text(),
    ALONE.replace("10:10:00", "10:01:00") + STOPS_PAY,
    ALONE.replace("slot 10:10:00", "using one") + STOPS_PAY + "mode one { engines: 1, warm_up: 9 min }",
    ALONE + "taxiway: S1 <-> b <-> c <-> R\nnode b at (0 m, -900 m)\nnode c at (1 km, -900 m)\n" + STOPS_PAY,
]


@pytest.fixture(scope="module")
def programs():
    """The compiled model, scopes and conflicts of each solve that the texts need."""
    found = []
    with pytest.MonkeyPatch.context() as patch:
        solve = Replanner.solve

        def keeping(self, scopes, *arguments, **options):
            outcome = solve(self, scopes, *arguments, **options)
            if outcome.tracks:
                found.append((Compiled([scope.movement for scope in scopes]), scopes, outcome.conflicts))
            return outcome

        patch.setattr(Replanner, "solve", keeping)
        for text in TEXTS:
            plan(airport(text))
    return found


def optimum(compiled, scopes, conflicts, merge=False):
    return Solver().solve(slice_of(compiled, scopes, conflicts, merge), Limits()).objective


@pytest.mark.parametrize("family", [family.__name__ for family in FAMILIES])
def test_without_the_family_some_plan_would_be_cheaper(family, programs, monkeypatch):
    savings = []
    for compiled, scopes, conflicts in programs:
        with_it, rows = optimum(compiled, scopes, conflicts), compiled.rows[family].ravel()
        lower, upper = compiled.lower.copy(), compiled.upper.copy()
        lower[rows], upper[rows] = -np.inf, np.inf
        monkeypatch.setattr(compiled, "lower", lower)
        monkeypatch.setattr(compiled, "upper", upper)
        savings.append(with_it - optimum(compiled, scopes, conflicts))
    assert max(savings) > 1e-3


def test_without_giving_way_some_plan_would_be_cheaper(programs):
    compiled, scopes, conflicts = programs[0]
    assert optimum(compiled, scopes, []) < optimum(compiled, scopes, conflicts) - 1


def test_merging_stages_keeps_the_optimum(programs):
    for compiled, scopes, conflicts in programs:
        assert optimum(compiled, scopes, conflicts, True) == pytest.approx(
            optimum(compiled, scopes, conflicts)
        )


@pytest.mark.parametrize("family", [*(family.__name__ for family in FAMILIES), "give_way"])
def test_the_family_is_on_the_models_page(family):
    assert f"| `{family}` |" in (ROOT / "docs" / "model.md").read_text()


def test_x_is_indexed_by_aircraft_node_node_and_stage(programs):
    formulation = programs[0][0].formulation
    steps = formulation.X.labels.to_dataframe()
    first = steps[(steps.flight == "A1") & (steps.at_stage == 1)]
    assert first[["from_node", "to_node"]].to_numpy().tolist() == [["X", "w"]]
    assert formulation.T.dims == ("aircraft", "stage")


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
        _set(highspy.Highs(), mip_rel_gab=0.0)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("case", ["alone", "crossing"])
def test_a_written_model_has_the_plans_objective(case, suffix, tmp_path):
    path = tmp_path / f"window.{suffix}"
    assert (
        CliRunner().invoke(app, ["plan", str(CASES / f"{case}.tx"), "--write-model", str(path)]).exit_code
        == 0
    )
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(plan(load(CASES / f"{case}.tx")).totals["objective"])
    assert {name.partition("(")[0] for name in highs.getLp().col_names_} >= {"X", "T"}
