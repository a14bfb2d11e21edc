"""The options of the active-set engines, and of the logs and files that go with them."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from snopt_py.linalg.lu.pivot_rules import Rule
from snopt_py.options.declaration import UNLIMITED, Choice, Derived, File, Integer, Real, Scope, Switch, YesNo
from snopt_py.options.table import Options

T = TypeVar("T")

MANY_QUADRATIC = 200  # columns
LARGE_LP = 500  # rows and columns together
ROWS_PER_STEP = 40
_BY_ROWS = f"with snopt and sqopt an LP's rows / {ROWS_PER_STEP} if more, up to 1000"


def by_problem(linear: T, otherwise: T) -> Derived[T]:
    def choose(options: Options) -> T:
        return otherwise if options.shape.nonlinear_columns else linear

    return Derived(f"{linear} for an LP, otherwise {otherwise}", choose)


def if_partial_price(given: T, otherwise: T) -> Callable[[Options], T]:
    return lambda options: given if "partial_price" in options.given else otherwise


def _is_large_lp(options: Options) -> bool:
    shape, has_choice = options.shape, "Linear programs" in options.groups
    return has_choice and shape.is_linear and shape.rows + shape.columns >= LARGE_LP


def _by_rows(options: Options) -> int:
    """Work on all the rows would cost more than the sparse steps between, were it not rarer."""
    return min(options.shape.rows // ROWS_PER_STEP, 1000) if _is_large_lp(options) else 0


def _default_lp_method(options: Options) -> str:
    tunes_primal = "steepest_edge" in options.given or "partial_price" in options.given
    return "Choose" if _is_large_lp(options) and not tunes_primal else "Primal"


class SparseOptions(Options):
    print_level = Integer("Print level", 1, "0 the exit only, 1 the log, 10 factorizations too")
    print_frequency = Integer("Print frequency", 1, "iterations per PRINT line", synonyms=["Log frequency"])
    summary_frequency = Integer("Summary frequency", 100, "iterations per SUMMARY line")
    solution = Choice(
        "Solution",
        "Yes",
        "whether the PRINT file lists it",
        choices={"Yes": "Yes", "No": "No", "If Optimal, Infeasible, or Unbounded": "If"},
    )
    suppress_parameters = Switch(
        {"Suppress options listing": True, "Suppress parameters": True}, False, "leaves out the Parameters"
    )
    lists_options = Switch(
        {"List": True, "Nolist": False}, True, "whether the PRINT file repeats the options"
    )
    system_information = YesNo("System information", False, "logs tolerance changes and resets too")

    feasibility_tolerance = Real(
        "Feasibility tolerance",
        1e-6,
        "on bounds and linear constraints",
        within="(0, 1]",
        synonyms=["Minor feasibility tolerance"],
    )
    optimality_tolerance = Real(
        "Optimality tolerance",
        1e-6,
        "on reduced gradients",
        within="(0, 1]",
        synonyms=["Minor optimality tolerance"],
    )
    pivot_tolerance = Real("Pivot tolerance", 3.7e-11, "smaller entries cannot stop a step", within="(0, 1)")
    iterations_limit = Integer(
        "Iterations limit",
        Derived("10000, or 50 (m + n) if more", lambda o: max(10000, 50 * (o.shape.rows + o.shape.columns))),
        "simplex and QP iterations in all",
    )
    unbounded_step = Real("Unbounded step size", 1e18, "a longer line search is a ray", scope=Scope.NONLINEAR)

    scale_option = Integer(
        "Scale option",
        by_problem(2, 1),
        "0 none, 1 the matrix, 2 large right-hand sides too",
        most=2,
        shorthands={"Scale No": 0, "Scale Yes": 1, "Scale linear variables": 1}
        | {"Scale nonlinear variables": 2, "Scale all variables": 2},
    )
    scale_tolerance = Real("Scale tolerance", 0.9, "nearer 1 allows more passes", within="(0, 1]")
    scale_print = Switch({"Scale print": True}, False, "lists the scales")
    crash_option = Integer("Crash option", 3, "0 slacks; 1, 2, 3 a triangular first basis", most=3)
    crash_tolerance = Real(
        "Crash tolerance", 0.1, "the crash ignores entries this much smaller", within="[0, 1)"
    )
    start = Switch(
        {"Cold start": "Cold", "Warm start": "Warm"}, "Cold", "Warm start continues the previous run"
    )

    presolves = YesNo(
        "Presolve",
        Derived(f"Yes for an LP with {LARGE_LP} rows and columns or more", _is_large_lp),
        "removes rows and columns before a cold start",
    )
    lp_method = Choice(
        "LP method",
        Derived("Choose for such an LP, unless Pricing or Partial price is given", _default_lp_method),
        "the simplex method to begin with",
        choices={name: name for name in ("Primal", "Dual", "Choose")},
    )
    steepest_edge = Choice(
        "Pricing",
        Derived("Steepest edge, or Dantzig with Partial price", if_partial_price(False, True)),
        "how a simplex step chooses a variable; QP steps use Dantzig",
        choices={"Steepest edge": True, "Dantzig": False},
    )
    partial_price = Integer("Partial price", by_problem(10, 1), "sections for Dantzig pricing", least=1)

    qp_solver = Choice(
        "QPSolver",
        Derived(
            f"Interior from {MANY_QUADRATIC} nonlinear columns if its factors are sparse, or Cholesky",
            lambda o: "Interior" if o.shape.nonlinear_columns >= MANY_QUADRATIC else "Cholesky",
        ),
        "for the reduced Hessian, or on the KKT matrix",
        choices={name: name for name in ("Cholesky", "CG", "QN", "Interior")},
        scope=Scope.QUADRATIC,
    )
    hessian_dimension = Integer(
        "Reduced Hessian dimension",
        500,
        "with more superbasics, CG takes over",
        synonyms=["Hessian dimension"],
        scope=Scope.QUADRATIC,
    )
    superbasics_limit = Integer(
        "Superbasics limit",
        Derived("none", lambda _: UNLIMITED),
        "stops a run that needs more",
        least=1,
        scope=Scope.QUADRATIC,
    )
    subspace_tolerance = Real(
        "Subspace tolerance",
        0.1,
        "CG and QN price after this reduction",
        within="(0, 1]",
        scope=Scope.QUADRATIC,
    )
    cg_tolerance = Real(
        "CG tolerance", 0.01, "reduction sought in one step", within="(0, 1)", scope=Scope.QUADRATIC
    )
    cg_iterations = Integer("CG iterations", 100, "at most, in one step", least=1, scope=Scope.QUADRATIC)

    elastic_mode = Integer("Elastic mode", 1, "0 never, 1 if infeasible, 2 from the start", most=2)
    elastic_objective = Integer("Elastic objective", 2, "0 the objective, 2 the violations, 1 both", most=2)
    elastic_weight = Real(
        "Elastic weight", 1.0, "of the violations, with Elastic objective 1", within="[0, inf)"
    )

    check_frequency = Integer(
        "Check frequency",
        Derived(f"60, or {_BY_ROWS}", lambda o: max(60, _by_rows(o))),
        "iterations between row checks",
        least=1,
    )
    expand_frequency = Integer("Expand frequency", 10000, "iterations in a cycle of EXPAND", least=1)
    factorization_frequency = Integer(
        "Factorization frequency",
        Derived(
            f"100 for an LP and otherwise 50, or {_BY_ROWS}",
            lambda o: max(50 if o.shape.nonlinear_columns else 100, _by_rows(o)),
        ),
        "most basis changes between factorizations",
        least=1,
        synonyms=["Factorize frequency"],
    )
    lu_factor_tolerance = Real("LU factor tolerance", 100.0, "largest multiplier in L", within="[1, inf)")
    lu_update_tolerance = Real("LU update tolerance", 10.0, "smaller refuses more updates", within="[1, inf)")
    lu_singularity_tolerance = Real("LU singularity tolerance", 3.25e-11, "smallest pivot", within="(0, 1)")
    lu_density_tolerance = Real("LU density tolerance", 0.6, "where the dense finish starts", within="[0, 1]")
    lu_pivoting = Switch(
        {f"LU {rule.name.lower()} pivoting": rule for rule in Rule}, Rule.PARTIAL, "or rook, or complete"
    )

    old_basis_file = File("Old basis file", 0, "a basis map to start from")
    new_basis_file = File("New basis file", 0, "the basis map, saved as the run goes")
    backup_basis_file = File("Backup basis file", 0, "a second copy of the periodic saves")
    save_frequency = Integer("Save frequency", 100, "iterations between saves")
    insert_file = File("Insert file", 0, "a PUNCH file to start from")
    punch_file = File("Punch file", 0, "the final basis, in MPS style")
    load_file = File("Load file", 0, "a DUMP file to start from")
    dump_file = File("Dump file", 0, "every final state and value, by name")
    solution_file = File("Solution file", 0, "the solution listing, in E format")

    def without_effect(self, problem_was_read: bool) -> Iterator[tuple[str, str]]:
        yield from super().without_effect(problem_was_read)
        if "partial_price" in self.given and self.steepest_edge and not self.shape.nonlinear_columns:
            yield "Partial price", "with steepest-edge pricing"
        for names, (acts, reason) in self._conditions().items():
            for option in filter(None, map(self.declared().get, names.split())):
                in_scope = option.scope is not Scope.NONLINEAR or self.shape.is_nonlinear
                in_scope &= option.scope is not Scope.READING or problem_was_read
                if in_scope and not acts and self.given.get(option.name, option.default) != option.default:
                    yield option.phrase, reason

    def _conditions(self) -> dict[str, tuple[object, str]]:
        """For groups of options: whether they can act, and the words for when they cannot."""
        weighted = self.elastic_mode > 0 and self.elastic_objective == 1
        return {
            "scale_tolerance scale_print": (self.scale_option, "with Scale option 0"),
            "presolves lp_method": (
                self.shape.is_linear and self.elastic_mode < 2 and self.goal != "feasible",
                "except on an LP, without Elastic mode 2 or Feasible point",
            ),
            "crash_tolerance": (self.crash_option, "with Crash option 0"),
            "backup_basis_file save_frequency": (self.new_basis_file, "without a New basis file"),
            "insert_file": (not self.old_basis_file, "beside an Old basis file"),
            "load_file": (
                not (self.old_basis_file or self.insert_file),
                "beside an Old basis or Insert file",
            ),
            "elastic_objective": (self.elastic_mode, "outside elastic mode"),
            "elastic_weight": (weighted, "except in elastic mode with Elastic objective 1"),
            "jacobian": (self.shape.nonlinear_rows, "without nonlinear constraints"),
            "problem_number": (self.shape.is_nonlinear, "without nonlinear functions"),
        }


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
        punch_file load_file dump_file solution_file""",
    "MPS input": """mps_file objective_name rhs_name ranges_name bounds_name lower_bound upper_bound
        aij_tolerance list_limit error_limit nonlinear_constraints nonlinear_variables
        nonlinear_objective_variables nonlinear_jacobian_variables jacobian problem_number""",
}
