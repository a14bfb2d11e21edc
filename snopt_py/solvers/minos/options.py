"""MINOS's options, where they differ from those of the other sparse solvers."""

from collections.abc import Mapping
from typing import Any, ClassVar

from snopt_py.options.declaration import (
    Choice,
    Derived,
    Integer,
    NonlinearInteger,
    NonlinearReal,
    Real,
    Scope,
    YesNo,
)
from snopt_py.options.nonlinear import DERIVATIVES, FAILURES, NonlinearOptions
from snopt_py.options.sparse import SHARED_GROUPS, Conditions, SparseOptions
from snopt_py.options.table import by_problem


class MinosOptions(NonlinearOptions):
    solver_name = "minos"
    groups: ClassVar[Mapping[str, str]] = {
        "The problem": "solver is_documented goal substitutes infinite_bound",
        "Printing": """print_level summary_level print_file summary_file print_frequency summary_frequency
            solution suppress_parameters system_information timing_level debug_level""",
        "Convergence": "feasibility_tolerance optimality_tolerance major_feasibility_tolerance",
        "The start": SHARED_GROUPS["The start"] + " proximal_point",
        "Iterations": SHARED_GROUPS["Iterations"] + " multiple_price objective_weight",
        "The reduced-gradient method": """hessian_dimension superbasics_limit subspace_tolerance
            linesearch_tolerance derivative_linesearch minor_damping unbounded_objective unbounded_step""",
        "Nonlinear constraints": """lagrangian penalty_parameter full_completion radius_of_convergence
            major_damping major_iterations minor_iterations elastic_weight""",
        "Derivatives": DERIVATIVES,
        "When a run fails": FAILURES,
        "Sequences of problems": "cycle_limit cycle_print cycle_tolerance",
        "Basis factors": SHARED_GROUPS["Basis factors"] + " lu_swap_tolerance",
        "Basis and solution files": SHARED_GROUPS["Basis and solution files"],
        "Why, and what if": SHARED_GROUPS["Why, and what if"],
        "MPS input": SHARED_GROUPS["MPS input"],
    }
    documented_defaults: ClassVar[Mapping[str, Any]] = {
        **NonlinearOptions.documented_defaults,
        "proximal_point": 0,
        "iterations_limit": Derived(
            "3 m + 10 (nonlinear variables)", lambda o: 3 * o.shape.rows + 10 * o.shape.nonlinear_columns
        ),
        "major_iterations": 50,
        "superbasics_limit": Derived(
            "the Hessian dimension if given, or else 50",
            lambda o: max(o.given.get("hessian_dimension", 50), 1),
        ),
        "hessian_dimension": Derived("the Superbasics limit", lambda o: o.superbasics_limit),
    }

    print_level = Integer("Print level", 0, "0 the brief log; JFLXB, in digits, the full one and more")
    summary_level = Integer("Summary level", 0, "1 logs minor iterations between the major ones too")
    debug_level = Integer(
        "Debug level", 0, "2 or more logs the row checks; 40 the LU updates, 50 the pivots, 100 the basis"
    )
    print_frequency = Integer("Print frequency", 100, "iterations per PRINT line", synonyms=["Log frequency"])

    major_feasibility_tolerance = NonlinearReal("Row tolerance", 1e-6, "on nonlinear constraints")
    # The shared methods read these, but a user of MINOS cannot set them.
    major_optimality_tolerance = Real("", Derived("", lambda options: options.optimality_tolerance), "")
    elastic_mode = Integer("", 0, "")
    qp_solver = Choice("", "Cholesky", "", choices=SparseOptions.qp_solver.choices)

    crash_option = Integer("Crash option", 3, SparseOptions.crash_option.help, most=3)
    multiple_price = Integer("Multiple price", 1, "variables that become superbasic at once", least=1)
    objective_weight = Real("Weight on linear objective", 0.0, "its share in phase 1", within="[0, inf)")

    hessian_dimension = Integer(
        "Hessian dimension",
        Derived("the Superbasics limit, or 1000", lambda o: o.given.get("superbasics_limit", 1000)),
        "further superbasics get only a diagonal of R",
        scope=Scope.QUADRATIC,
    )
    subspace_tolerance = Real(
        "Subspace tolerance", 0.5, "phase 4 ends after this reduction", within="(0, 1]", scope=Scope.QUADRATIC
    )
    linesearch_tolerance = NonlinearReal(
        "Linesearch tolerance", 0.1, "smaller is more exact", within="[0, 1]"
    )
    minor_damping = NonlinearReal("Minor damping parameter", 2.0, "relative change in x at a first trial")
    unbounded_objective = NonlinearReal("Unbounded objective value", 1e20, "a greater fall suggests a ray")
    unbounded_step = NonlinearReal(
        "Unbounded step size", 1e10, "a longer step, relative to x, suggests a ray"
    )

    lagrangian = YesNo("Lagrangian", True, "No makes subproblems minimize F alone", scope=Scope.NONLINEAR)
    penalty_parameter = NonlinearReal(
        "Penalty parameter", 1.0, "rho starts at 100 / m1 times it", within="[0, inf)"
    )
    full_completion = Choice(
        "Completion",
        False,
        "how accurately early subproblems are solved",
        choices={"Partial": False, "Full": True},
        scope=Scope.NONLINEAR,
    )
    radius_of_convergence = NonlinearReal(
        "Radius of convergence", 0.01, "within it, rho falls", within="[0, inf)"
    )
    major_damping = NonlinearReal(
        "Major damping parameter", 2.0, "relative change in x and in lambda", synonyms=["Damping parameter"]
    )
    major_iterations = NonlinearInteger("Major iterations limit", 1000, "linearizations")
    minor_iterations = NonlinearInteger(
        "Minor iterations limit", 40, "in one subproblem, once it is feasible"
    )
    elastic_weight = NonlinearReal("Elastic weight", 1e4, "of violated linearizations", within="[0, inf)")

    cycle_limit = Integer("Cycle limit", 1, "solves, with a call of matmod between them", least=1)
    cycle_print = Integer("Cycle print", 1, "how many of the last solutions are listed")
    cycle_tolerance = Real("Cycle tolerance", 0.0, "passed to matmod as tolerance", within="(-inf, inf)")

    lu_factor_tolerance = Real(
        "LU factor tolerance",
        by_problem(100.0, 5.0),
        SparseOptions.lu_factor_tolerance.help,
        within="[1, inf)",
    )
    lu_update_tolerance = Real(
        "LU update tolerance",
        by_problem(10.0, 5.0),
        SparseOptions.lu_update_tolerance.help,
        within="[1, inf)",
    )
    lu_density_tolerance = Real(
        "LU density tolerance", 0.5, SparseOptions.lu_density_tolerance.help, within="[0, 1]"
    )
    lu_swap_tolerance = NonlinearReal(
        "LU swap tolerance", 1.22e-4, "a smaller diagonal of U brings superbasics into B", within="[0, 1]"
    )

    def conditions(self) -> Conditions:
        conditions, constrained = super().conditions(), self.shape.nonlinear_rows
        conditions |= {
            "elastic_weight": (constrained, "without nonlinear constraints"),
            """lagrangian penalty_parameter full_completion radius_of_convergence major_damping
            major_iterations minor_iterations summary_level""": (
                constrained,
                "without nonlinear constraints",
            ),
            "objective_weight": (not self.shape.is_nonlinear, "on a nonlinear problem"),
            "cycle_limit cycle_print cycle_tolerance": (self.shape.has_matmod, "without a function matmod"),
        }
        if constrained:
            conditions["penalty_parameter radius_of_convergence"] = self.lagrangian, "with Lagrangian No"
            conditions["print_frequency"] = self.print_level, "at Print level 0, with nonlinear constraints"
            conditions["summary_frequency"] = (
                self.summary_level,
                "at Summary level 0, with nonlinear constraints",
            )
        return conditions
