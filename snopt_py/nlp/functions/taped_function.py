"""Calling a function that is a tape of ours, as those of a .nl file are. That needs no GIL."""

from cython.cimports.cpython.time import perf_counter
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers
from cython.cimports.snopt_py.linalg.vectors import copy_integers, multiply_by

from snopt_py.autodiff.functions import ScalarFunction, VectorFunction
from snopt_py.autodiff.nodes import Nodes
from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.csc_products import csc_arrays
from snopt_py.model.problem import Problem
from snopt_py.model.residuals import NonlinearSquares
from snopt_py.nlp.functions.function import Function
from snopt_py.nlp.functions.sum_of_squares import SumOfSquares
from snopt_py.nlp.functions.user_function import UserFunction


def functions_of(problem: Problem, derivative_level: int, watch: Watch) -> list[Function | None]:
    """Return the objective and the constraints. Their tapes get storage that no other solve shares."""
    functions, copies = list[Function | None](), dict[Nodes, Nodes]()
    for is_objective, given in (True, problem.objective), (False, problem.constraints):
        all_known = derivative_level in ((1, 3) if is_objective else (2, 3))
        function: Function | None = None
        if all_known and isinstance(given, ScalarFunction if is_objective else VectorFunction):
            nodes = copies[given.tape.nodes] = copies.get(given.tape.nodes) or given.tape.nodes.private_copy()
            taped = TapedFunction(problem, given, nodes, watch)
            function = taped if taped.fits() else None
        elif isinstance(given, NonlinearSquares):
            function = SumOfSquares(problem, all_known, watch)
        functions.append(function or (given and UserFunction(problem, is_objective, all_known, watch)))
    return functions


class TapedFunction(Function):
    def __init__(
        self, problem: Problem, given: ScalarFunction | VectorFunction, nodes: Nodes, watch: Watch
    ) -> None:
        Function.__init__(self, problem, isinstance(given, ScalarFunction), True, watch)
        self.tape, self.factor = (
            given.tape.on(nodes),
            given.factor if isinstance(given, ScalarFunction) else 1.0,
        )
        self._take_places(self.tape.pattern)

    def fits(self) -> bool:
        """Say whether the derivatives lie in the problem's pattern, which may have been edited."""
        if self.places.shape != self.shape:
            return False
        for k in range(self.places.count):
            if not self.columns[self.places.column[k]]:
                return False
        if self.is_objective or self.problem.jacobian_pattern is None:
            return True

        # The tape lists its derivatives by rows, so each column's come in order.
        start, index, _ = csc_arrays(self.problem.jacobian_pattern)
        place = work_integers(len(start))
        copy_integers(start, place)
        for k in range(self.places.count):
            i, j = self.places.row[k], self.places.column[k]
            while place[j] < start[j + 1] and index[place[j]] < i:
                place[j] += 1
            if place[j] == start[j + 1] or index[place[j]] != i:
                return False
        return True

    def _compute(self, x: Reals, wants_derivatives: bool) -> bool:
        began = perf_counter()
        self.tape.find_values(x, self.value)
        multiply_by(self.value, self.factor)
        if wants_derivatives:
            self.tape.find_derivatives(self.entry)
            multiply_by(self.entry, self.factor)
        self._seconds += perf_counter() - began
        return self._has_finite_values() and (not wants_derivatives or self._has_usable_derivatives())
