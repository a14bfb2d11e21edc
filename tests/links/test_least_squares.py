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
        {"jac": slopes, "diff_step": 0.1},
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
    assert ours.jac == pytest.approx(theirs.jac, abs=2e-4)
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
    assert intermediate_result.fun == pytest.approx(misfit(intermediate_result.x))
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
        ({"loss": "huber", "f_scale": 0}, "f_scale"),
        ({"bounds": (0, 1, 2)}, "bounds must be"),
        ({"diff_step": 0}, "diff_step"),
        ({"max_nfev": 0}, "max_nfev"),
        ({"method": "newton"}, "newton"),
        ({"x0": [START]}, "x0 has shape"),
        ({"fun": lambda x: np.outer(x, x)}, "a vector of residuals"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        least_squares(**{"fun": misfit, "x0": START} | arguments)


NATURAL_UNITS = {  # Each has a model, its times, its true parameters and a start that knows nothing.
    "nanoseconds": (lambda x, t: x[0] * np.exp(-t / x[1]) + x[2], (0, 5e-8), [2e-6, 1e-8, 1e-7], [1, 1, 1]),
    "pascals": (lambda x, t: x[0] + x[1] * np.exp(-x[2] * t), (0, 10), [101325, 5, 0.5], [0, 0, 0]),
}


@pytest.mark.parametrize("name", NATURAL_UNITS)
def test_a_far_start_does_not_hide_the_rest_of_the_fit(name):
    curve, span, truth, start = NATURAL_UNITS[name]
    times = np.linspace(*span, 60)
    data = curve(truth, times)
    data += 0.02 * data.std() * np.random.default_rng(12).normal(size=60)
    best = so.least_squares(
        lambda z: (curve(z * truth, times) - data) / data.std(), np.ones(3), x_scale="jac"
    )
    with np.errstate(all="ignore"):
        result = least_squares(lambda x: curve(x, times) - data, start, bounds=(0, np.inf))
    assert result.success
    assert result.x / truth == pytest.approx(best.x, rel=1e-4)


@pytest.mark.parametrize(
    ("noisy", "arguments"),
    [
        (lambda x: misfit(x.astype("f4")).astype("f4"), {}),
        (lambda x: misfit(x).round(7), {"diff_step": 1e-3}),
    ],
)
def test_differences_follow_the_precision_of_the_residuals(noisy, arguments):
    result = least_squares(noisy, START, **arguments)
    assert result.success
    assert result.cost == pytest.approx(so.least_squares(misfit, START).cost, rel=1e-5)
    assert result.jac == pytest.approx(slopes(result.x), abs=2e-3)


@pytest.mark.parametrize("method", ["nlssol", "npsol"])
def test_a_sum_of_squares_is_never_unbounded(method):
    """The noise is not declared, so the Hessian becomes singular."""
    times = np.linspace(0, 4, 30)
    data = 3 * np.exp(-1.3 * times) + 0.5 + 0.01 * np.sin(37 * times)

    def noisy(x):
        a, b, c = x.astype("f4")
        return (a * np.exp(-b * times) + c - data).astype("f4").astype(float)

    with np.errstate(all="ignore"):
        assert "unbounded" not in least_squares(noisy, [1, 1, 1], method=method).message


def test_a_robust_fit_in_poor_coordinates():
    hours = np.arange(100.0)
    data = 3 + 0.07 * hours + 0.1 * np.random.default_rng(0).normal(size=100)
    robust = {"loss": "soft_l1", "f_scale": 0.1}
    result = least_squares(lambda x: x[0] + x[1] * (1.7e9 + 3600 * hours) - data, [0, 0], **robust)
    best = so.least_squares(lambda x: x[0] + x[1] * hours - data, [0, 0], **robust, **TIGHT)
    assert (result.success, result.cost) == (True, pytest.approx(best.cost, rel=1e-9))
