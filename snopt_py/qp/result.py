"""What a QP method gives back: why it stopped, and the point at which it did."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.arrays import Integers, integers, reals
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Checkpoint, Phase
from snopt_py.model.solution import Ray
from snopt_py.model.start import Start
from snopt_py.qp.program import Program


class Goal(NamedTuple):
    """What to minimize once the hard bounds hold: the objective or not, plus weighted elastic violations."""

    objective: bool = True
    is_elastic: bool = False
    weight: float = 0.0


class QpStatus(Enum):
    """Each value is what the status means for a run that ends with it."""

    OPTIMAL = Outcome.OPTIMAL
    INFEASIBLE = Outcome.INFEASIBLE
    UNBOUNDED = Outcome.UNBOUNDED
    ITERATION_LIMIT = Outcome.ITERATION_LIMIT
    SUPERBASICS_LIMIT = Outcome.SUPERBASICS_LIMIT
    TIME_LIMIT = Outcome.TIME_LIMIT
    INTERRUPTED = Outcome.INTERRUPTED
    NO_PROGRESS = Outcome.NO_PROGRESS
    SINGULAR_BASIS = Outcome.SINGULAR_BASIS
    ROW_ERROR = Outcome.ROW_ERROR
    INDEFINITE = Outcome.INDEFINITE
    DEAD_POINT = Outcome.DEAD_POINT
    ILL_CONDITIONED = Outcome.ILL_CONDITIONED
    # No run ends with the following statuses. The caller decides what they mean.
    CUT_SHORT = "the point is feasible, and the request allowed the method to stop there"
    UNDECIDED = "the method failed, and it cannot tell whether the constraints can be met"

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.value)


# With these statuses, the point and the multipliers can be used.
SOLVED = QpStatus.OPTIMAL, QpStatus.CUT_SHORT
# These statuses end the whole run, and not only one of its subproblems.
LIMITS = QpStatus.ITERATION_LIMIT, QpStatus.TIME_LIMIT, QpStatus.INTERRUPTED


class Cut(Enum):
    """The limit that ended a QP early."""

    ITERATIONS = auto()
    NEW_SUPERBASICS = auto()
    SUPERBASICS = auto()


class QpStatistics(NamedTuple):
    superbasics: int = 0
    factor_nonzeros: int = 0
    condition: float = 0.0  # It estimates that of the reduced Hessian.
    swaps: int = 0  # This count and the next cover the life of the solver.
    hessian_products: int = 0


class QpResult:
    """The caller allocates it once, and each solve overwrites it. All is in the program's units."""

    def __init__(self, program: Program) -> None:
        size, m = len(program.lower), program.matrix.shape[0]
        self.program = program
        self.goal = Goal()
        self.phase: Phase | None = None  # It is None if no phase has begun.

        self.value = reals(size)
        self.state = integers(size)
        self.multipliers = reals(m)  # They are those of the phase's objective, or zero if there are none.
        self.has_basis = True  # Without one, every variable that is on no bound is superbasic.
        self.holds_bounds = True  # If not, the nonbasic variables are only near their bounds.

        # The gradient of the phase's objective is  objective_weight * gradient  plus that of the violations.
        self.gradient, self.phase_gradient = reals(size), reals(size)
        self.objective_weight = self.elastic_weight = 0.0
        self.violation = reals(size)  # It is zero for a variable that is within the tolerance of its bounds.
        self.is_relaxed = np.zeros(size, bool)  # These variables are outside an elastic bound.

        self.feasibility_tolerance = 0.0  # A method raises the requested one if rounding errors exceed it.
        self.first_feasible = reals(size)  # A method that cannot be cut short leaves this at zero.
        self.cut: Cut | None = None
        self.shift = 0.0  # This was added to the diagonal of H.
        self.ray: Ray | None = None
        self.ray_is_nonlinear = False  # The ray moves a nonlinear column.
        self.statistics = QpStatistics()

    def elastic_sides(self) -> Integers:
        """Return the sides on which the goal lets each variable leave its bounds."""
        elastic = self.program.elastic
        return elastic if self.goal.is_elastic and elastic is not None else integers(len(self.value))

    def infeasibilities(self) -> tuple[int, float]:
        """Return the number and the sum of the violations. Phase 1 counts only those of hard bounds."""
        if not self.violation.any():
            return 0, 0.0
        amounts = self.violation * ~self.is_relaxed if self.phase is Phase.FEASIBILITY else self.violation
        return int(np.count_nonzero(amounts)), float(amounts.sum())

    def objective(self) -> float:
        """Return the goal's value in the user's units. Without the objective, violations have weight 1."""
        program, goal = self.program, self.goal
        x = self.value[: len(program.cost)]
        violation = float(self.violation @ program.unit) if goal.is_elastic else 0.0
        if not goal.objective:
            return violation
        if self.phase is Phase.QUADRATIC:
            value = 0.5 * (program.cost + self.gradient[: len(x)]) @ x
        else:
            value = (program.cost + 0.5 * program.hessian_times(x)) @ x
        return float(program.constant + program.objective_unit * (value + goal.weight * violation))

    def checkpoint(self, iteration: int) -> Checkpoint:
        count, total = self.infeasibilities()
        start = Start(self.state.copy(), self.value * self.program.unit)
        return Checkpoint(start, iteration, count, total if count else self.objective())
