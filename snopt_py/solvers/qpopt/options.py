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
from snopt_py.options.dense import LINEAR_MPS_INPUT, DenseOptions, goal_of_problem_type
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
    problem_type = Choice("Problem type", "QP2", "which terms make up the objective", choices=_TYPES)
    hessian_rows = Integer(
        "Hessian rows",
        Derived("n", lambda o: o.shape.columns),
        "the leading rows of H that count",
        scope=Scope.QUADRATIC,
    )

    feasibility_tolerance = Real(
        "Feasibility tolerance",
        1.1e-8,
        SparseOptions.feasibility_tolerance.help,
        within="[1.1e-16, 1]",
        falls_back="below",
    )
    optimality_tolerance = Real("Optimality tolerance", 1.1e-8, "on multipliers", within="(0, 1]")
    min_sum = YesNo("Min sum", False, "Yes minimizes the violations of an infeasible problem")

    check_frequency = Integer("Check frequency", 50, SparseOptions.check_frequency.help, least=1)
    expand_frequency = Integer("Expand frequency", 5, "iterations in the first cycle of EXPAND", least=1)
    superbasics_limit = Integer(
        "Maximum degrees of freedom",
        Derived("none", lambda _: UNLIMITED),
        "stops a run whose Zr would be more",
        scope=Scope.QUADRATIC,
    )
    rank_tolerance = Real(
        "Rank tolerance",
        1.1e-14,
        "a smaller relative pivot of Z'HZ is zero",
        within="(0, 1)",
        falls_back="below",
        scope=Scope.QUADRATIC,
    )

    def conditions(self) -> Conditions:
        return super().conditions() | {
            "hessian_rows": (self.problem_type not in ("FP", "LP"), "with Problem type FP or LP"),
        }
