"""Ending a QP subproblem early (Gill, Murray and Saunders 2005, section 6.3; Murray and Prieto 1995).

The variables are a step from the present point, so one that is zero has not moved. Once the allowance is
spent and some nonbasic variable has left its bound, the nonbasics that have not moved are frozen. The
minimizer of the smaller QP that is left still gives a direction of descent.
"""

from enum import Enum, auto

import numpy as np

from snopt_py.activeset.core.stop_reason import StopReason
from snopt_py.activeset.reduced_hessian.method import ReducedHessian
from snopt_py.model.start import is_nonbasic
from snopt_py.qp.request import Allowance
from snopt_py.qp.result import Cut

MOST_DRIFTS = 10  # If R has to be formed again more often than this in one QP, Z is ill-conditioned.
MOST_SWEEPS = 2  # After this many more iterations for each variable, even the smaller QP is cut short.


class Response(Enum):
    """What the solver is to do, now that its compiled loop has stopped."""

    AS_USUAL = auto()
    GO_ON = auto()  # A limit has been raised.
    PRICE_AFRESH = auto()  # Variables have been frozen.
    CHOOSE_BASIS = auto()  # Forming R again did not stop it from drifting, so Z may be at fault.
    CUT_SHORT = auto()
    GIVE_UP = auto()  # The null-space basis is too ill-conditioned.


class EarlyTermination:
    """It lowers the limits of the compiled loop, so that the loop stops when the allowance is spent."""

    def __init__(self, method: ReducedHessian) -> None:
        self.method, self.iteration, self.variables = method, method.iteration, method.variables
        self.counters = method.monitor.counters
        self.first_feasible = np.zeros(self.variables.size)
        self.cut: Cut | None = None

    def begin(self, allowance: Allowance, first_iteration: int) -> None:
        """The counters must hold the limit of the whole run."""
        self.allowance, self.first_iteration = allowance, first_iteration
        self.iteration_limit = self.counters.limit
        self.cut, self.drifts = None, 0
        np.asarray(self.variables.frozen)[:] = 0
        self._lift_limits()
        self.iteration.begin()

    def start_counting(self) -> None:
        """The point is feasible for the first time."""
        self.first_feasible[:] = self.variables.value
        self.was_nonbasic = is_nonbasic(np.asarray(self.variables.state))
        self._allow(self.allowance.iterations)
        most = self.method.basis.superbasics + self.allowance.new_superbasics
        self.iteration.superbasics_limit = min(self.iteration.superbasics_limit, most)

    def respond(self, reason: StopReason) -> Response:
        if reason is StopReason.OUT_OF_ITERATIONS and self.counters.limit < self.iteration_limit:
            return Response.CUT_SHORT if self.cut else self._at_limit(Cut.ITERATIONS)
        if reason is StopReason.OUT_OF_SUPERBASICS:
            if self.iteration.superbasics_limit < self.method.settings.superbasics_limit:
                return self._at_limit(Cut.NEW_SUPERBASICS)
            self.cut = Cut.SUPERBASICS
            return Response.CUT_SHORT
        if reason is StopReason.NEW_SUBSPACE and self.method.has_drifted():
            self.drifts += 1
            if self.drifts > MOST_DRIFTS:
                return Response.GIVE_UP
            if self.drifts == 2:
                return Response.CHOOSE_BASIS
        return Response.AS_USUAL

    def _at_limit(self, limit: Cut) -> Response:
        value, tolerance = np.asarray(self.variables.value), self.variables.tolerance
        most = self.allowance.iterations + MOST_SWEEPS * len(value)
        has_moved = (np.abs(value - self.first_feasible)[self.was_nonbasic] > tolerance).any()
        if has_moved or self.counters.iterations - self.first_iteration > most:
            self.cut = limit
            is_still = is_nonbasic(np.asarray(self.variables.state)) & (np.abs(value) <= tolerance)
            np.asarray(self.variables.frozen)[:] = is_still
            self._lift_limits()
            self._allow(most)
            return Response.PRICE_AFRESH
        if limit is Cut.ITERATIONS:
            self._allow(max(self.allowance.iterations, 1))
        else:
            self.iteration.superbasics_limit += 1
        return Response.GO_ON

    def _allow(self, iterations: int) -> None:
        self.counters.limit = min(self.iteration_limit, self.counters.iterations + iterations)

    def _lift_limits(self) -> None:
        self.counters.limit = self.iteration_limit
        self.iteration.superbasics_limit = self.method.settings.superbasics_limit
