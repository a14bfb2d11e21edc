"""What the user's functions may return; differences for what they leave out; checks of the rest."""

import array
import re
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from nonlinear_models import first_order_error, hock_schittkowski, model, rosenbrock

from snopt_py import InputError, InputWarning, Problem, solve
from snopt_py.nlp.globalization.wolfe_search import WolfeSearch

WARNS = pytest.mark.filterwarnings("ignore:The derivative of")


def log_of(problem, options=""):
    result = solve(problem, options=f"Print file log\n{options}")
    return result, " ".join(Path("log").read_text().split())


def chain(n, with_jacobian=False):
    """Rows x[i]^2 + sin x[i + 1] = 1, and the sum of the squares to minimize."""

    def rows(x):
        jacobian = sp.diags_array([2 * x[:-1], np.cos(x[1:])], offsets=[0, 1], shape=(n - 1, n))
        values = x[:-1] ** 2 + np.sin(x[1:])
        return (values, jacobian) if with_jacobian else values

    pattern = sp.eye_array(n - 1, n) + sp.eye_array(n - 1, n, k=1)
    return Problem(
        x0=np.ones(n),
        hessian=sp.eye_array(n),
        constraints=rows,
        jacobian_pattern=pattern,
        row_lower=np.ones(n - 1),
        row_upper=1,
    )


def test_columns_that_share_no_row_are_differenced_together():
    result, log = log_of(chain(200))
    assert result.objective == pytest.approx(solve(chain(200, True)).objective, rel=1e-7)
    forward, central = (
        int(re.search(f"{kind} differencing (\\d+)", log)[1]) for kind in ("forward", "central")
    )
    assert 0 < forward <= 2 * result.function_evaluations
    assert 0 < central <= 4 * (result.function_evaluations + 2)  # The intervals are calibrated twice.


@pytest.mark.parametrize("height", [0, 1e3])
@pytest.mark.parametrize("start", [[0, 0], [-1.2, 1], [2, 2], [0, 0, 0, 0]])
def test_differences_reach_the_default_tolerance_in_a_narrow_valley(start, height):
    result = solve(model(start, lambda x: height + rosenbrock(x), exact=False))
    assert (result.status, result.x) == ("optimal", pytest.approx(1, abs=1e-4))


def test_differences_stay_within_the_bounds():
    def objective(x):
        assert ((lower <= x) & (x <= upper)).all()
        return np.sum((x - [-1, 2, 5, 5, 0.5]) ** 2)

    lower, upper = np.array([0, 0, 1, 1, 0]), np.array([1, 1, 1 + 1e-7, 1, 1])
    result = solve(Problem(x0=np.ones(5), objective=objective, lower=lower, upper=upper))
    assert result.x.tolist() == [0, 1, 1 + 1e-7, 1, pytest.approx(0.5, abs=1e-6)]
    assert result.reduced_gradient[:3] == pytest.approx([2, -2, -8], abs=1e-4)


def test_differences_step_away_from_where_the_function_is_undefined():
    result = solve(Problem(x0=[1], objective=lambda x: np.sqrt(1 - x[0]) ** 4 + x[0] ** 2))
    assert (result.status, result.x[0]) == ("optimal", pytest.approx(0.5))


def altered(which, change, number=71):
    problem = hock_schittkowski(number)[0]
    function = getattr(problem, which)

    def changed(x):
        values, derivatives = function(x)
        return values, change(derivatives)

    setattr(problem, which, changed)
    return problem


def with_entry(place, change):
    def apply(derivatives):
        derivatives[place] = change(derivatives[place])
        return derivatives

    return apply


def test_only_the_entries_that_are_marked_are_differenced():
    result, log = log_of(altered("constraints", with_entry((1, 2), lambda _: np.nan)), "Derivative level 1")
    assert "defined 7 out of 8 constraint gradients. The user has defined 4 out of 4" in log
    assert first_order_error(hock_schittkowski(71)[0], result) < 1e-5


def test_derivatives_that_are_said_to_be_unknown_are_not_trusted():
    result = solve(altered("objective", np.negative), options="Derivative level 2")
    assert result.objective == pytest.approx(17.0140173)


@pytest.mark.parametrize("level", [0, 2, 3])
def test_a_wrong_jacobian_element_is_named(level):
    with pytest.warns(InputWarning, match="by column x +3"):
        result, log = log_of(
            altered("constraints", with_entry((1, 2), lambda a: 2 * a)), f"Verify level {level}"
        )
    assert "The derivative of row r 2 by column x 3 is given as 20, but differences make it 10." in log
    assert (result.info == 52, log.count("bad?")) == (level > 0, level > 0)


@pytest.mark.parametrize(
    ("options", "is_found"),
    [
        ("Verify level 1", True),
        ("Verify level 2", False),
        ("Verify level 3\nStart objective check at column 3", False),
        ("Verify level 3\nStop objective check at column 1", False),
        ("Verify level 3\nStart objective check at column 2\nStop objective check at column 2", True),
    ],
)
@WARNS
def test_a_wrong_gradient_element_is_found_where_it_is_sought(options, is_found):
    result, log = log_of(altered("objective", with_entry(1, np.negative)), options)
    assert (result.info == 51) == is_found
    assert "The derivative of the objective by column x 2 is given as -1," in log


@WARNS
def test_an_element_that_is_missing_from_the_pattern_is_found():
    problem = altered("constraints", with_entry((0, 3), lambda _: 0))
    problem.jacobian_pattern = [[1, 1, 1, 0], [1, 1, 1, 1]]
    assert "row r 1 by column x 4 is given as 0," in log_of(problem, "Verify level 2")[1]


def test_neither_curvature_nor_size_raises_a_false_alarm():
    def objective(x):
        return 1e9 + 1e8 * (x[0] - 1) ** 2 + x[1] ** 2, [2e8 * (x[0] - 1), 2 * x[1]]

    result, log = log_of(Problem(x0=[1, 1], objective=objective), "Verify level 3")
    assert (result.status, "incorrect" in log) == ("optimal", False)


def test_a_singularity_nearby_raises_no_false_alarm():
    problem = Problem(x0=[1e-8], lower=1e-8, objective=lambda x: (x - np.log(x), 1 - 1 / x))
    assert solve(problem, options="Verify level 3").x == pytest.approx([1], abs=1e-5)


def test_a_fixed_column_needs_no_derivative():
    problem = Problem(
        x0=[0, 4], upper=[0, 9], objective=lambda x: (np.sqrt(x).sum(), 0.5 / np.sqrt(x)), lower=[0, 1]
    )
    assert solve(problem).x.tolist() == [0, 1]


def test_verify_level_minus_one_checks_nothing():
    assert "seem to be" not in log_of(altered("objective", np.negative), "Verify level -1")[1]


@pytest.mark.parametrize(
    "form", [sp.coo_array, sp.csr_matrix, sp.lil_array, np.ndarray.tolist, np.asfortranarray]
)
def test_the_forms_of_a_jacobian(form):
    assert solve(altered("constraints", form)).objective == pytest.approx(17.0140173)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"objective": lambda x: None}, "the objective returned a value that is not real: it is None"),
        ({"objective": lambda x: 1j}, "it is complex"),
        ({"objective": lambda x: 10**400}, "too large"),
        ({"objective": lambda x: x}, "the objective returned 3 values, not 1"),
        ({"objective": lambda x: (1.0, [1, 2])}, r"derivatives of shape \(2,\), not \(3,\)"),
        (
            {"objective": lambda x: (x @ x, 2 * x), "objective_columns": [0]},
            "column x +2 is not zero, but is outside",
        ),
        ({"constraints": lambda x: [x[0], x @ x], "row_lower": 1}, "2 values, not 1, .* in the row bounds"),
        ({"constraints": lambda x: [x @ x], "matrix": np.eye(3)}, "1 values, not 3, .* nonlinear_rows must"),
        ({"constraints": lambda x: (x[:2], np.ones((3, 2))), "row_upper": [1, 1]}, r"\(3, 2\), not \(2, 3\)"),
        (
            {"constraints": lambda x: ([x @ x], [2 * x]), "row_upper": 1, "jacobian_pattern": [[1, 0, 1]]},
            "row r +1 by column x +2 is not zero, but is outside the pattern",
        ),
    ],
)
def test_what_a_function_may_not_return(arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve(Problem(x0=[1, 1, 1], **arguments))


@pytest.mark.parametrize("first", [1e-4, 0.3, 1.0, 50.0])
@pytest.mark.parametrize("tolerance", [0.9, 0.1, 0.01])
@pytest.mark.parametrize("with_slopes", [True, False])
def test_the_line_search_satisfies_the_wolfe_conditions(first, tolerance, with_slopes):
    """On the first test function of More and Thuente (1994)."""

    def exact(step):
        return -step / (step**2 + 2), (step**2 - 2) / (step**2 + 2) ** 2

    class Search(WolfeSearch):
        def evaluate(self, trial):
            trial.value = exact(trial.step)[0]
            if with_slopes:
                trial.slope = exact(trial.step)[1]

    search = Search()
    search.origin.value, search.origin.slope = exact(0)
    search.first, search.shortest, search.longest, search.tolerance = first, 1e-16, 1e3, tolerance
    value, slope = exact(step := search.search())
    assert value <= -0.5e-4 * step < 0
    assert abs(slope) <= 0.5 * (tolerance if with_slopes else max(tolerance, 0.3))


def test_two_values_in_any_kind_of_sequence_are_told_from_a_pair():
    def rows(x):
        return array.array("d", [x @ x, x[0]]), [2 * x, [1, 0]]

    result = solve(Problem(x0=[1, 0], cost=[-1, -1], row_upper=[2, 3], constraints=rows))
    assert result.x == pytest.approx([1, 1], abs=1e-5)
