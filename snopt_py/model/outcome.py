"""Why a run ended. Each solver words these in its own EXIT messages."""

from enum import Enum, auto
from typing import Literal

Status = Literal[
    "optimal",
    "feasible",
    "inaccurate",
    "infeasible",
    "unbounded",
    "limit",
    "numerical",
    "nonconvex",
    "function-error",
    "interrupted",
]


class Outcome(Enum):
    OPTIMAL = auto()
    WEAK_MINIMIZER = auto()
    FEASIBLE = auto()
    INACCURATE = auto()
    WEIGHT_TOO_SMALL = auto()  # the elastic minimizer violates constraints that can be satisfied
    INFEASIBLE = auto()
    INFEASIBLE_EQUALITIES = auto()
    INFEASIBLE_NONELASTIC = auto()
    CROSSED_BOUNDS = auto()
    ELASTIC_OBJECTIVE_MINIMIZED = auto()
    VIOLATIONS_MINIMIZED = auto()
    UNBOUNDED = auto()
    ITERATION_LIMIT = auto()
    SUPERBASICS_LIMIT = auto()
    TIME_LIMIT = auto()
    NO_PROGRESS = auto()
    SINGULAR_BASIS = auto()
    ROW_ERROR = auto()
    INDEFINITE = auto()
    DEAD_POINT = auto()  # stationary, but not known to be a minimizer
    INTERRUPTED = auto()
    # Only for nonlinear problems.
    NONLINEAR_INFEASIBLE = auto()
    SUBPROBLEM_INFEASIBLE = auto()
    VIOLATION_LIMIT = auto()
    MAJOR_LIMIT = auto()
    ILL_CONDITIONED = auto()
    WRONG_GRADIENT = auto()
    WRONG_JACOBIAN = auto()
    UNDEFINED_WHEN_FEASIBLE = auto()
    UNDEFINED_AT_START = auto()
    UNDEFINED_REGION = auto()
    CONSTRAINTS_RAISED = auto()
    OBJECTIVE_RAISED = auto()
    INTERRUPTED_EVALUATING = auto()

    @property
    def status(self) -> Status:
        return _STATUS[self]


_STATUS: dict[Outcome, Status] = {
    Outcome.OPTIMAL: "optimal",
    Outcome.WEAK_MINIMIZER: "optimal",
    Outcome.FEASIBLE: "feasible",
    Outcome.INACCURATE: "inaccurate",
    Outcome.WEIGHT_TOO_SMALL: "inaccurate",
    Outcome.INFEASIBLE: "infeasible",
    Outcome.INFEASIBLE_EQUALITIES: "infeasible",
    Outcome.INFEASIBLE_NONELASTIC: "infeasible",
    Outcome.CROSSED_BOUNDS: "infeasible",
    Outcome.ELASTIC_OBJECTIVE_MINIMIZED: "infeasible",
    Outcome.VIOLATIONS_MINIMIZED: "infeasible",
    Outcome.UNBOUNDED: "unbounded",
    Outcome.ITERATION_LIMIT: "limit",
    Outcome.SUPERBASICS_LIMIT: "limit",
    Outcome.TIME_LIMIT: "limit",
    Outcome.NO_PROGRESS: "numerical",
    Outcome.SINGULAR_BASIS: "numerical",
    Outcome.ROW_ERROR: "numerical",
    Outcome.INDEFINITE: "nonconvex",
    Outcome.DEAD_POINT: "nonconvex",
    Outcome.INTERRUPTED: "interrupted",
    Outcome.NONLINEAR_INFEASIBLE: "infeasible",
    Outcome.SUBPROBLEM_INFEASIBLE: "numerical",
    Outcome.VIOLATION_LIMIT: "unbounded",
    Outcome.MAJOR_LIMIT: "limit",
    Outcome.ILL_CONDITIONED: "numerical",
    Outcome.WRONG_GRADIENT: "function-error",
    Outcome.WRONG_JACOBIAN: "function-error",
    Outcome.UNDEFINED_WHEN_FEASIBLE: "function-error",
    Outcome.UNDEFINED_AT_START: "function-error",
    Outcome.UNDEFINED_REGION: "function-error",
    Outcome.CONSTRAINTS_RAISED: "function-error",
    Outcome.OBJECTIVE_RAISED: "function-error",
    Outcome.INTERRUPTED_EVALUATING: "interrupted",
}
