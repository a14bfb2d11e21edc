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
from snopt_py.options.nonlinear import (
    DERIVATIVES,
    FAILURES,
    LINESEARCH_TOLERANCE,
    STEP_LIMIT,
    NonlinearOptions,
)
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

    print_level = Integer(
        "Print level",
        0,
        "0 gives the brief log, and any higher level the full one. In the five digits JFLXB, each 1 adds "
        "the Jacobian, the nonlinear rows, their multipliers, the nonlinear variables or the "
        "factorizations.",
    )
    summary_level = Integer(
        "Summary level",
        0,
        "With nonlinear rows, 0 gives the SUMMARY only the major iterations, and 1 the minor ones too.",
    )
    debug_level = Integer(
        "Debug level",
        0,
        "Extra lines in the PRINT file: 2 or more the row checks, 40 the updates of the basis factors, 50 "
        "their pivots, 100 the basic variables.",
    )
    print_frequency = Integer(
        "Print frequency", 100, SparseOptions.print_frequency.help, synonyms=["Log frequency"]
    )

    major_feasibility_tolerance = NonlinearReal(
        "Row tolerance", 1e-6, "The relative violation of a nonlinear row that a solution may have."
    )
    # The shared methods read these, but a user of MINOS cannot set them.
    major_optimality_tolerance = Real("", Derived("", lambda options: options.optimality_tolerance), "")
    elastic_mode = Integer("", 0, "")
    qp_solver = Choice("", "Cholesky", "", choices=SparseOptions.qp_solver.choices)

    crash_option = Integer("Crash option", 3, SparseOptions.crash_option.help, most=3)
    multiple_price = Integer(
        "Multiple price", 1, "The most variables that are freed from their bounds at once.", least=1
    )
    objective_weight = Real(
        "Weight on linear objective",
        0.0,
        "The weight of the objective in phase 1, which otherwise lowers only the violations.",
        within="[0, inf)",
    )

    hessian_dimension = Integer(
        "Hessian dimension",
        Derived("the Superbasics limit, or 1000", lambda o: o.given.get("superbasics_limit", 1000)),
        "The most superbasic variables for which the approximate reduced Hessian is dense. For any others "
        "it has only a diagonal.",
        scope=Scope.QUADRATIC,
    )
    subspace_tolerance = Real(
        "Subspace tolerance",
        0.5,
        "Another variable is freed once the reduced gradient of the superbasics has fallen by this factor.",
        within="(0, 1]",
        scope=Scope.QUADRATIC,
    )
    linesearch_tolerance = NonlinearReal("Linesearch tolerance", 0.1, LINESEARCH_TOLERANCE, within="[0, 1]")
    minor_damping = NonlinearReal("Minor damping parameter", 2.0, STEP_LIMIT)
    unbounded_objective = NonlinearReal(
        "Unbounded objective value", 1e20, NonlinearOptions.unbounded_objective.help
    )
    unbounded_step = NonlinearReal(
        "Unbounded step size",
        1e10,
        "If a step is longer than this, relative to x, the solver suspects that the problem is unbounded.",
    )

    lagrangian = YesNo(
        "Lagrangian",
        True,
        "Yes adds multiplier and penalty terms for the nonlinear rows to the objective of each subproblem. "
        "No uses the objective alone.",
        scope=Scope.NONLINEAR,
    )
    penalty_parameter = NonlinearReal(
        "Penalty parameter",
        1.0,
        "The weight of the penalty term in the subproblems starts at this value times 100, divided by the "
        "number of nonlinear rows.",
        within="[0, inf)",
    )
    full_completion = Choice(
        "Completion",
        False,
        "Partial solves the early subproblems only roughly. Full solves all of them to the optimality "
        "tolerance.",
        choices={"Partial": False, "Full": True},
        scope=Scope.NONLINEAR,
    )
    radius_of_convergence = NonlinearReal(
        "Radius of convergence",
        0.01,
        "Once the errors of the point are below this, the penalty term in the subproblems is quickly "
        "reduced.",
        within="[0, inf)",
    )
    major_damping = NonlinearReal(
        "Major damping parameter",
        2.0,
        "A limit on the relative change in x and in the multipliers from one major iteration to the next.",
        synonyms=["Damping parameter"],
    )
    major_iterations = NonlinearInteger(
        "Major iterations limit",
        1000,
        "The most major iterations in a run. Each of them linearizes the nonlinear rows.",
    )
    minor_iterations = NonlinearInteger(
        "Minor iterations limit",
        40,
        "The most iterations in one subproblem, counted from its first feasible point.",
    )
    elastic_weight = NonlinearReal(
        "Elastic weight",
        1e4,
        "The price of a unit of violation, when the linearized rows cannot all hold.",
        within="[0, inf)",
    )

    cycle_limit = Integer(
        "Cycle limit",
        1,
        "The most problems in a sequence. Your function matmod makes each one from the one before.",
        least=1,
    )
    cycle_print = Integer(
        "Cycle print",
        1,
        "The number of solutions, at the end of a sequence of problems, that the PRINT file lists.",
    )
    cycle_tolerance = Real(
        "Cycle tolerance",
        0.0,
        "A number that is passed to your function matmod, if it has a parameter named tolerance.",
        within="(-inf, inf)",
    )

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
        "LU swap tolerance",
        1.22e-4,
        "If the basis factor U has a smaller diagonal entry than this, superbasic variables are swapped "
        "into the basis.",
        within="[0, 1]",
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
