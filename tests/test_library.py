"""Logs that go to streams, the diagnosis in a Result, and runs that go on from an Iterate."""

import io
import pickle
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.sparse as sp
from nonlinear_models import hock_schittkowski, model, rosenbrock

import snopt_py
from snopt_py import InputError, InputWarning, Problem, solve

NONLINEAR_SOLVERS = ["snopt", "minos", "filtersqp", "npsol", "nlssol"]
LP = Problem(cost=[3, 2], matrix=[[2, 2]], row_upper=30, upper=10, maximize=True)


@pytest.mark.parametrize("phrase", ["Print file", "Summary file", "Solution file", "Punch file"])
def test_a_stream_gets_what_a_file_would(phrase):
    stream = io.StringIO()
    solve(LP, options={"Timing level": 0, phrase: stream})
    assert list(Path().iterdir()) == []
    name = f"<{phrase.split()[0].lower()} stream>"
    solve(LP, options={"Timing level": 0, phrase: name})
    assert stream.getvalue() == Path(name).read_text()


def test_one_stream_for_both_logs_gets_the_print_file_once():
    stream = io.StringIO()
    solve(LP, options={"Print file": stream, "Summary file": stream})
    assert (stream.getvalue().count("INFO   1"), "Section 2 - Columns" in stream.getvalue()) == (1, True)


def test_a_stream_needs_only_a_write_method_and_serves_scipy_too():
    pieces = []
    snopt_py.minimize(rosenbrock, [0, 0], options={"summary_file": SimpleNamespace(write=pieces.append)})
    assert "INFO   1" in "".join(pieces)


def test_an_unusable_stream_is_refused():
    (closed := io.StringIO()).close()
    for stream in io.BytesIO(), closed:
        with pytest.raises(InputError, match="the stream for Print file does not take text"):
            solve(LP, options={"Print file": stream})
    with pytest.raises(InputError, match="only an output can be a stream"):
        solve(LP, options={"Old basis file": io.StringIO()})


def test_crossed_bounds_are_named_without_a_log():
    with pytest.warns(InputWarning, match="column elbow are inconsistent"):
        result = solve(Problem(cost=[1, 1], lower=[0, 3], upper=[1, 2], column_names=["wrist", "elbow"]))
    assert (result.info, "column elbow are inconsistent" in result.diagnosis) == (11, True)


def test_conflicting_rows_are_named():
    rows = {"row_lower": [4, -np.inf, 0], "row_upper": [np.inf, 3, 9], "row_names": ["need", "cap", "idle"]}
    last = solve(Problem(cost=[1, 1], matrix=[[1, 1], [1, 1], [1, 0]], **rows)).diagnosis.splitlines()[-1]
    assert sorted(last.removeprefix("Rows in the conflict: ").split(", ")) == ["cap", "need"]


@pytest.mark.filterwarnings("ignore:The derivative of")
@pytest.mark.parametrize("level", [0, 3])
def test_a_wrong_derivative_is_named_once(level):
    def objective(x):
        return x @ x, 2 * x * [1, -40]

    problem = Problem(x0=[1, 2], lower=-5, objective=objective, column_names=["wrist", "elbow"])
    result = solve(problem, options={"Verify level": level})
    assert (result.info == 51) == (level == 3)
    assert result.diagnosis.count("The derivative of the objective by column elbow is given as") == 1


def iterates_of(problem, **arguments):
    kept = []
    result = solve(problem, callback=lambda iterate: kept.append(pickle.dumps(iterate)), **arguments)
    return result, list(map(pickle.loads, kept))


@pytest.mark.parametrize("solver", NONLINEAR_SOLVERS)
@pytest.mark.parametrize("maximize", [False, True])
def test_a_run_goes_on_from_every_iterate(solver, maximize):
    problem, optimum = hock_schittkowski(71)
    if maximize:
        problem.maximize, function = True, problem.objective
        problem.objective = lambda x: tuple(-part for part in function(x))
    result, iterates = iterates_of(problem, solver=solver)
    assert solve(problem, solver=solver).x.tolist() == result.x.tolist()
    for iterate in iterates:
        again, later = iterates_of(problem, solver=solver, start=iterate)
        assert later[0].x == pytest.approx(iterate.x, abs=1e-12)
        assert (again.status, abs(again.objective)) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("memory", ["full", "limited"])
def test_an_iterate_keeps_the_hessian_unless_the_start_is_warm(memory):
    problem, options = model([-1.2, 1, -1, 1], rosenbrock, lower=-5), [f"Hessian {memory} memory"]
    iterates = iterates_of(problem, options=options)[1]
    hot = iterates_of(problem, options=options, start=iterates[12])[1]
    warm = iterates_of(problem, options=[*options, "Warm start"], start=iterates[12])[1]
    assert hot[3].x == pytest.approx(iterates[15].x, abs=1e-9)
    assert warm[3].x != pytest.approx(iterates[15].x, abs=1e-3)


def chain(n=30):
    """Points in a box that are at most one apart, and are pulled in turn up and down."""
    pull, step = 3.0 * (-1) ** np.arange(n), sp.eye_array(n - 1, n, k=1) - sp.eye_array(n - 1, n)

    def hessian(x, y, weight):
        return weight * sp.diags_array(12 * (x - pull) ** 2) - 2 * step.T @ sp.diags_array(y) @ step

    return Problem(
        x0=np.linspace(0, 1, n),
        lower=-0.2,
        upper=2,
        objective=lambda x: (((x - pull) ** 4).sum(), 4 * (x - pull) ** 3),
        constraints=lambda x: ((step @ x) ** 2, sp.diags_array(2 * step @ x) @ step),
        lagrangian_hessian=hessian,
        row_upper=np.ones(n - 1),
    )


def test_the_barrier_method_goes_on_along_its_own_path():
    problem, options = chain(), "NLP method Barrier"
    result, iterates = iterates_of(problem, options=options)
    again, later = iterates_of(problem, options=options, start=iterates[4])
    assert later[2].x == pytest.approx(iterates[6].x, abs=1e-6)
    assert later[2].row_dual == pytest.approx(iterates[6].row_dual, rel=1e-4)
    assert again.objective == pytest.approx(result.objective)
    problem.upper[:] = np.inf  # The saved duals no longer fit.
    assert solve(problem, options=options, start=iterates[4]).objective == pytest.approx(result.objective)


def test_an_iterate_of_the_first_release_is_a_start_too():
    problem, optimum = hock_schittkowski(71)
    iterate = replace(iterates_of(problem)[1][3])
    del vars(iterate)["_start"]
    result, later = iterates_of(problem, start=pickle.loads(pickle.dumps(iterate)))
    assert (later[0].x, result.objective) == (pytest.approx(iterate.x), pytest.approx(optimum))


def test_an_iterate_of_another_problem_is_refused():
    with pytest.raises(InputError, match="has 2 rows and 4 columns, but the problem has 1 and 2"):
        solve(LP, start=iterates_of(hock_schittkowski(71)[0])[1][0])
