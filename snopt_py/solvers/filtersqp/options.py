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
        "a feasible point as good as this ends the run",
        within="(-inf, inf)",
        synonyms=["fmin"],
    )
    scale_mode = Integer(
        "Scale mode",
        3,
        "of the problem's own scales: 0 none, 1 the columns', 2 the rows', 3 both",
        most=3,
        synonyms=["scale_mode"],
    )

    print_level = Integer(
        "Print level", 1, "1 a line an iteration, 2 scalars, 3 vectors, 4 QP logs", synonyms=["iprint"]
    )
    print_file = SparseOptions.print_file.also_called("nout")
    file_stem = Name(
        "Output name",
        Derived("the problem file's", lambda _: None),
        "of the .summary, .output and .solution files",
        synonyms=["pname"],
    )

    major_optimality_tolerance = Real(
        "Optimality tolerance",
        1e-6,
        "on the KT residual and on the violations",
        within="(0, 1]",
        synonyms=["eps", "Major optimality tolerance"],
    )
    major_iterations = NonlinearOptions.major_iterations.also_called("max_iter")
    radius = NonlinearReal("Trust region radius", 10.0, "its first value", synonyms=["rho"])
    violation_bound = NonlinearReal("Filter upper bound", 100.0, "on the violation", synonyms=["ubd"])
    violation_factor = NonlinearReal(
        "Filter bound factor", 0.125, "or this times the first violation, if more", synonyms=["tt"]
    )
    filter_size = NonlinearInteger(
        "Filter size", 100, "past it, the upper bound is lowered", least=1, synonyms=["maxf"]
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
        "on the dimension of the null space",
        least=1,
        scope=Scope.QUADRATIC,
        synonyms=["kmax"],
    )
    dense_limit = NonlinearInteger("Dense limit", 150, "with more columns, the sparse method solves the QPs")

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
