"""An objective that is half the sum of the squares of the user's residuals r, whose Jacobian is J:

    f = r'r / 2,        g = J'r.

Missing derivatives are estimated by differences of r, which are more accurate than those of f and give J.
A robust loss bends r sharply, so it is applied afterwards, by the chain rule.
"""

from operator import add
from typing import Any

import numpy as np
import scipy.sparse as sp
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import inner

from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import Reals, integers, share
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.sparse.pattern import Pattern
from snopt_py.model.checks import has_jacobian
from snopt_py.model.problem import Problem
from snopt_py.model.solution import Calls
from snopt_py.nlp.functions.finite_differences import Differences
from snopt_py.nlp.functions.function import Function, Output
from snopt_py.nlp.functions.user_function import UserFunction

REMEMBERED = 4  # A line search nearly always accepts one of its last few trials.


class ResidualFunction(UserFunction):
    """It counts as an objective with a row for each residual. The first call shows how many there are."""

    def __init__(self, problem: Problem, all_known: bool, watch: Watch) -> None:
        UserFunction.__init__(self, problem, True, all_known, watch)
        self.name, self._is_sized = "the residual function", False

    def row_name(self, k: int) -> str:
        return f"residual {k + 1}"

    def _call(self, x: Reals, wants_derivatives: bool) -> Any:
        result = UserFunction._call(self, x, wants_derivatives)
        if not self._is_sized:
            values, jacobian = result if has_jacobian(result) else (result, None)
            self._take_size(self._numbers(values, "value").size, sp.issparse(jacobian))
        return result

    def _take_size(self, count: int, is_sparse: bool) -> None:
        self.rows, self.value = share(self, "rows", integers(count, -1)), work_reals(count)
        self.shape = self._wanted_shape = count, len(self.columns)
        self._is_sized, self._is_whole = True, not is_sparse
        self._take_places(
            Pattern(integers(0), integers(0), self.shape) if is_sparse else self.whole_pattern()
        )


class SumOfSquares(Function):
    """A derivative of f is NaN if any in that column of J is missing."""

    def __init__(self, problem: Problem, all_known: bool, watch: Watch) -> None:
        Function.__init__(self, problem, True, all_known, watch)
        self.residuals, self._outputs = ResidualFunction(problem, all_known, watch), dict[bytes, Output]()
        self.loss = getattr(problem.objective, "loss", None)
        self._take_places(self.whole_pattern())

    def calls(self) -> Calls:
        return Calls._make(map(add, Function.calls(self), self.residuals.calls()))

    def residuals_at(self, x: Reals) -> Output:
        """Return what the user's function gave. It is called again only if that has been forgotten."""
        return self._outputs.get(as_array(x).tobytes()) or self.residuals.output(x, "check")

    def gradient(self, output: Output) -> Reals:
        """Return J'r at the places of the gradient."""
        weighted = np.multiply(*self.loss(output.values)) if self.loss else output.values
        return output.derivatives.transposed_times(weighted)[as_array(self.places.column)]

    def _compute(self, x: Reals, wants_derivatives: bool) -> bool:
        residuals = self.residuals
        if not residuals._compute(x, wants_derivatives):
            self.error = residuals.error
            return False
        changed = self.loss(as_array(residuals.value))[0] if self.loss else residuals.value
        self.value[0], self.may_lack = 0.5 * inner(changed, changed), residuals.may_lack
        if wants_derivatives:
            jacobian = residuals.places.triplets(as_array(residuals.entry).copy())
            output = _remember(self._outputs, x, Output(as_array(residuals.value).copy(), jacobian))
            as_array(self.entry)[:] = self.gradient(output)
        return self._has_finite_values() and (not wants_derivatives or self._has_usable_derivatives())


class ResidualDifferences(Differences):
    """Its `function` is that of the residuals, but it completes the gradient of their sum of squares."""

    def __init__(self, squares: SumOfSquares, *intervals: float) -> None:
        Differences.__init__(self, squares.residuals, *intervals)
        self.squares, self._completed = squares, dict[bytes, Output]()

    def complete(self, x: Reals, output: Output, central: bool) -> Triplets:
        if not np.isnan(output.derivatives.value).any():
            return output.derivatives
        return output.derivatives._replace(value=self.squares.gradient(self._estimate_all(x, central)))

    def residuals_at(self, x: Reals, central: bool) -> Output:
        """Return the residuals and their whole Jacobian, with the latest estimates for this x."""
        return self._completed.get(as_array(x).tobytes()) or self._estimate_all(x, central)

    def _estimate_all(self, x: Reals, central: bool) -> Output:
        given = self.squares.residuals_at(x)
        jacobian = Differences.complete(self, x, given, central)
        return _remember(self._completed, x, Output(given.values, jacobian))


def differences_for(function: Function, intervals: tuple[float, ...]) -> Differences:
    if isinstance(function, SumOfSquares):
        return ResidualDifferences(function, *intervals)
    return Differences(function, *intervals)


def _remember(outputs: dict[bytes, Output], x: Reals, output: Output) -> Output:
    key = as_array(x).tobytes()
    outputs.pop(key, None)
    outputs[key] = output
    if len(outputs) > REMEMBERED:
        del outputs[next(iter(outputs))]
    return output
