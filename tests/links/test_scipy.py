"""snopt_py.minimize, beside SciPy's own methods on the same arguments."""

import numpy as np
import pytest
import scipy.optimize as so
import scipy.sparse as sp

import snopt_py
from snopt_py import InputError, InputWarning

SOLVERS = ["snopt", "minos", "filtersqp", "npsol", "nlssol"]
DICTIONARIES = [
    {"type": "ineq", "fun": lambda x, top: [1 - x[0] - 2 * x[1], top - x[0] ** 2 - x[1]], "args": (1,)},
    {"type": "eq", "fun": lambda x: 2 * x[0] + x[1] - 1, "jac": lambda x: [2, 1]},
    {"type": "ineq", "fun": lambda x: 0.4 - x[0]},
]
OBJECTS = [
    so.LinearConstraint(sp.csr_array([[1, 2], [2, 1]]), [-np.inf, 1], [1, 1]),
    so.NonlinearConstraint(
        lambda x: [x[0] ** 2 + x[1], x[0] ** 2 - x[1]],
        -np.inf,
        [0.35, 1],
        jac=lambda x: sp.csr_array([[2 * x[0], 1], [2 * x[0], -1]]),
        hess=lambda x, v: np.diag([2 * v.sum(), 0]),
    ),
]


def ours(*arguments, **keywords):
    return so.minimize(*arguments, method=snopt_py.minimize, **keywords)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_script_for_slsqp(solver):
    script = {"bounds": [(0, 1), (-0.5, None)], "constraints": DICTIONARIES, "jac": so.rosen_der}
    peer = so.minimize(so.rosen, [0.5, 0], method="SLSQP", options={"ftol": 1e-12}, **script)
    result = ours(so.rosen, [0.5, 0], options={"ftol": 1e-12, "disp": False, "solver": solver}, **script)
    assert (result.success, result.status) == (True, 0)
    for name in "x", "fun", "jac", "multipliers":
        assert result[name] == pytest.approx(peer[name], abs=1e-5)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_script_for_trust_constr(solver):
    script = {
        "bounds": so.Bounds([0, -0.5], [1, 2]),
        "constraints": OBJECTS,
        "jac": so.rosen_der,
        "hess": so.rosen_hess,
    }
    tight = {"gtol": 1e-12, "barrier_tol": 1e-12, "xtol": 1e-14}
    peer = so.minimize(so.rosen, [0.5, 0], method="trust-constr", options=tight, **script)
    with pytest.warns(InputWarning, match="no effect: barrier_tol, xtol"):
        result = ours(so.rosen, [0.5, 0], options=tight | {"solver": solver}, **script)
    assert (result.success, result.x) == (True, pytest.approx(peer.x, abs=1e-6))
    for name in "v", "constr":
        assert np.concatenate(result[name]) == pytest.approx(np.concatenate(peer[name]), abs=1e-3)
    assert max(result.optimality, result.constr_violation) < 1e-7


def shifted(x, shift):
    return so.rosen(x - shift)


@pytest.mark.parametrize("call", [ours, snopt_py.minimize])
@pytest.mark.parametrize(
    "jac", [None, False, "2-point", "3-point", "cs", True, lambda x, shift: so.rosen_der(x - shift)]
)
def test_every_kind_of_jac(call, jac):
    fun = (lambda x, shift: (shifted(x, shift), so.rosen_der(x - shift))) if jac is True else shifted
    result = call(fun, [0, 0, 0], args=2, jac=jac, tol=1e-12)
    assert (result.success, result.x) == (True, pytest.approx(3, abs=1e-4))


def test_hessians_serve_filtersqp():
    counts = [
        snopt_py.minimize(so.rosen, np.zeros(6), method="filtersqp", jac=so.rosen_der, **second)
        for second in ({}, {"hess": so.rosen_hess}, {"hessp": so.rosen_hess_prod}, {"hess": so.BFGS()})
    ]
    assert all(each.success for each in counts)
    assert counts[0].nfev == counts[3].nfev > 3 * counts[1].nfev == 3 * counts[2].nfev


def test_a_sparsity_pattern_saves_differences():
    calls = []

    def rows(x):
        calls.append(1)
        return x**2

    constraint = so.NonlinearConstraint(rows, 1, np.inf, finite_diff_jac_sparsity=sp.eye_array(300))
    result = ours(lambda x: (x @ x, 2 * x), np.full(300, 2), jac=True, constraints=constraint)
    assert (result.fun, len(calls) < 100) == (pytest.approx(300), True)


def test_the_three_kinds_of_callback():
    points, values = [], []
    result = ours(so.rosen, [0, 0], callback=points.append)
    assert (len(points), points[-1].tolist()) == (result.nit, result.x.tolist())

    def stop_at_three(intermediate_result):
        values.append(intermediate_result.fun)
        if len(values) == 3:
            raise StopIteration

    stopped = ours(so.rosen, [0, 0], callback=stop_at_three)
    assert (stopped.success, stopped.fun) == (False, values[2])
    assert ours(so.rosen, [0, 0], callback=lambda x, state: state.nit == 2).nit == 2


@pytest.mark.parametrize("solver", SOLVERS)
def test_maxiter_and_disp(solver, capsys):
    result = ours(so.rosen, [0, 0], options={"maxiter": 2, "disp": True, "solver": solver})
    assert (result.success, result.status != 0, result.nit <= 2) == (False, True, True)
    assert result.message in capsys.readouterr().out


def test_specs_options_with_blanks_or_underscores():
    for options in (
        {"Major iterations limit": 3},
        {"major_iterations": 3, "Hessian limited memory": True, "maximize": 0},
    ):
        assert ours(so.rosen, [0, 0], options=options).nit == 3
    with pytest.raises(InputError, match="unknown keyword 'max iterations'"):
        ours(so.rosen, [0, 0], options={"max_iterations": 3})


def test_an_infeasible_problem_is_no_success():
    result = ours(so.rosen, [0, 0], constraints={"type": "eq", "fun": lambda x: x @ x + 1})
    assert (result.success, result.status, result.maxcv) == (False, 13, pytest.approx(1))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"bounds": [(0, 1)] * 3}, "bounds has 3 entries"),
        ({"bounds": [0, 1]}, "a pair of numbers for each variable"),
        ({"bounds": [(0, 1), (2, 1)]}, r"x\[1\] has the lower bound 2.0, above"),
        ({"constraints": {"type": "less", "fun": sum}}, "'eq' or 'ineq'"),
        ({"constraints": so.LinearConstraint([1, 2, 3])}, "3 columns"),
        ({"constraints": {"type": "eq", "fun": sum, "jac": lambda x: [1]}}, "jac returned shape"),
        ({"jac": "4-point"}, "jac must be"),
        ({"method": "sqopt"}, "needs snopt"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        snopt_py.minimize(so.rosen, [0, 0], **arguments)


def test_constraints_may_share_one_array_for_their_results():
    shared = np.zeros(2)

    def into_shared(*entries):
        shared[:] = entries
        return shared

    rows = [
        {
            "type": "ineq",
            "fun": lambda x: into_shared(1 - x @ x, 0)[:1],
            "jac": lambda x: into_shared(*-2 * x),
        },
        {
            "type": "ineq",
            "fun": lambda x: into_shared(0.5 - x[1], 0)[:1],
            "jac": lambda x: into_shared(0, -1),
        },
    ]
    result = snopt_py.minimize(
        lambda x: (x - 2) @ (x - 2), [0, 0], jac=lambda x: 2 * (x - 2), constraints=rows
    )
    assert result.x == pytest.approx([0.75**0.5, 0.5])


@pytest.mark.filterwarnings("ignore:the matrix subclass")
def test_a_constraint_may_return_a_numpy_matrix():
    row = {"type": "ineq", "fun": lambda x: 1 - np.matrix(np.eye(2)) @ x}
    assert snopt_py.minimize(lambda x: (x - 2) @ (x - 2), [0, 0], constraints=row).x == pytest.approx([1, 1])


def test_a_damaged_sparse_constraint_is_refused_before_it_is_stacked():
    damaged = sp.csr_array(np.ones((3, 2)))
    damaged.indptr[1] = 10**8
    rows = [so.LinearConstraint(damaged, 1, 2), so.LinearConstraint([[1, 0]], 0, 1)]
    with pytest.raises(InputError, match="matrix must be"):
        snopt_py.minimize(lambda x: x @ x, [1, 1], constraints=rows)


@pytest.mark.parametrize(
    "bounds",
    [
        lambda: zip([None, 0], [0.5, None], strict=True),
        lambda: (pair for pair in [(np.nan, 0.5), (0, np.nan)]),
        lambda: np.array([(None, 0.5), (0, None)], float),
        lambda: so.Bounds([np.nan, 0], [0.5, np.nan]),
    ],
)
def test_bounds_are_any_iterable_and_nan_is_no_bound(bounds):
    assert ours(so.rosen, [-3, 4], bounds=bounds()).x == pytest.approx([0.5, 0.25], abs=1e-5)


def test_maxiter_may_be_infinite():
    assert ours(so.rosen, [0, 0], options={"maxiter": np.inf}).x == pytest.approx([1, 1], abs=1e-4)


@pytest.mark.parametrize(
    ("answer", "stops"), [(np.True_, True), (1, True), ("enough", True), (0, False), (np.ones(2), False)]
)
def test_any_true_value_from_a_callback_stops(answer, stops):
    for callback in lambda intermediate_result: answer, lambda x, state: answer:
        assert ours(so.rosen, [0, 0], callback=callback).success is not stops
    assert ours(so.rosen, [0, 0], callback=lambda x: answer).success


def test_multipliers_of_rows_with_one_bound_are_those_of_slsqp():
    script = {
        "fun": lambda x: (x - [2, -3, 1]) @ (x - [2, -3, 1]),
        "x0": np.zeros(3),
        "constraints": [
            so.NonlinearConstraint(lambda x: x[0] ** 3, -np.inf, 1),
            so.LinearConstraint([0, 1, 0], lb=-1),
            so.LinearConstraint([0, 0, 1], -2, -2),
        ],
    }
    assert ours(**script).multipliers == pytest.approx([-6, 2 / 3, 4], abs=1e-4)
    assert so.minimize(method="SLSQP", **script).multipliers == pytest.approx([-6, 2 / 3, 4], abs=1e-3)


def test_the_state_and_the_result_have_the_fields_of_trust_constr():
    calls, states = [], []

    def hess(x):
        calls.append(1)
        return so.rosen_hess(x)

    script = {"bounds": so.Bounds([0, -0.5], [1, 2]), "constraints": OBJECTS, "jac": so.rosen_der}
    peer = so.minimize(so.rosen, [0.5, 0], method="trust-constr", hess=so.rosen_hess, **script)
    script |= {"hess": hess, "options": {"solver": "filtersqp"}, "callback": lambda x, s: states.append(s)}
    result = ours(so.rosen, [0.5, 0], **script)
    assert peer.keys() <= result.keys()
    assert peer.keys() - states[0].keys() == {"message", "success"}
    assert (result.nhev, result.constr_nhev) == (len(calls), [0, len(calls), 0])
    assert [state.niter for state in states] == list(range(1, result.nit + 1))
    for state in states:
        assert state.grad == pytest.approx(so.rosen_der(state.x))
        assert state.constr[1] == pytest.approx(OBJECTS[1].fun(state.x))
        assert state.jac[1].toarray() == pytest.approx(OBJECTS[1].jac(state.x).toarray())
        terms = sum(jacobian.T @ v for jacobian, v in zip(state.jac, state.v, strict=True))
        assert state.lagrangian_grad == pytest.approx(state.grad + terms, abs=1e-9)


def test_a_sparsity_pattern_of_the_wrong_shape_is_ignored():
    disc = so.NonlinearConstraint(lambda x: x @ x, 0, 2, finite_diff_jac_sparsity=42)
    with pytest.warns(InputWarning, match=r"its shape is \(1, 1\), not \(1, 2\)"):
        assert ours(sum, [1, 0], constraints=disc).x == pytest.approx([-1, -1], abs=1e-5)
