"""The options that the dense solvers share."""

from collections.abc import Mapping
from typing import Any, ClassVar

from snopt_py.options.declaration import Choice, Derived, Integer, Real, Switch, YesNo
from snopt_py.options.sparse import SHARED_GROUPS, Conditions, SparseOptions
from snopt_py.options.table import Options

PHASE_LIMIT: Derived[int] = Derived(
    "1000, or 50 (m + n) if more", lambda o: max(1000, 50 * (o.shape.rows + o.shape.columns))
)
DOCUMENTED_PHASE_LIMIT: Derived[int] = Derived(
    "50, or 5 (m + n) if more", lambda o: max(50, 5 * (o.shape.rows + o.shape.columns))
)
# This entry for the `groups` of a table leaves out the options that describe nonlinear functions.
LINEAR_MPS_INPUT = SHARED_GROUPS["MPS input"].partition("nonlinear_constraints")[0]
MULTIPLIER_TOLERANCE = "The largest multiplier of the wrong sign that a solution may have."
UNIT_ROUNDOFF = 2.0**-53  # The guides call it eps.


def goal_of_problem_type() -> Switch[str]:
    """This is the goal in a table that has `Problem type`."""
    default = Derived(
        "the problem's own sense",
        lambda o: "feasible" if o.problem_type == "FP" else "max" if o.shape.maximize else "min",
    )
    return Switch(Options.goal.shorthands, default, Options.goal.help)


class DenseOptions(SparseOptions):
    documented_defaults: ClassVar[Mapping[str, Any]] = {
        **Options.documented_defaults,
        "scale_option": 0,
        "feasibility_phase_limit": DOCUMENTED_PHASE_LIMIT,
        "iterations_limit": DOCUMENTED_PHASE_LIMIT,
    }

    infinite_step = Real(
        "Infinite step size",
        Derived("1e20, or the Infinite bound size if more", lambda o: max(o.infinite_bound, 1e20)),
        "If a step would move the variables further than this, the solver suspects that the problem is "
        "unbounded.",
        falls_back="below",
    )

    print_level = Integer(
        "Print level",
        10,
        "How much the PRINT file shows: 1 the solution, 5 the iterations, 10 both, 20 the values at each "
        "iteration too, 30 the factors' diagonals too.",
    )
    defaults = Switch({"Defaults": True}, False, "This takes back every option that was given before it.")
    # The log writers read these two, but a user of a dense solver cannot set them.
    summary_frequency = Integer("", 1, "")
    solution = Choice(
        "",
        Derived("", lambda o: "Yes" if o.print_level == 1 or o.print_level >= 10 else "No"),
        "",
        choices=SparseOptions.solution.choices,
    )

    crash_tolerance = Real(
        "Crash tolerance",
        0.01,
        "At a cold start, the constraints that are this near to a bound are held on it.",
        within="[0, 1]",
        falls_back="outside",
    )
    scale_option = Integer(
        "Scale option",
        1,
        SparseOptions.scale_option.help,
        most=2,
        shorthands={"Scale No": 0, "Scale Yes": 1},
    )

    feasibility_phase_limit = Integer(
        "Feasibility phase iteration limit",
        PHASE_LIMIT,
        "The most iterations in phase 1, which seeks a feasible point.",
    )
    iterations_limit = Integer(
        "Optimality phase iteration limit",
        PHASE_LIMIT,
        "The most iterations in phase 2, which goes from a feasible point to a solution.",
        synonyms=["Iterations limit"],
    )

    def conditions(self) -> Conditions:
        return {"crash_tolerance": (self.start == "Cold", "with a warm start")}


class OrthogonalOptions(DenseOptions):
    """These are for the solvers that keep a square root of the Hessian."""

    yields_phrases = forgives_bad_values = True

    summary_file = DenseOptions.summary_file.also_called("Summary")
    feasibility_tolerance = Real(
        "Feasibility tolerance", 1.05e-8, SparseOptions.feasibility_tolerance.help, within="(0, 1]"
    )
    returns_hessian = YesNo(
        "Hessian", False, "This has no effect, because a warm start needs no factor of the Hessian from you."
    )

    def conditions(self) -> Conditions:
        return super().conditions() | {
            "returns_hessian": (False, "because a warm start always has what it needs")
        }
