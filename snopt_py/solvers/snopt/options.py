"""SNOPT's options, where they differ from those of the other sparse solvers."""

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
    Spelling,
    Switch,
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

FULL_MEMORY_COLUMNS = 75  # with more nonlinear columns, a dense BFGS matrix is no longer the default
BARRIER_UPDATES = 6  # The barrier method's limited memory is this short, unless the option is given.


def _memory(options: "SnoptOptions") -> str:
    return "full" if options.shape.nonlinear_columns <= FULL_MEMORY_COLUMNS else "limited"


def _default_nlp_method(options: "SnoptOptions") -> str:
    """An option that picks a part of the SQP method, or that limits where it may go, asks for that method."""
    given = options.given
    asks_for_sqp = (
        given.get("hessian") == "full"
        or "qp_solver" in given
        or options.elastic_mode == 2
        or options.goal == "feasible"
        or any(map(options.departs_from_default, ("major_step_limit", "violation_limit")))
    )
    shape = options.shape
    size = min(shape.columns, max(shape.nonlinear_columns, shape.nonlinear_rows))
    return "Barrier" if size > FULL_MEMORY_COLUMNS and not asks_for_sqp else "SQP"


class _MajorPrintLevel(Integer):
    def assignments(self, spelling: Spelling, value: int) -> dict[str, Any]:
        """`Print level` is the option of the QP solver, so it cannot silence the major iterations."""
        if spelling.phrase == self.phrase:
            return {self.name: value}
        return {self.name: value, "minor_print_level": 1} if value else {"minor_print_level": 0}


class SnoptOptions(NonlinearOptions):
    solver_name = "snopt"
    groups: ClassVar[Mapping[str, str]] = {
        "The problem": "solver is_documented goal substitutes objective_row infinite_bound",
        "Printing": """print_level minor_print_level print_file summary_file print_frequency summary_frequency
            solution suppress_parameters system_information timing_level log_style exit_prefix""",
        "Convergence": "feasibility_tolerance major_optimality_tolerance optimality_tolerance",
        **SHARED_GROUPS,
        "The SQP method": """nlp_method major_feasibility_tolerance major_iterations minor_iterations
            major_step_limit new_superbasics linesearch_tolerance derivative_linesearch penalty_parameter
            proximal_point violation_limit unbounded_objective""",
        "Derivatives": DERIVATIVES,
        "When a run fails": FAILURES,
        "Hessian approximation": "hessian hessian_frequency hessian_updates hessian_flush",
    }
    documented_defaults: ClassVar[Mapping[str, Any]] = {
        **NonlinearOptions.documented_defaults,
        "nlp_method": "SQP",
        "hessian": Derived(f"full up to {FULL_MEMORY_COLUMNS} nonlinear variables, then limited", _memory),
        "iterations_limit": Derived("10000, or 20 m if more", lambda o: max(10000, 20 * o.shape.rows)),
        "major_iterations": Derived("1000, or m if more", lambda o: max(1000, o.shape.rows)),
        "superbasics_limit": Derived("1 + the nonlinear variables", lambda o: o.shape.nonlinear_columns + 1),
        "hessian_dimension": Derived(
            "750, or the Superbasics limit if less", lambda o: min(750, o.superbasics_limit)
        ),
    }

    objective_row = Integer(
        "Objective row",
        Derived("the one that Objective names", lambda _: -1),
        "The position in the ROWS section of the row that is the linear objective. 0 means that there is no "
        "such row.",
        scope=Scope.READING,
    )
    print_level = _MajorPrintLevel(
        "Major print level",
        1,
        "How much the logs show: 0 only the exit, 1 the iterations too, 10 the factorizations too. In the "
        "spelling Print level, 0 leaves out only the minor iterations.",
        synonyms=["Print level"],
    )
    minor_print_level = Integer(
        "Minor print level",
        1,
        "How much the logs show of simplex and QP iterations: 0 nothing, 1 their lines, 10 the "
        "factorizations too.",
    )
    print_frequency = Integer(
        "Print frequency",
        100,
        SparseOptions.print_frequency.help,
        synonyms=["Log frequency", "Minor print frequency"],
    )
    exit_prefix = Choice(
        "Exit prefix",
        "SNOPTA",
        "The name that begins the EXIT and INFO lines of the logs.",
        choices={name: name for name in ("SNOPTA", "SNOPTB", "SNOPTC", "SQOPT")},
    )
    feasibility_tolerance = Real(
        "Minor feasibility tolerance",
        1e-6,
        SparseOptions.feasibility_tolerance.help,
        within="(0, 1]",
        synonyms=["Feasibility tolerance"],
    )
    optimality_tolerance = Real(
        "Minor optimality tolerance",
        Derived("the Major optimality tolerance", lambda options: options.major_optimality_tolerance),
        "The largest reduced gradient of the wrong sign that the solution of an LP or a QP may have.",
        within="(0, 1]",
    )
    start = Switch(
        {"Cold start": "Cold", "Warm start": "Warm", "Hot start": "Hot"},
        "Cold",
        "Cold start begins afresh. Warm start begins from the basis of the previous block's run, and Hot "
        "start keeps that run's Hessian too.",
    )
    elastic_mode = Integer(
        "Elastic mode",
        0,
        "When linear rows may be violated at a price: 0 or No never, 1 once they are found to conflict, 2 "
        "or Yes from the start. Nonlinear rows become elastic whenever the method needs it.",
        most=2,
        shorthands={"Elastic mode No": 0, "Elastic mode Yes": 2},
    )
    elastic_weight = Real(
        "Elastic weight",
        1e4,
        "The price of a unit of violation in elastic mode. For nonlinear rows it is the first price, which "
        "is multiplied by 1 + the size of the gradient and may rise.",
        within="[0, inf)",
    )
    hessian_dimension = Integer(
        "Reduced Hessian dimension",
        750,
        SparseOptions.hessian_dimension.help,
        synonyms=["Hessian dimension"],
        scope=Scope.QUADRATIC,
    )
    lu_factor_tolerance = Real(
        "LU factor tolerance",
        by_problem(100.0, 3.99),
        SparseOptions.lu_factor_tolerance.help,
        within="[1, inf)",
    )
    lu_update_tolerance = Real(
        "LU update tolerance",
        by_problem(10.0, 3.99),
        SparseOptions.lu_update_tolerance.help,
        within="[1, inf)",
    )
    lu_density_tolerance = Real(
        "LU density tolerance", 0.5, SparseOptions.lu_density_tolerance.help, within="[0, 1]"
    )

    nlp_method = Choice(
        "NLP method",
        Derived(
            "Barrier for a cold start of a large problem, or else SQP",
            _default_nlp_method,
        ),
        "The method that begins a nonlinear problem. SQP solves a QP at each step, and Barrier takes Newton "
        "steps inside the bounds.",
        choices={name: name for name in ("SQP", "Barrier")},
        scope=Scope.NONLINEAR,
    )
    minor_iterations = NonlinearInteger(
        "Minor iterations limit",
        500,
        "After so many feasible iterations, a QP subproblem is cut short: it frees no variable that has not "
        "yet moved.",
    )
    major_step_limit = NonlinearReal("Major step limit", 2.0, STEP_LIMIT)
    new_superbasics = NonlinearInteger(
        "New superbasics limit",
        99,
        "Once a QP subproblem has made so many more variables superbasic, it is cut short: it frees no "
        "variable that has not yet moved.",
    )
    linesearch_tolerance = NonlinearReal("Linesearch tolerance", 0.9, LINESEARCH_TOLERANCE, within="[0, 1]")
    penalty_parameter = NonlinearReal(
        "Penalty parameter",
        0.0,
        "The first weight of the squared violations in the merit function, which the line search lowers.",
        within="[0, inf)",
    )
    violation_limit = NonlinearReal(
        "Violation limit",
        10.0,
        "A limit on the violations of the nonlinear rows during a line search, relative to the first "
        "point's largest violation or to 1.",
    )
    hessian = Switch(
        {"Hessian full memory": "full", "Hessian limited memory": "limited", "Hessian exact": "exact"},
        Derived(
            f"full up to {FULL_MEMORY_COLUMNS} nonlinear variables, "
            "then exact if that is cheap, or else limited",
            _memory,
        ),
        "The Hessian of the QP subproblems. Full memory keeps a dense quasi-Newton approximation, limited "
        "memory keeps only its latest updates, and exact uses second derivatives.",
        scope=Scope.NONLINEAR,
    )
    hessian_frequency = NonlinearInteger(
        "Hessian frequency", 999999, "The number of updates after which a full-memory Hessian is reset."
    )
    hessian_updates = NonlinearInteger(
        "Hessian updates",
        Derived(f"20, or {BARRIER_UPDATES} in the barrier method", lambda _: 20),
        "The number of updates that a limited-memory Hessian keeps.",
    )
    hessian_flush = NonlinearInteger(
        "Hessian flush",
        999999,
        "The number of updates after which the approximate Hessian is reset, whatever its memory.",
    )

    @property
    def is_route_known(self) -> bool:
        has_choice = self.hessian != "full" and not self.is_documented
        asks_for_kkt = self.hessian == "exact" or self.nlp_method == "Barrier" or self.qp_solver == "Interior"
        return self.shape.is_nonlinear and not (has_choice or asks_for_kkt)

    @property
    def barrier_updates(self) -> int:
        return self.hessian_updates if "hessian_updates" in self.given else BARRIER_UPDATES

    def conditions(self) -> Conditions:
        conditions = super().conditions()
        constrained = self.shape.nonlinear_rows, "without nonlinear constraints"
        if self.shape.is_nonlinear:
            conditions["elastic_weight"] = constrained
            conditions["elastic_objective"] = False, "on a nonlinear problem"
        return conditions | {
            "penalty_parameter violation_limit": constrained,
            "hessian_frequency": (self.hessian == "full", "except with a full-memory Hessian"),
            "hessian_updates": (self.hessian == "limited", "except with a limited-memory Hessian"),
        }
