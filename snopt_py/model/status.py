"""The few words in which a Result and a JSON file sum up an outcome."""

from typing import Literal

from snopt_py.model.outcome import Outcome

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

STATUS: dict[Outcome, Status] = {
    Outcome.OPTIMAL: "optimal",
    Outcome.WEAK_MINIMIZER: "optimal",
    Outcome.UNCONVERGED: "optimal",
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
