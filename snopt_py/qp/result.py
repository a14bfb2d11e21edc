"""What a QP method gives back: why it stopped, and the point at which it did."""

import numpy as np
from cython.cimports.snopt_py.linalg.sparse.work_arrays import shared_reals
from cython.cimports.snopt_py.linalg.vectors import inner
from cython.cimports.snopt_py.model.phase import Phase
from cython.cimports.snopt_py.qp.cut import Cut
from cython.cimports.snopt_py.qp.status import QpStatus

from snopt_py.linalg.sparse.arrays import integers, mask, reals, share
from snopt_py.model.records import Checkpoint
from snopt_py.model.solution import Ray
from snopt_py.model.start import BasisMemory, Start
from snopt_py.qp.program import Program, SumOfSquares
from snopt_py.qp.request import Goal

# With these statuses, the point and the multipliers can be used.
SOLVED = QpStatus.OPTIMAL, QpStatus.CUT_SHORT
# These statuses end the whole run, and not only one of its subproblems.
LIMITS = QpStatus.ITERATION_LIMIT, QpStatus.TIME_LIMIT, QpStatus.INTERRUPTED


class QpStatistics:
    def __init__(self) -> None:
        self.superbasics = self.factor_nonzeros = 0
        self.condition = 0.0  # It estimates that of the reduced Hessian.
        self.swaps = self.hessian_products = 0  # These two counts cover the life of the solver.


class QpResult:
    """The caller allocates it once, and each solve overwrites it. All is in the program's units."""

    def __init__(self, program: Program) -> None:
        size, m = program.n + program.m, program.m
        self.program, self.goal, self.phase = program, Goal(), Phase.NONE
        self.value = shared_reals(self, "value", size)
        self.state = share(self, "state", integers(size))
        # The multipliers are those of the phase's objective, or zero if there are none.
        self.multipliers = shared_reals(self, "multipliers", m)
        self.has_basis = True  # Without one, every variable that is on no bound is superbasic.
        self.holds_bounds = True  # If not, the nonbasic variables are only near their bounds.

        # The gradient of the phase's objective is  objective_weight * gradient  plus that of the violations.
        self.gradient = shared_reals(self, "gradient", size)
        self.phase_gradient = shared_reals(self, "phase_gradient", size)
        self.objective_weight = self.elastic_weight = 0.0
        # The violation is zero for a variable that is within the tolerance of its bounds.
        self.violation = shared_reals(self, "violation", size)
        self.is_relaxed = share(self, "is_relaxed", mask(size))  # These are outside an elastic bound.
        self.feasibility_tolerance = 0.0  # A method raises the requested one if rounding errors exceed it.

        # A method that cannot be cut short leaves the first feasible point at zero.
        self.first_feasible = shared_reals(self, "first_feasible", size)
        self.cut = Cut.NONE
        self.shift = 0.0  # This was added to the diagonal of H.
        self.has_ray = False
        self.ray_is_nonlinear = False  # The ray moves a nonlinear column.
        self.statistics = QpStatistics()

    @property
    def ray(self) -> Ray | None:
        """That of the latest solve, if it was unbounded, in the user's units."""
        return self._ray if self.has_ray else None

    def take_ray(self, ray: Ray) -> None:
        self._ray, self.has_ray = ray, True

    def refer_to(self, program: Program) -> None:
        self.program = program

    def infeasibilities(self) -> tuple[int, float]:
        """Return the number and the sum of the violations. Phase 1 counts only those of hard bounds."""
        count, total = 0, 0.0
        for j in range(len(self.value)):
            if self.violation[j] and not (self.phase == Phase.FEASIBILITY and self.is_relaxed[j]):
                count, total = count + 1, total + self.violation[j]
        return count, total

    def objective(self) -> float:
        """Return the goal's value in the user's units. Without the objective, violations have weight 1."""
        program, x = self.program, self.value[: self.program.n]
        violation = inner(self.violation, program.unit) if self.goal.is_elastic else 0.0
        if not self.goal.objective:
            return violation
        value = inner(x, program.cost)
        if self.phase == Phase.QUADRATIC and not isinstance(program.hessian, SumOfSquares):
            value = 0.5 * (value + inner(x, self.gradient))
        elif program.hessian is not None:
            return program.objective_at(np.asarray(x)) + program.objective_unit * self.goal.weight * violation
        return program.constant + program.objective_unit * (value + self.goal.weight * violation)

    def checkpoint(self, iteration: int, memory: BasisMemory | None = None) -> Checkpoint:
        count, total = self.infeasibilities()
        start = Start(integers(len(self.state)), reals(len(self.value)), basis_memory=memory)
        state, value = start.state, start.value
        for j in range(len(value)):
            state[j], value[j] = self.state[j], self.value[j] * self.program.unit[j]
        return Checkpoint(start, iteration, count, total if count else self.objective())
