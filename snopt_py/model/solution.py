"""Everything that a solver knows at its exit. The logs and the Result are made from it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from snopt_py.model.analysis import NO_FINDINGS, Findings
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector
from snopt_py.model.records import Checkpoint, Comparison
from snopt_py.model.start import AT_LOWER, AT_UPPER, is_on_bound


class Exit(NamedTuple):
    """A solver's documented code and text."""

    code: int
    text: str


class Ray(NamedTuple):
    """The columns move at the rates in `direction`, while `variable`, which may be a row, moves by one."""

    variable: int
    increasing: bool
    direction: Vector
    is_endless: bool = True  # If not, it is only the way that a nonlinear run has come.

    @staticmethod
    def along(direction: Vector, is_endless: bool = True) -> "Ray":
        """The variable is the column that moves fastest."""
        fastest = int(np.abs(direction).argmax())
        return Ray(fastest, bool(direction[fastest] > 0), direction / abs(direction[fastest]), is_endless)

    def rescaled(self, unit: Vector) -> "Ray":
        """Return the ray for variables whose values are these multiples of the present ones."""
        return self._replace(direction=self.direction * unit[: len(self.direction)] / unit[self.variable])


class Calls(NamedTuple):
    """Of one of the user's functions."""

    total: int = 0
    forward: int = 0  # for differences
    central: int = 0
    seconds: float = 0.0


@dataclass
class FilterStatistics:
    """filterSQP's istat and then its rstat, in their order."""

    null_space: int = 0
    iterations: int = 0
    feasibility_iterations: int = 0
    objective_evaluations: int = 0
    constraint_evaluations: int = 0
    gradient_evaluations: int = 0
    hessian_evaluations: int = 0
    cold_subproblems: int = 0
    warm_subproblems: int = 0
    pivots: int = 0
    corrections: int = 0
    largest_filter: int = 0
    largest_restoration_filter: int = 0
    failed_subproblems: int = 0
    residual: float = 0.0
    longest_term: float = 0.0
    largest_multiplier: float = 0.0
    last_step: float = 0.0
    violation: float = 0.0
    conflicting_violation: float = 0.0
    other_violation: float = 0.0


@dataclass(kw_only=True, slots=True)
class NonlinearFacts:
    majors: int
    evaluations: int
    gradients: int = 0  # It counts the points at which the derivatives were put to use.
    penalty: float | None  # It is None if the last method has none.
    objective_calls: Calls
    constraint_calls: Calls
    activity: Vector  # NaN for a row that was never evaluated
    has_gradient: bool
    cause: str = ""  # of the exit, in a sentence
    failure: BaseException | None = None  # from the user's code, for the caller to see
    wrong_derivative: Comparison | None = None  # at the last point of a run that failed


@dataclass(kw_only=True, slots=True)
class Solution:
    """Vectors are in the user's units, and hold the columns and then the rows.

    `gradient` is that of what was last minimized: the objective, or else the sum of infeasibilities.
    The rows' part of `reduced_gradient` is the multipliers, less any penalty's share.
    """

    outcome: Outcome
    point: Checkpoint
    lower: Vector
    upper: Vector
    gradient: Vector
    multipliers: Vector
    reduced_gradient: Vector
    constant_and_linear: float
    nonlinear_term: float
    degenerate_steps: int
    hessian_products: int = 0
    unit: Vector  # of each variable in the scaled problem
    objective_unit: float
    elastic_weight: float  # of the violations, if they were minimized together with the objective
    weighs_objective: bool = False  # The multipliers are those of the objective, not of the violations alone.
    ray: Ray | None = None
    findings: Findings = NO_FINDINGS
    nonlinear: NonlinearFacts | None = None
    filter_statistics: FilterStatistics | None = None

    @property
    def objective(self) -> float:
        return self.constant_and_linear + self.nonlinear_term

    def violations(self) -> Vector:
        value = self.point.start.value
        return np.maximum(np.maximum(self.lower - value, value - self.upper), 0.0)

    def nonoptimalities(self) -> Vector:
        """The part of each reduced gradient that says the variable should move."""
        slope, state = self.reduced_gradient * np.sign(self.objective_unit), self.point.start.state
        wrong = np.where(state == AT_LOWER, -slope, np.where(state == AT_UPPER, slope, np.abs(slope)))
        return np.where((self.lower == self.upper) & is_on_bound(state), 0.0, np.maximum(wrong, 0.0))
