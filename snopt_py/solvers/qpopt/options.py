"""QPOPT's options."""

from collections.abc import Mapping
from typing import ClassVar

from snopt_py.options.declaration import (
    UNLIMITED,
    Choice,
    Derived,
    Integer,
    Real,
    Scope,
    YesNo,
)
from snopt_py.options.dense import LINEAR_MPS_INPUT, MULTIPLIER_TOLERANCE, DenseOptions, goal_of_problem_type
from snopt_py.options.sparse import SHARED_GROUPS, Conditions, SparseOptions

_TYPES = {kind: kind for kind in ("FP", "LP", "QP1", "QP2", "QP3", "QP4")}
_TYPES |= {"QP": "QP2", "Quadratic program": "QP2", "Linear program": "LP", "Feasible point": "FP"}


class QpoptOptions(DenseOptions):
    solver_name = "qpopt"
    groups: ClassVar[Mapping[str, str]] = {
        "The problem": """solver is_documented goal substitutes problem_type hessian_rows infinite_bound
            infinite_step""",
        "Printing": "print_level print_file summary_file lists_options timing_level",
        "Convergence": "feasibility_tolerance optimality_tolerance min_sum",
        "The start": "start crash_tolerance scale_option",
        "Iterations": """feasibility_phase_limit iterations_limit time_limit check_frequency expand_frequency
            superbasics_limit rank_tolerance""",
        "Why, and what if": SHARED_GROUPS["Why, and what if"],
        "MPS input": LINEAR_MPS_INPUT,
        "Starting again": "defaults",
    }

    goal = goal_of_problem_type()
    problem_type = Choice(
        "Problem type",
        "QP2",
        "The terms of the objective: FP none, LP the linear one, QP1 the quadratic one, QP2 both. QP3 and "
        "QP4 are QP1 and QP2 with the Hessian given as a triangular factor.",
        choices=_TYPES,
    )
    hessian_rows = Integer(
        "Hessian rows",
        Derived("n", lambda o: o.shape.columns),
        "The number of rows of the Hessian, from the first, that are used. The others count as zero.",
        scope=Scope.QUADRATIC,
    )

    feasibility_tolerance = Real(
        "Feasibility tolerance",
        1.1e-8,
        SparseOptions.feasibility_tolerance.help,
        within="[1.1e-16, 1]",
        falls_back="below",
    )
    optimality_tolerance = Real("Optimality tolerance", 1.1e-8, MULTIPLIER_TOLERANCE, within="(0, 1]")
    min_sum = YesNo(
        "Min sum",
        False,
        "Yes ends an infeasible problem where the sum of the violations is least. No ends it as soon as it "
        "is proved infeasible.",
    )

    check_frequency = Integer("Check frequency", 50, SparseOptions.check_frequency.help, least=1)
    expand_frequency = Integer(
        "Expand frequency",
        5,
        "The number of iterations over which the EXPAND procedure first widens the feasibility tolerance, "
        "to prevent cycling.",
        least=1,
    )
    superbasics_limit = Integer(
        "Maximum degrees of freedom",
        Derived("none", lambda _: UNLIMITED),
        "The most free directions that a run may use, which the log calls Zr. A run that needs more ends at "
        "this limit.",
        scope=Scope.QUADRATIC,
    )
    rank_tolerance = Real(
        "Rank tolerance",
        1.1e-14,
        "A pivot of the reduced Hessian counts as zero if its relative size is below this.",
        within="(0, 1)",
        falls_back="below",
        scope=Scope.QUADRATIC,
    )

    def conditions(self) -> Conditions:
        return super().conditions() | {
            "hessian_rows": (self.problem_type not in ("FP", "LP"), "with Problem type FP or LP"),
        }
