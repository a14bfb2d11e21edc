"""`least_squares`, beside SciPy's."""

import numpy as np
import pytest
import scipy.optimize as so
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator

from snopt_py import InputError, InputWarning, least_squares

TIMES = np.linspace(0, 5, 30)
DATA = 1 + 3 * np.exp(-0.8 * TIMES) + 0.05 * np.random.default_rng(0).normal(size=30)
DATA[[4, 17]] += 2
START, TIGHT = [0.8, 2.4, 1.0], {"ftol": 1e-15, "xtol": 1e-15, "gtol": 1e-15}


def misfit(x, data=DATA):
    return x[0] + x[1] * np.exp(-x[2] * TIMES) - data


def slopes(x, data=None):
    curve = np.exp(-x[2] * TIMES)
    return np.column_stack([np.ones(len(TIMES)), curve, -x[1] * TIMES * curve])


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        *({"jac": jac} for jac in (slopes, "3-point", "cs")),
        *({"method": method} for method in ("lm", "dogbox")),
        *({"loss": loss, "f_scale": 0.2} for loss in ("soft_l1", "huber", "cauchy", "arctan")),
        {"loss": "huber", "jac": slopes},
        {"loss": lambda z: np.array([np.log1p(z), 1 / (1 + z), -((1 + z) ** -2)])},
        {"bounds": (0.0, 2.5)},
        {"bounds": so.Bounds([0, 0, 0.95], [0.9, np.inf, np.inf]), "jac": slopes},
        {"args": (DATA + 1,), "jac": slopes},
        {"kwargs": {"data": DATA + 1}, "jac": slopes},
        {"x_scale": [1, 10, 0.1]},
        {"x_scale": 2.0},
        {"x_scale": "jac", "diff_step": 1e-7},
    ],
)
def test_it_agrees_with_scipy(arguments):
    ours, theirs = (
        least_squares(misfit, START, **arguments),
        so.least_squares(misfit, START, **arguments, **TIGHT),
    )
    assert (ours.success, ours.status > 0) == (True, True)
    assert ours.cost == pytest.approx(theirs.cost, rel=1e-9)
    for name in "x", "fun", "grad", "active_mask":
        assert ours[name] == pytest.approx(theirs[name], abs=2e-5), name
    if "loss" not in arguments:
        assert ours.jac == pytest.approx(theirs.jac, abs=2e-5)
    assert theirs.keys() <= ours.keys()


@pytest.mark.parametrize("method", ["snopt", "minos", "filtersqp", "npsol"])
def test_other_solvers_serve_too(method):
    assert least_squares(misfit, START, method=method).x == pytest.approx(
        so.least_squares(misfit, START).x, abs=1e-4
    )


@pytest.mark.parametrize("form", [sp.csr_array, aslinearoperator])
def test_the_jacobian_may_be_sparse_or_an_operator(form):
    result = least_squares(misfit, START, lambda x: form(slopes(x)))
    assert sp.csr_array(result.jac).toarray() == pytest.approx(slopes(result.x))
    assert result.fun @ slopes(result.x) == pytest.approx(0, abs=1e-5)


def test_the_jacobian_gives_curve_fits_standard_errors():
    result = least_squares(misfit, START)
    variance = 2 * result.cost / (len(result.fun) - len(result.x))
    _, covariance = so.curve_fit(lambda _, *x: misfit(x, 0), TIMES, DATA, START, ftol=1e-14)
    assert variance * np.linalg.inv(result.jac.T @ result.jac) == pytest.approx(covariance, rel=1e-3)


def test_constraints_hold_with_their_multipliers():
    rows = [so.LinearConstraint([1, 1, 0], 4, 4), so.NonlinearConstraint(lambda x: x[1] * x[2], -np.inf, 1)]
    result = least_squares(misfit, START, slopes, constraints=rows)
    x, (first, second, _) = result.x, result.v
    assert [x[0] + x[1], x[1] * x[2]] == pytest.approx([4, 1])
    assert second > 0
    assert misfit(x) @ slopes(x) + first * [1, 1, 0] + second * [0, x[2], x[1]] == pytest.approx(0, abs=1e-5)


def test_one_variable_and_one_residual_need_no_arrays():
    assert least_squares(lambda x: x[0] ** 2 - 2, 1, lambda x: 2 * x[0]).x == pytest.approx([2**0.5])


def test_calls_are_counted_and_stay_within_the_bounds():
    points = []
    result = least_squares(lambda x: misfit(points.append(x.copy()) or x), START, bounds=(0.5, 2.5))
    assert result.nfev == len(points)
    assert 0.5 <= np.min(points) < np.max(points) <= 2.5


def stop(intermediate_result):
    if intermediate_result.nit == 2:
        raise StopIteration


@pytest.mark.parametrize(
    ("arguments", "status"),
    [({"max_nfev": 2}, 0), ({"options": {"Major iterations": 1}}, 0), ({"callback": stop}, -2)],
)
def test_an_early_end_has_scipys_status(arguments, status):
    result = least_squares(misfit, START, **arguments)
    assert (result.success, result.status) == (False, status)
    assert result.fun == pytest.approx(misfit(result.x))


def test_an_argument_without_effect_says_so():
    with pytest.warns(InputWarning, match="tr_solver"):
        least_squares(misfit, START, tr_solver="lsmr")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"loss": "square"}, "loss must be"),
        ({"f_scale": 0}, "f_scale"),
        ({"bounds": (0, 1, 2)}, "bounds must be"),
        ({"max_nfev": 0}, "max_nfev"),
        ({"method": "newton"}, "newton"),
        ({"x0": [START]}, "x0 has shape"),
        ({"fun": lambda x: np.outer(x, x)}, "a vector of residuals"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        least_squares(**{"fun": misfit, "x0": START} | arguments)
