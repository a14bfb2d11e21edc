"""The parts of the SQP method can be paired in new ways, and its decisions can be tested without a run."""

import numpy as np
import pytest
from nonlinear_models import HOCK_SCHITTKOWSKI, first_order_error, hock_schittkowski, model

from snopt_py import Problem, solve
from snopt_py.activeset.dense.solver import DenseActiveSet
from snopt_py.control.watch import Watch
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Event
from snopt_py.nlp.confirmation.restarts import Accept, Ending, PointsSeen, Restart, confirm
from snopt_py.nlp.errors import KktErrors
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.line_search_sqp.recovery import Snapshot, StallHistory, next_remedy
from snopt_py.nlp.line_search_sqp.remedy import Remedy
from snopt_py.runs import run
from snopt_py.solvers.registry import SOLVERS
from snopt_py.solvers.snopt import nonlinear_preset


@pytest.mark.parametrize("number", HOCK_SCHITTKOWSKI)
def test_the_line_search_method_runs_on_the_dense_qp_method(number, monkeypatch):
    solvers = []
    monkeypatch.setattr(run, "plan_for", SOLVERS["snopt"].preset)  # A plan that was kept has the usual class.
    monkeypatch.setattr(
        nonlinear_preset,
        "SparseActiveSet",
        lambda *given: solvers.append(DenseActiveSet(*given)) or solvers[-1],
    )
    problem, objective = hock_schittkowski(number)
    result = solve(problem, options="Hessian full memory\nSummary file log\nSummary frequency 1")
    assert (result.status, result.objective) == ("optimal", pytest.approx(objective, rel=1e-5, abs=1e-6))
    assert first_order_error(problem, result) < 1e-4
    assert solvers[-1].counters.iterations == result.iterations > 0


def test_the_remedies_for_a_stall_grow_stronger_and_then_run_out():
    def remedy(resets, is_feasible=False, can_refine_differences=False):
        history, now = StallHistory(), Snapshot(KktErrors(1.0, 1.0, is_feasible))
        history.resets, now.can_raise_weight, now.can_refine_differences = (
            resets,
            True,
            can_refine_differences,
        )
        return next_remedy(history, now)

    assert [remedy(resets) for resets in range(3)] == [
        Remedy.RESET_HESSIAN_PARTLY,
        Remedy.RESET_HESSIAN_WHOLLY,
        Remedy.RAISE_WEIGHT,
    ]
    assert remedy(2, can_refine_differences=True) is Remedy.REFINE_DIFFERENCES
    assert remedy(2, is_feasible=True) is Remedy.NONE


def test_a_problem_with_a_known_feasible_point_is_never_called_infeasible():
    evaluator = Evaluator(model([1.0], lambda x: x[0] ** 4), 1.0, 3, (1e-7, 1e-5), Watch())
    first, feasible = evaluator.at(np.ones(1)), evaluator.at(np.zeros(1))
    ending = Ending(Outcome.NONLINEAR_INFEASIBLE, first, False, 1.0, True)
    seen, decisions = PointsSeen(first, True, feasible), []
    for _ in range(3):
        decision, seen = confirm(ending, seen)
        decisions.append(decision)
    assert decisions == [Restart(feasible, True, Event.RETURNING)] * 2 + [Accept(Outcome.NO_PROGRESS)]


def test_the_proximal_point_stays_near_the_start_though_a_triangular_basis_explodes():
    """The rows x[k + 1] = 2 x[k] + 1 have the solution -1, but 2^k - 1 if x[0] is held at its start."""
    size, seen = 60, []
    problem = Problem(
        x0=np.zeros(size),
        lower=-np.inf,
        matrix=np.eye(size - 1, size, 1) - 2 * np.eye(size - 1, size),
        row_lower=1,
        row_upper=1,
        objective=lambda x: seen.append(x) or (x @ x, 2 * x),
    )
    assert solve(problem).status == "optimal"
    assert np.abs(seen[0]).max() < 2
