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
    Switch,
    YesNo,
)
from snopt_py.options.sparse import SHARED_GROUPS, Conditions, SparseOptions
from snopt_py.options.table import Options

_TYPES = {kind: kind for kind in ("FP", "LP", "QP1", "QP2", "QP3", "QP4")}
_TYPES |= {"QP": "QP2", "Quadratic program": "QP2", "Linear program": "LP", "Feasible point": "FP"}
_PHASE_LIMIT: Derived[int] = Derived(
    "1000, or 50 (m + n) if more", lambda o: max(1000, 50 * (o.shape.rows + o.shape.columns))
)


class QpoptOptions(SparseOptions):
    solver_name = "qpopt"
    groups: ClassVar[Mapping[str, str]] = {
        "The problem": "solver goal substitutes problem_type hessian_rows infinite_bound infinite_step",
        "Printing": "print_level print_file summary_file lists_options timing_level",
        "Convergence": "feasibility_tolerance optimality_tolerance min_sum",
        "The start": "start crash_tolerance scale_option",
        "Iterations": """feasibility_phase_limit iterations_limit time_limit check_frequency expand_frequency
            superbasics_limit rank_tolerance""",
        "MPS input": SHARED_GROUPS["MPS input"].partition("nonlinear_constraints")[0],
        "Starting again": "defaults",
    }

    goal = Switch(
        Options.goal.shorthands,
        Derived(
            "the problem's own sense",
            lambda o: "feasible" if o.problem_type == "FP" else "max" if o.shape.maximize else "min",
        ),
        Options.goal.help,
    )
    problem_type = Choice("Problem type", "QP2", "which terms make up the objective", choices=_TYPES)
    hessian_rows = Integer(
        "Hessian rows", Derived("n", lambda o: o.shape.columns), "the leading rows of H that count"
    )
    infinite_step = Real(
        "Infinite step size",
        Derived("1e20, or the Infinite bound size if more", lambda o: max(o.infinite_bound, 1e20)),
        "a longer step is a ray",
    )

    print_level = Integer("Print level", 10, "1 the solution, 5 the log, 10 both, 20 and 30 vectors too")
    defaults = Switch({"Defaults": True}, False, "forgets the options before it")
    # The log writers read these two, but a user of QPOPT cannot set them.
    summary_frequency = Integer("", 1, "")
    solution = Choice(
        "",
        Derived("", lambda o: "Yes" if o.print_level == 1 or o.print_level >= 10 else "No"),
        "",
        choices=SparseOptions.solution.choices,
    )

    feasibility_tolerance = Real(
        "Feasibility tolerance", 1.1e-8, SparseOptions.feasibility_tolerance.help, within="(0, 1]"
    )
    optimality_tolerance = Real("Optimality tolerance", 1.1e-8, "on multipliers", within="(0, 1]")
    min_sum = YesNo("Min sum", False, "Yes minimizes the violations of an infeasible problem")

    crash_tolerance = Real(
        "Crash tolerance", 0.01, "constraints this near are held at first", within="[0, 1]"
    )
    scale_option = Integer(
        "Scale option",
        1,
        SparseOptions.scale_option.help,
        most=2,
        shorthands={"Scale No": 0, "Scale Yes": 1},
    )

    feasibility_phase_limit = Integer("Feasibility phase iteration limit", _PHASE_LIMIT, "for phase 1")
    iterations_limit = Integer(
        "Optimality phase iteration limit", _PHASE_LIMIT, "for phase 2", synonyms=["Iterations limit"]
    )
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
        scope=Scope.QUADRATIC,
    )

    def conditions(self) -> Conditions:
        return {
            "crash_tolerance": (self.start == "Cold", "with a warm start"),
            "hessian_rows": (self.problem_type not in ("FP", "LP"), "with Problem type FP or LP"),
        }
