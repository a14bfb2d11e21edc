"""Ending a QP subproblem early (Gill, Murray and Saunders 2005, section 6.3; Murray and Prieto 1995).

The variables are a step from the present point, so one that is zero has not moved. Once the allowance is
spent and some nonbasic variable has left its bound, the nonbasics that have not moved are frozen. The
minimizer of the smaller QP that is left still gives a direction of descent.
"""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.activeset.core.states import is_nonbasic
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason
from cython.cimports.snopt_py.activeset.reduced_hessian.response import Response
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.qp.cut import Cut

from snopt_py.activeset.reduced_hessian.method import ReducedHessian
from snopt_py.linalg.sparse.arrays import mask
from snopt_py.qp.request import Allowance

MOST_DRIFTS = 10  # If R has to be formed again more often than this in one QP, Z is ill-conditioned.
MOST_SWEEPS = 2  # After this many more iterations for each variable, even the smaller QP is cut short.


class EarlyTermination:
    """It lowers the limits of the inner loop, so that the loop stops when the allowance is spent."""

    def __init__(self, method: ReducedHessian) -> None:
        self.method, self.iteration, self.variables = method, method.iteration, method.variables
        self.counters, self.cut = method.monitor.counters, Cut.NONE
        self.first_feasible, self.was_nonbasic = work_reals(self.variables.size), mask(self.variables.size)

    def begin(self, allowance: Allowance, first_iteration: int) -> None:
        """The counters must hold the limit of the whole run."""
        self.iterations, self.new_superbasics = allowance.iterations, allowance.new_superbasics
        self.first_iteration, self.iteration_limit = first_iteration, self.counters.limit
        self.cut, self.drifts = Cut.NONE, 0
        for j in range(self.variables.size):
            self.variables.frozen[j] = 0
        self._lift_limits()
        self.iteration.begin()

    def start_counting(self) -> None:
        """The point is feasible for the first time."""
        for j in range(self.variables.size):
            self.first_feasible[j] = self.variables.value[j]
            self.was_nonbasic[j] = is_nonbasic(self.variables.state[j])
        self._allow(self.iterations)
        most = self.method.basis.superbasics + self.new_superbasics
        self.iteration.superbasics_limit = min(self.iteration.superbasics_limit, most)

    def respond(self, reason: StopReason) -> Response:
        if reason == StopReason.OUT_OF_ITERATIONS and self.counters.limit < self.iteration_limit:
            return Response.CUT_SHORT if self.cut else self._at_limit(Cut.ITERATIONS)
        if reason == StopReason.OUT_OF_SUPERBASICS:
            if self.iteration.superbasics_limit < self.method.superbasics_limit:
                return self._at_limit(Cut.NEW_SUPERBASICS)
            self.cut = Cut.SUPERBASICS
            return Response.CUT_SHORT
        if reason == StopReason.NEW_SUBSPACE and self.method.has_drifted():
            self.drifts += 1
            if self.drifts > MOST_DRIFTS:
                return Response.GIVE_UP
            if self.drifts == 2:
                return Response.CHOOSE_BASIS
        return Response.AS_USUAL

    def _at_limit(self, limit: Cut) -> Response:
        most = self.iterations + MOST_SWEEPS * self.variables.size
        if self._has_moved() or self.counters.iterations - self.first_iteration > most:
            self.cut = limit
            for j in range(self.variables.size):
                is_still = fabs(self.variables.value[j]) <= self.variables.tolerance
                self.variables.frozen[j] = is_still and is_nonbasic(self.variables.state[j])
            self._lift_limits()
            self._allow(most)
            return Response.PRICE_AFRESH
        if limit == Cut.ITERATIONS:
            self._allow(max(self.iterations, 1))
        else:
            self.iteration.superbasics_limit += 1
        return Response.GO_ON

    def _has_moved(self) -> bool:
        for j in range(self.variables.size):
            distance = fabs(self.variables.value[j] - self.first_feasible[j])
            if self.was_nonbasic[j] and distance > self.variables.tolerance:
                return True
        return False

    def _allow(self, iterations: int) -> None:
        self.counters.limit = min(self.iteration_limit, self.counters.iterations + iterations)

    def _lift_limits(self) -> None:
        self.counters.limit = self.iteration_limit
        self.iteration.superbasics_limit = self.method.superbasics_limit
