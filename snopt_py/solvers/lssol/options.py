"""LSSOL's options."""

from collections.abc import Mapping
from typing import ClassVar

from snopt_py.options.declaration import Choice, Derived, Real, Scope
from snopt_py.options.dense import (
    LINEAR_MPS_INPUT,
    MULTIPLIER_TOLERANCE,
    UNIT_ROUNDOFF,
    OrthogonalOptions,
    goal_of_problem_type,
)
from snopt_py.options.sparse import SHARED_GROUPS

_TYPES = {kind: kind for kind in ("FP", "LP", "QP1", "QP2", "QP3", "QP4", "LS1", "LS2", "LS3", "LS4")}
_TYPES |= {"LS": "LS1", "LSQ": "LS1", "Least squares": "LS1", "QP": "QP2", "Quadratic program": "QP2"}
_TYPES |= {"Linear program": "LP", "Feasible point": "FP"}


def _type_of_data(options: "LssolOptions") -> str:
    shape = options.shape
    if options.given.get("goal") == "feasible":
        return "FP"
    if shape.residuals:
        return "LS2" if shape.has_cost else "LS1"
    return "QP2" if shape.nonlinear_columns else "LP"


class LssolOptions(OrthogonalOptions):
    solver_name = "lssol"
    groups: ClassVar[Mapping[str, str]] = {
        "The problem": "solver is_documented goal substitutes problem_type infinite_bound infinite_step",
        "Printing": "print_level print_file summary_file lists_options timing_level",
        "Convergence": "feasibility_tolerance optimality_tolerance rank_tolerance",
        "The start": "start crash_tolerance scale_option returns_hessian",
        "Iterations": "feasibility_phase_limit iterations_limit time_limit",
        "Why, and what if": SHARED_GROUPS["Why, and what if"],
        "MPS input": LINEAR_MPS_INPUT,
        "Starting again": "defaults",
    }

    goal = goal_of_problem_type()
    problem_type = Choice(
        "Problem type",
        Derived("the one that has all the problem's terms", _type_of_data),
        "The terms of the objective: FP none, LP a linear one, QP1 a quadratic one, LS1 a sum of squares. "
        "QP2 and LS2 add the linear term. Types 3 and 4 are 1 and 2 with a triangular matrix.",
        choices=_TYPES,
    )
    optimality_tolerance = Real("Optimality tolerance", 1.05e-8, MULTIPLIER_TOLERANCE, within="(0, 1]")
    rank_tolerance = Real(
        "Rank tolerance",
        Derived(
            "1.05e-7 for QP1 and QP2, otherwise 1.11e-14",
            lambda o: 10 * UNIT_ROUNDOFF**0.5 if o.problem_type in ("QP1", "QP2") else 100 * UNIT_ROUNDOFF,
        ),
        "A diagonal entry of the objective's triangular factor counts as zero if its relative size is below "
        "this. The others give the rank.",
        within="(0, 1)",
        scope=Scope.QUADRATIC,
    )
