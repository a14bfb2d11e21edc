"""SQOPT's options, where they differ from those of the other sparse solvers."""

from collections.abc import Mapping
from typing import Any, ClassVar

from snopt_py.options.declaration import Derived, File, Integer
from snopt_py.options.sparse import SHARED_GROUPS, SparseOptions


class SqoptOptions(SparseOptions):
    solver_name = "sqopt"
    groups: ClassVar[Mapping[str, str]] = {
        "The problem": "solver is_documented goal substitutes infinite_bound",
        "Printing": """print_level print_file summary_file print_frequency summary_frequency solution
            suppress_parameters system_information timing_level log_style""",
        "Convergence": "feasibility_tolerance optimality_tolerance",
        **SHARED_GROUPS,
    }
    documented_defaults: ClassVar[Mapping[str, Any]] = {
        **SparseOptions.documented_defaults,
        "iterations_limit": Derived("10000, or 3 m if more", lambda o: max(10000, 3 * o.shape.rows)),
        "superbasics_limit": Derived(
            "the Reduced Hessian dimension if given, or else 500, or 1 + the nonlinear variables if less",
            lambda o: max(o.given.get("hessian_dimension", min(500, o.shape.nonlinear_columns + 1)), 1),
        ),
        "hessian_dimension": Derived("the Superbasics limit", lambda o: o.superbasics_limit),
    }

    print_file = File("Print file", 15, SparseOptions.print_file.help)
    crash_option = Integer("Crash option", 0, SparseOptions.crash_option.help, most=3)
