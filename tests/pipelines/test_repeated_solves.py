"""Many solves in one process: what they keep, what they notice, and that neither changes a result."""

import copy
import dataclasses
import gc
import pickle
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import ROOT
from nonlinear_models import hock_schittkowski
from oracles import assert_optimal, random_problem, staircase

from snopt_py import InputError, Problem, read, solve
from snopt_py.pipelines import workspace

DISC = ROOT / "tests/released/0.1.0/inputs/mps/disc.nl"


def change_at_random(problem, result, rng):
    """New costs keep a basis feasible, and new bounds need the dual method."""
    if rng.random() < 0.5:
        problem.cost *= rng.uniform(0.8, 1.2, len(problem.cost))
    else:
        j = rng.choice(len(problem.cost), 3)
        problem.upper[j] = np.maximum(problem.lower[j], result.x[j] - 0.1 * np.abs(result.x[j]))


def warmed_up(problem):
    return problem, solve(problem, start=solve(problem))


@pytest.mark.parametrize("quadratic", [False, True])
@pytest.mark.parametrize("solver", ["snopt", "minos"])
def test_what_a_problem_keeps_changes_no_digit(solver, quadratic):
    problem, rng, steps = staircase(300, quadratic), np.random.default_rng(0), 0
    result = solve(problem, solver=solver)
    for _ in range(12):
        change_at_random(problem, result, rng)
        afresh = solve(copy.deepcopy(problem), solver=solver, start=pickle.loads(pickle.dumps(result)))
        result = solve(problem, solver=solver, start=result)
        assert (result.iterations, result.x.tolist()) == (afresh.iterations, afresh.x.tolist())
        assert_optimal(problem, result)
        steps += result.iterations
    assert steps > 12


def test_the_scaling_is_computed_again_only_for_another_matrix_or_other_options(monkeypatch):
    (problem, result), scalings, scale = warmed_up(staircase(60)), [], workspace.MatrixScaling
    monkeypatch.setattr(workspace, "MatrixScaling", lambda *given: scalings.append(1) or scale(*given))
    problem.cost[0] += 1
    problem.upper[1] *= 0.5
    problem.matrix = problem.matrix.tocsr()
    assert_optimal(problem, solve(problem, start=result))
    assert not scalings
    problem.matrix.data[0] *= 1.5
    assert_optimal(problem, solve(problem, start=result))
    assert_optimal(problem, solve(problem, start=result, options="Scale option 1"))
    assert len(scalings) == 2


def bakery():
    return Problem(cost=[-3, -2], matrix=[[1, 1], [2, 1]], row_upper=[4, 6], column_names=["loaf", "bun"])


@pytest.mark.parametrize(
    ("edit", "x"),
    [
        (lambda problem: problem.cost.__setitem__(0, -5), [3, 0]),
        (lambda problem: problem.upper.__setitem__(1, 1), [2.5, 1]),
        (lambda problem: problem.row_upper.__setitem__(0, np.inf), [0, 6]),
        (lambda problem: problem.matrix.data.__setitem__(1, 3), [1, 3]),
        (lambda problem: setattr(problem, "maximize", True), [0, 0]),
        (lambda problem: setattr(problem, "lower", [0, 3]), [1, 3]),
        (lambda problem: setattr(problem, "hessian", 4 * np.eye(2)), [0.75, 0.5]),
    ],
)
def test_an_edit_between_warm_solves_is_noticed(edit, x):
    problem, result = warmed_up(bakery())
    assert result.x == pytest.approx([2, 2])
    edit(problem)
    assert solve(problem, start=result).x == pytest.approx(x)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda problem: problem.cost.__setitem__(0, np.inf), "cost and constant must be finite"),
        (lambda problem: problem.lower.__setitem__(0, np.nan), "lower holds NaN"),
        (lambda problem: setattr(problem, "row_upper", np.ones(3)), "row_upper has shape"),
        (lambda problem: problem.matrix.data.__setitem__(0, np.nan), "matrix must be finite"),
        (lambda problem: problem.matrix.indices.__setitem__(0, 7), "matrix must be a two-dimensional"),
        (lambda problem: problem.matrix.indptr.__setitem__(1, 9), "matrix must be a two-dimensional"),
        (lambda problem: problem.elastic.__setitem__(0, 4), "elastic must hold"),
        (lambda problem: problem.column_names.__setitem__(0, "bun"), "different names"),
    ],
)
def test_a_bad_edit_between_warm_solves_is_refused_every_time(edit, cause):
    problem, result = warmed_up(bakery())
    edit(problem)
    for _ in range(2):
        with pytest.raises(InputError, match=cause):
            solve(problem, start=result)


def test_editing_a_result_does_not_reach_the_next_solve():
    problem, result = warmed_up(bakery())
    result.x[:], result.row_dual[:], result.column_names[0] = 9, 9, "other"
    again = solve(problem, start=result)
    assert (again.x.tolist(), again.row_dual.tolist(), again.column_names[0]) == ([2, 2], [-1, -1], "loaf")


@pytest.mark.parametrize("seed", range(10))
def test_a_start_from_another_problem_of_the_same_shape_is_sound(seed):
    problem = random_problem(seed)
    other = copy.deepcopy(problem)
    other.matrix = sp.csc_array(np.random.default_rng(seed).normal(size=problem.matrix.shape))
    assert_optimal(problem, solve(problem, start=solve(other)))


def solves():
    (lp, result), hs71, disc = warmed_up(staircase(60)), hock_schittkowski(71)[0], read(DISC)
    return {
        "warm": lambda: solve(lp, start=result),
        "cold": lambda: solve(lp),
        "functions": lambda: solve(hs71),
        "tape": lambda: solve(disc),
        "filtersqp": lambda: solve(disc, solver="filtersqp"),
        "minos": lambda: solve(disc, solver="minos"),
    }


@pytest.mark.parametrize("kind", ["warm", "cold", "functions", "tape", "filtersqp", "minos"])
@pytest.mark.exhaustive
def test_solves_leave_no_memory_behind(kind):
    once, used = solves()[kind], []
    # Python's cache of attribute names takes about a thousand solves to fill, and would look like a leak.
    clear_cache = getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache
    tracemalloc.start()
    for count in 150, 150:
        for _ in range(count):
            once()
        clear_cache()
        gc.collect()
        used.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert used[1] - used[0] < 20_000


def test_threads_that_share_problems_get_the_results_of_one_thread():
    jobs = list(solves().values()) * 20
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda job: job().x.tolist(), jobs))
    assert together == [job().x.tolist() for job in jobs[:6]] * 20


@pytest.mark.parametrize("solver", ["snopt", "minos", "filtersqp", "npsol", "nlssol"])
@pytest.mark.parametrize("number", [39, 71])
def test_a_log_and_a_callback_change_no_iterate(solver, number):
    problem, _ = hock_schittkowski(number)
    quiet = solve(problem, solver=solver)
    heard = solve(
        problem, solver=solver, options="Print file log\nPrint frequency 1", callback=lambda _: None
    )
    assert (quiet.x.tolist(), quiet.iterations) == (heard.x.tolist(), heard.iterations)
    assert quiet.function_evaluations == heard.function_evaluations


def test_a_problem_that_was_pickled_without_slots_can_be_solved_warm():
    old = bakery()
    del old._checked, old._workspace
    assert warmed_up(pickle.loads(pickle.dumps(old)))[1].x == pytest.approx([2, 2])


def arrays_in(value):
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple) or dataclasses.is_dataclass(value):
        for part in value if isinstance(value, tuple) else vars(value).values():
            yield from arrays_in(part)


def disc_in_other_units():
    problem = read(DISC)
    problem.column_scale = np.full(len(problem.cost), 1e4)
    return problem


@pytest.mark.parametrize("solver", ["snopt", "minos", "filtersqp", "npsol", "nlssol"])
@pytest.mark.parametrize(
    "make", [lambda: staircase(12), lambda: staircase(12, True), lambda: read(DISC), disc_in_other_units]
)
def test_a_result_holds_on_to_none_of_the_solvers_storage(make, solver):
    problem = make()
    cold = solve(problem, solver=solver)
    arrays = [*arrays_in(cold), *arrays_in(solve(problem, solver=solver, start=cold))]
    assert len(arrays) >= 14
    for array in arrays:
        assert array.base is None or (isinstance(array.base, np.ndarray) and array.base.base is None)
