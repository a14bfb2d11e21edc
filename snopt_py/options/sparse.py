"""The options of the active-set methods, composed from their groups, and when one makes another idle."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from snopt_py.options.declaration import Scope
from snopt_py.options.groups.analysis import Analysis
from snopt_py.options.groups.basis import BasisFactors
from snopt_py.options.groups.elastic import ElasticMode
from snopt_py.options.groups.files import BasisAndSolutionFiles
from snopt_py.options.groups.lp import LinearPrograms
from snopt_py.options.groups.pricing import Pricing
from snopt_py.options.groups.printing import Printing
from snopt_py.options.groups.qp import QuadraticObjectives
from snopt_py.options.groups.start import ScalingAndCrash
from snopt_py.options.groups.termination import Termination
from snopt_py.options.table import Options

# A key names options, separated by blanks. Its value says whether they can act, and completes
# the note "... has no effect" for when they cannot.
Conditions = dict[str, tuple[object, str]]


class SparseOptions(
    Printing,
    Termination,
    ScalingAndCrash,
    LinearPrograms,
    Pricing,
    QuadraticObjectives,
    ElasticMode,
    BasisFactors,
    BasisAndSolutionFiles,
    Analysis,
):
    documented_defaults: ClassVar[Mapping[str, Any]] = {
        **Options.documented_defaults,
        "presolves": False,
        "lp_method": "Primal",
        "steepest_edge": False,
        "qp_solver": "Cholesky",
    }

    def without_effect(self, problem_was_read: bool) -> Iterator[tuple[str, str]]:
        yield from super().without_effect(problem_was_read)
        if "partial_price" in self.given and self.steepest_edge and not self.shape.nonlinear_columns:
            yield "Partial price", "with steepest-edge pricing"
        for names, (acts, reason) in self.conditions().items():
            for option in filter(None, map(self.declared().get, names.split())):
                in_scope = option.scope is not Scope.NONLINEAR or self.shape.is_nonlinear
                in_scope &= option.scope is not Scope.READING or problem_was_read
                if in_scope and not acts and self.departs_from_default(option.name):
                    yield option.phrase, reason

    @property
    def is_route_known(self) -> bool:
        """Say whether the options settle the methods with which the run begins."""
        return "lp_method" not in self.declared()

    def meets_conditions(self, name: str) -> bool:
        """Whether the problem and the other options let this option act."""
        return all(acts for names, (acts, _) in self.conditions().items() if name in names.split())

    def conditions(self) -> Conditions:
        """The notes appear in the order of the keys."""
        is_plain = not self.shape.is_nonlinear and self.elastic_mode < 2 and self.goal != "feasible"
        selects_interior = self.lp_method == "Interior" and "qp_solver" not in self.given
        is_plain_lp = self.shape.is_linear and not self.shape.residuals and self.goal != "feasible"
        weighted = self.elastic_mode > 0 and self.elastic_objective == 1
        return {
            "scale_tolerance scale_print": (self.scale_option, "with Scale option 0"),
            "presolves": (is_plain, "except on an LP or QP, without Elastic mode 2 or Feasible point"),
            "lp_method": (
                is_plain and (self.shape.is_linear or selects_interior),
                "except on an LP, without Elastic mode 2 or Feasible point",
            ),
            "hessian_dimension": (self.qp_solver != "CG", "with QPSolver CG"),
            "crash_tolerance": (self.crash_option, "with Crash option 0"),
            "backup_basis_file save_frequency": (self.new_basis_file, "without a New basis file"),
            "cuts_names": (self.solution_file, "without a Solution file"),
            "insert_file": (not self.old_basis_file, "because an Old basis file is given"),
            "load_file": (
                not (self.old_basis_file or self.insert_file),
                "because an Old basis or Insert file is given",
            ),
            "elastic_objective": (self.elastic_mode, "outside elastic mode"),
            "elastic_weight": (weighted, "except in elastic mode with Elastic objective 1"),
            "finds_ranges": (is_plain_lp, "except on an LP, without Feasible point"),
            "conflict_file": (self.finds_conflict, "with Conflict No"),
            "jacobian": (self.shape.nonlinear_rows, "without nonlinear constraints"),
            "problem_number": (self.shape.is_nonlinear, "without nonlinear functions"),
        }


# Entries for the `groups` of a solver's table.
SHARED_GROUPS = {
    "The start": "scale_option scale_tolerance scale_print crash_option crash_tolerance start",
    "Iterations": """iterations_limit time_limit steepest_edge partial_price pivot_tolerance check_frequency
        expand_frequency""",
    "Linear programs": "presolves lp_method",
    "Quadratic objectives": """qp_solver hessian_dimension superbasics_limit subspace_tolerance cg_tolerance
        cg_iterations unbounded_step""",
    "Infeasible problems": "elastic_mode elastic_objective elastic_weight",
    "Basis factors": """factorization_frequency lu_factor_tolerance lu_update_tolerance
        lu_singularity_tolerance lu_density_tolerance lu_pivoting""",
    "Basis and solution files": """old_basis_file new_basis_file backup_basis_file save_frequency insert_file
        punch_file load_file dump_file solution_file cuts_names""",
    "Why, and what if": "finds_ranges finds_conflict conflict_file",
    "MPS input": """mps_file objective_name residual_rows rhs_name ranges_name bounds_name lower_bound
        upper_bound aij_tolerance ignores_undeclared list_limit error_limit nonlinear_constraints
        nonlinear_variables nonlinear_objective_variables nonlinear_jacobian_variables jacobian
        problem_number""",
}
