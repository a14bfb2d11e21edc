"""filterSQP's parameters. Each has a phrase, and the name that its manual gives it."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar

from snopt_py.options.declaration import (
    UNLIMITED,
    Derived,
    Integer,
    Name,
    NonlinearInteger,
    NonlinearReal,
    Real,
    Scope,
)
from snopt_py.options.nonlinear import DERIVATIVES, FAILURES, NonlinearOptions
from snopt_py.options.sparse import SHARED_GROUPS, Conditions, SparseOptions
from snopt_py.options.table import Options


class FiltersqpOptions(NonlinearOptions):
    solver_name = "filtersqp"
    groups: ClassVar[Mapping[str, str]] = {
        "The problem": "solver is_documented goal substitutes infinite_bound least_objective scale_mode",
        "Printing": "print_level print_file summary_file file_stem solution timing_level",
        "The filter method": """major_optimality_tolerance major_iterations time_limit radius violation_bound
            violation_factor filter_size start""",
        "Subproblems": "iterations_limit superbasics_limit dense_limit scale_option",
        "Derivatives": DERIVATIVES,
        "When a run fails": FAILURES,
        "Why, and what if": SHARED_GROUPS["Why, and what if"],
        "MPS input": SHARED_GROUPS["MPS input"],
    }
    documented_defaults: ClassVar[Mapping[str, Any]] = {
        **Options.documented_defaults,
        "qp_solver": "Cholesky",
    }

    infinite_bound = SparseOptions.infinite_bound.also_called("infty")
    least_objective = NonlinearReal(
        "Least objective value",
        -1e20,
        "A feasible point whose objective is at most this ends the run as unbounded.",
        within="(-inf, inf)",
        synonyms=["fmin"],
    )
    scale_mode = Integer(
        "Scale mode",
        3,
        "Which of the scales that you gave with the problem are used: 0 none, 1 those of the columns, 2 "
        "those of the rows, 3 both.",
        most=3,
        synonyms=["scale_mode"],
    )

    print_level = Integer(
        "Print level",
        1,
        "How much the logs show: 1 a line for each iteration, 2 more figures too, 3 the vectors too, 4 the "
        "logs of the QPs too.",
        synonyms=["iprint"],
    )
    print_file = SparseOptions.print_file.also_called("nout")
    file_stem = Name(
        "Output name",
        Derived("the problem file's", lambda _: None),
        "The name, without a suffix, of the .summary, .output and .solution files.",
        synonyms=["pname"],
    )

    major_optimality_tolerance = Real(
        "Optimality tolerance",
        1e-6,
        "The error in the optimality conditions, and the violation, that a solution may have.",
        within="(0, 1]",
        synonyms=["eps", "Major optimality tolerance"],
    )
    major_iterations = NonlinearOptions.major_iterations.also_called("max_iter")
    radius = NonlinearReal(
        "Trust region radius",
        10.0,
        "The first radius of the trust region, which limits how far one step may move each variable.",
        synonyms=["rho"],
    )
    violation_bound = NonlinearReal(
        "Filter upper bound",
        100.0,
        "The filter rejects a point whose violations add up to more than this. Filter bound factor may "
        "raise that bound.",
        synonyms=["ubd"],
    )
    violation_factor = NonlinearReal(
        "Filter bound factor",
        0.125,
        "The bound on the sum of the violations is this factor times the first point's sum, if that exceeds "
        "Filter upper bound.",
        synonyms=["tt"],
    )
    filter_size = NonlinearInteger(
        "Filter size",
        100,
        "The most points that the filter keeps. Past that, its bound on the violations is lowered.",
        least=1,
        synonyms=["maxf"],
    )
    iterations_limit = Integer(
        "Iterations limit",
        Derived(
            "none for the filter method",
            lambda o: UNLIMITED if o.shape.is_nonlinear else SparseOptions(shape=o.shape).iterations_limit,
        ),
        SparseOptions.iterations_limit.help,
    )
    superbasics_limit = Integer(
        "Superbasics limit",
        Derived("none", lambda _: UNLIMITED),
        "The most free directions that a QP subproblem may use. A run that needs more ends at this limit.",
        least=1,
        scope=Scope.QUADRATIC,
        synonyms=["kmax"],
    )
    dense_limit = NonlinearInteger(
        "Dense limit",
        150,
        "The most columns for which the QP subproblems go to the dense method. With more, they go to the "
        "sparse one.",
    )

    # The shared methods read these, but a user of filterSQP cannot set them.
    feasibility_tolerance = Real("", Derived("", lambda options: options.major_optimality_tolerance), "")
    optimality_tolerance = Real("", Derived("", lambda options: options.major_optimality_tolerance), "")
    major_feasibility_tolerance = Real(
        "", Derived("", lambda options: options.major_optimality_tolerance), ""
    )
    elastic_mode = Integer("", 0, "")
    hessian_dimension = Integer("", 2000, "")
    lu_factor_tolerance = Real("", 3.99, "")
    lu_update_tolerance = Real("", 3.99, "")

    @cached_property
    def names_files(self) -> bool:
        return super().names_files or "file_stem" in self.given

    def conditions(self) -> Conditions:
        return super().conditions() | {
            "scale_mode": (self.shape.has_scales, "on a problem that has no scales"),
            "violation_bound violation_factor": (self.shape.nonlinear_rows, "without nonlinear constraints"),
            "file_stem": (self.print_level, "at Print level 0"),
        }
