"""NPSOL's options."""

from collections.abc import Mapping
from typing import Any, ClassVar

from snopt_py.options.declaration import (
    UNLIMITED,
    Derived,
    Integer,
    NonlinearInteger,
    NonlinearReal,
    Real,
    Scope,
    Switch,
)
from snopt_py.options.dense import PHASE_LIMIT, UNIT_ROUNDOFF, OrthogonalOptions
from snopt_py.options.groups.derivatives import VerifyLevel
from snopt_py.options.nonlinear import (
    DERIVATIVES,
    FAILURES,
    LINESEARCH_TOLERANCE,
    STEP_LIMIT,
    NonlinearOptions,
)
from snopt_py.options.sparse import SHARED_GROUPS, Conditions

FINEST = 1.05e-8  # This is the square root of the unit roundoff.


def _nonlinear_feasibility(options: "NpsolOptions") -> float:
    usual = FINEST if options.derivative_level >= 2 else UNIT_ROUNDOFF**0.33
    return float(options.given.get("both_tolerances", usual))


def _subproblem_limit(options: "NpsolOptions") -> int:
    return max(50, 3 * (options.shape.rows + options.shape.columns))


def _minor_limit(options: "NpsolOptions") -> int:
    return _subproblem_limit(options) if options.shape.is_nonlinear else PHASE_LIMIT.compute(options)


def _total_limit(options: "NpsolOptions") -> int:
    """The original has no limit on all the minor iterations of a run. This one only ends a QP that cycles."""
    if not options.shape.is_nonlinear:
        return options.minor_iterations
    return min(
        (options.major_iterations + 100) * max(options.minor_iterations, _minor_limit(options)), UNLIMITED
    )


def _check_column(phrase: str) -> Integer:
    """The original says `variable` where the sparse solvers say `column`."""
    shared = getattr(NonlinearOptions, phrase.lower().replace(" ", "_"))
    return NonlinearInteger(f"{phrase} at variable", shared.default, shared.help, synonyms=[shared.phrase])


class NpsolOptions(OrthogonalOptions, NonlinearOptions):
    solver_name = "npsol"
    groups: ClassVar[Mapping[str, str]] = {
        "The problem": "solver is_documented goal substitutes infinite_bound infinite_step",
        "Printing": "print_level minor_print_level print_file summary_file lists_options timing_level",
        "Convergence": "both_tolerances feasibility_tolerance major_feasibility_tolerance objective_accuracy",
        "The start": "start crash_tolerance scale_option returns_hessian",
        "Iterations": "major_iterations minor_iterations time_limit step_limit linesearch_tolerance",
        "Derivatives": DERIVATIVES,
        "When a run fails": FAILURES,
        "Why, and what if": SHARED_GROUPS["Why, and what if"],
        "MPS input": SHARED_GROUPS["MPS input"],
        "Starting again": "defaults",
    }
    documented_defaults: ClassVar[Mapping[str, Any]] = {
        **{name: OrthogonalOptions.documented_defaults[name] for name in ("substitutes", "scale_option")},
        "major_iterations": Derived(
            "50, or 3 (n + linear rows) + 10 (nonlinear rows) if more",
            lambda o: max(50, 3 * (o.shape.columns + o.shape.rows) + 7 * o.shape.nonlinear_rows),
        ),
        "minor_iterations": Derived("50, or 3 (m + n) if more", _subproblem_limit),
    }

    print_level = Integer(
        "Major print level", 10, OrthogonalOptions.print_level.help, synonyms=["Print level"]
    )
    minor_print_level = NonlinearInteger(
        "Minor print level",
        0,
        "How much the logs show of the QP subproblems: 0 nothing, 1 their iterations, 20 their values too, "
        "30 their factors' diagonals too.",
    )

    both_tolerances = Real(
        "Feasibility tolerance",
        Derived("none", lambda _: FINEST),
        "This sets both the Linear feasibility tolerance and the Nonlinear feasibility tolerance.",
        within="(0, 1]",
    )
    feasibility_tolerance = Real(
        "Linear feasibility tolerance",
        Derived(f"{FINEST}", lambda options: options.both_tolerances),
        NonlinearOptions.feasibility_tolerance.help,
        within="(0, 1]",
    )
    major_feasibility_tolerance = NonlinearReal(
        "Nonlinear feasibility tolerance",
        Derived(f"{FINEST}, or 5.4e-06 below Derivative level 2", _nonlinear_feasibility),
        "The violation of a nonlinear row that a solution may have.",
        synonyms=["Major feasibility tolerance"],
    )
    objective_accuracy = Real(
        "Optimality tolerance",
        Derived("the Function precision to the power 0.8", lambda options: options.function_precision**0.8),
        "The relative accuracy that is wanted in the objective. The last step and the reduced gradient must "
        "be within its square root.",
        within="(0, 1]",
    )

    start = Switch(
        {"Cold start": "Cold", "Warm start": "Warm"},
        "Cold",
        "Cold start begins afresh. Warm start begins from the point, the working set, the multipliers and "
        "the Hessian of the previous block's run.",
    )
    major_iterations = NonlinearInteger(
        "Major iterations limit",
        NonlinearOptions.major_iterations.default,
        NonlinearOptions.major_iterations.help,
        synonyms=["Iterations limit"],
    )
    minor_iterations = Integer(
        "Minor iterations limit",
        Derived(f"50, or 3 (m + n) if more; for an LP or QP, {PHASE_LIMIT.description}", _minor_limit),
        "The most iterations in one QP, counted from its first feasible point.",
    )
    step_limit = NonlinearReal(
        "Step limit",
        2.0,
        STEP_LIMIT,
        synonyms=["Major step limit"],
    )
    linesearch_tolerance = NonlinearReal("Linesearch tolerance", 0.9, LINESEARCH_TOLERANCE, within="[0, 1]")

    function_precision = NonlinearReal(
        "Function precision", 4.374e-15, NonlinearOptions.function_precision.help
    )
    verify_level = VerifyLevel(
        "Verify level",
        0,
        "How your derivatives are checked: -1 not at all, 0 along one direction, 1 each entry of the "
        "gradient too, 2 each entry of the Jacobian too, 3 both. Add 10 to check at your start, even if it "
        "violates the linear rows.",
        shorthands={**NonlinearOptions.verify_level.shorthands, "Verify No": -1},
        scope=Scope.NONLINEAR,
    )
    start_objective_check = _check_column("Start objective check")
    stop_objective_check = _check_column("Stop objective check")
    start_constraint_check = _check_column("Start constraint check")
    stop_constraint_check = _check_column("Stop constraint check")

    # The shared presets read these, but a user of NPSOL cannot set them.
    major_optimality_tolerance = Real("", Derived("", lambda options: options.objective_accuracy**0.5), "")
    optimality_tolerance = Real(
        "", Derived("", lambda o: o.given.get("objective_accuracy", FINEST**2) ** 0.5), ""
    )
    iterations_limit = Integer("", Derived("", _total_limit), "")
    unbounded_step = Real("", Derived("", lambda options: options.infinite_step), "")
    proximal_point = Integer("", 0, "")

    @classmethod
    def optimality_line(cls, gradient_error: float) -> str:
        return super().optimality_line(gradient_error**2)

    def conditions(self) -> Conditions:
        return NonlinearOptions.conditions(self) | super().conditions()
