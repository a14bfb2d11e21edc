"""SQOPT's options, where they differ from those of the other sparse solvers."""

from collections.abc import Mapping
from typing import ClassVar

from snopt_py.options.declaration import File, Integer
from snopt_py.options.sparse import SHARED_GROUPS, SparseOptions


class SqoptOptions(SparseOptions):
    solver_name = "sqopt"
    groups: ClassVar[Mapping[str, str]] = {
        "The problem": "solver goal substitutes infinite_bound",
        "Printing": """print_level print_file summary_file print_frequency summary_frequency solution
            suppress_parameters system_information timing_level""",
        "Convergence": "feasibility_tolerance optimality_tolerance",
        **SHARED_GROUPS,
    }

    print_file = File("Print file", 15, "the full log")
    crash_option = Integer("Crash option", 0, SparseOptions.crash_option.help, most=3)
