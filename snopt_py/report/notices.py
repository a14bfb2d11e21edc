"""The wording of what happens between iterations."""

from snopt_py.model.records import Event, Notice
from snopt_py.options.sparse import SparseOptions
from snopt_py.report.dialect import Dialect

_TEXTS = {
    Event.FEASIBLE: "Feasible linear constraints",
    Event.LINEAR_ROWS_HOLD: "Feasible linear constraints",
    Event.NONELASTICS_FEASIBLE: "Feasible nonelastic constraints",
    Event.FEASIBILITY_LOST: "Infeasible again.  Back to Phase 1",
    Event.ELASTIC_VIOLATIONS: "Elastic Phase 2 -- minimizing elastic variables",
    Event.ELASTIC_COMPOSITE: "Elastic Phase 2 -- minimizing obj + weighted elastics",
    Event.ELASTIC_UNBOUNDED: "The elastic objective is unbounded",
    Event.ELASTIC_UNFINISHED: "Elastic mode ends without a minimizer",
    Event.ELASTIC_ENDS: "Elastic mode ends",
    Event.SLACKS_INSERTED: "Singular basis.  {:.0f} columns replaced by slacks",
    Event.BASIS_SWAPS: "BS factorize.  {:.0f} superbasics made basic",
    Event.LU_TOLERANCE: "LU factor tolerance reduced to {:.2f}",
    Event.ROOK_PIVOTING: "LU rook pivoting from here on",
    Event.COMPLETE_PIVOTING: "LU complete pivoting from here on",
    Event.FEASIBILITY_TOLERANCE: "Working feasibility tolerance is now {:.1E}",
    Event.OPTIMALITY_TOLERANCE: "Working optimality tolerance is now {:.1E}",
    Event.CONJUGATE_GRADIENTS: "{:.0f} superbasics.  Switching to QPSolver CG",
    Event.FACTORED_HESSIAN: "{:.0f} superbasics.  Switching back from QPSolver CG",
    Event.BOUNDS_RESTORED: "{:.0f} nonbasics set on bound, basics recomputed",
    Event.NONCONVEX: "The QP is not convex.  SQP will seek a local solution",
    Event.UNEXPANDED: "The QP is inaccurate.  SQP goes on with its expression",
    Event.PROXIMAL_POINT: "PP{:.0f}.  Minimizing  Norm(x-x0)",
    Event.PROXIMAL_DISTANCE_1: "PP1.  Norm(x-x0) approximately minimized  ({:.2E})",
    Event.PROXIMAL_DISTANCE_2: "PP2.  Norm(x-x0) approximately minimized  ({:.2E})",
    Event.ELASTIC_STARTS: "Elastic mode started with weight {:.3E}",
    Event.ELASTIC_WEIGHT: "Elastic weight increased to {:.3E}",
    Event.CENTRAL_DIFFERENCES: "Central differences invoked",
    Event.FINER_DIFFERENCES: "Central difference interval reduced",
    Event.SEARCH_FAILED: "The line search found no better point",
    Event.SEEKING_FEASIBILITY: "The objective is unbounded if any point is feasible",
    Event.RETURNING: "Going on from a feasible point, with less regard for the objective",
    Event.OBJECTIVE_DROPPED: "Still infeasible.  Starting again without the objective",
    Event.PERTURBED: "This may be a saddle point.  Trying one nearby",
    Event.OBJECTIVE_WEIGHT: "Weight on linear objective reduced to {:.1E}",
    Event.RELAXED: "Infeasible subproblem.  Rows relaxed by {:.2%}",
    Event.REPEATED: "Too far.  Repeating with rows relaxed by {:.2%}",
    Event.FULL_COMPLETION: "Completion Full now requested",
    Event.FEASIBLE_EXIT: "Feasible exit.  Going on without the objective",
    Event.INTERIOR_START: "QPSolver Interior.  The KKT factor has {:.0f} nonzeros",
    Event.INTERIOR_ENDS: "Its working set is handed over, with {:.0f} superbasics",
    Event.INTERIOR_FAILED: "It found no solution.  The active-set method starts afresh",
    Event.TOO_MUCH_FILL: "The KKT factor is too dense for the interior method",
    Event.EXACT_HESSIAN: "Hessian exact.  The KKT factor has {:.0f} nonzeros",
    Event.QUASI_NEWTON: "Going on with the quasi-Newton Hessian and the active-set method",
    Event.BARRIER_START: "NLP method Barrier.  The KKT factor has {:.0f} nonzeros",
    Event.BARRIER_ENDS: "The SQP method takes over, with {:.0f} active bounds",
    Event.BARRIER_FAILED: "The barrier method found no solution.  SQP starts afresh",
    Event.BARRIER_STALLED: "The barrier method has stalled.  SQP goes on from there",
    Event.BARRIER_AGAIN: "The barrier method has stalled.  It starts again from there",
    Event.NO_BARRIER: "The KKT factor is too dense for NLP method Barrier",
    Event.PRIMAL_CHOSEN: "LP method Primal is chosen",
    Event.DUAL_CHOSEN: "LP method Dual is chosen",
    Event.INTERIOR_LP: "LP method Interior.  The KKT factor has {:.0f} nonzeros",
    Event.PRIMAL_TOO_SLOW: "The primal method is slow.  Starting afresh",
    Event.DUAL_TOO_SLOW: "The interior method seems cheaper than the rest of the dual method",
    Event.TIGHTENING_ABANDONED: "The tighter tolerances bring no gain.  The earlier solution stands",
    Event.DUAL_RESUMES: "It found no solution.  The dual method goes on",
    Event.NO_INTERIOR: "LP method Interior has no effect, because the run has a basis",
    Event.DUAL_PUSHES: "Crossover.  {:.0f} dual pushes",
    Event.PRIMAL_PUSHES: "Crossover.  {:.0f} primal pushes",
    Event.DUAL_PHASE_ONE: "Dual phase 1, on artificial bounds.  {:.0f} reduced costs have wrong signs",
    Event.DUAL_SIMPLEX: "Dual phase 2",
    Event.NO_PRESOLVE: "Presolve has no effect, because the run has a point to start from",
    Event.NO_PRESOLVE_FOR_OPERATOR: "Presolve has no effect, because the Hessian is a function",
    Event.DUAL_ENDS: "The primal method goes on, with the true costs",
    Event.POSTSOLVE: "Postsolve.  Going on with the whole problem",
    Event.PRIMAL_AFRESH: "No verdict.  The primal method starts afresh on the whole problem",
    Event.NEGATIVE_CURVATURE: "Stationary, but no minimizer.  Following negative curvature",
    Event.DECREASE_LEFT: "The gradient is small, but more can be gained.  Going on",
    Event.AS_ACCURATE_AS_POSSIBLE: "The errors are small for the sizes in this problem",
    Event.NOT_YET_UNBOUNDED: "No ray shows that the objective is unbounded.  Going on",
    Event.PLATEAU: "The violations are level here, but smaller elsewhere",
    Event.RESCALED: "Working in other units, by factors up to {:.1E}",
    Event.FRESH_START: "J suggests a better fit.  Starting afresh from this point",
    Event.SUM_OF_SQUARES: "The objective is a sum of {:.0f} squares",
    Event.NO_SUM_OF_SQUARES: "The objective is not a sum of squares, so J'J is not used",
    Event.MOVED_INSIDE: "Undefined at the first point.  Trying one {:.1E} away",
}
NEARLY_CONVEX = (
    "the Hessian is slightly indefinite, by no more than rounding it to six digits explains. "
    "It is treated as convex, so a solution is certain to be optimal only for a Hessian that close to it."
)
# Only `System information` shows these.
_SYSTEM_EVENTS = {
    Event.BASIS_SWAPS,
    Event.FEASIBILITY_TOLERANCE,
    Event.OPTIMALITY_TOLERANCE,
    Event.BOUNDS_RESTORED,
}
# The originals' logs have lines for these. With `Methods Documented`, all others count as system events.
_DOCUMENTED_EVENTS = {
    Event.FEASIBLE,
    Event.LINEAR_ROWS_HOLD,
    Event.ELASTIC_VIOLATIONS,
    Event.ELASTIC_COMPOSITE,
    Event.SLACKS_INSERTED,
    Event.FULL_COMPLETION,
    Event.PROXIMAL_POINT,
    Event.PROXIMAL_DISTANCE_1,
    Event.PROXIMAL_DISTANCE_2,
}


def feasibility_notices(text: str) -> dict[Event, str]:
    """This is for a dialect that has one text for a feasible point, with or without an objective."""
    return dict.fromkeys([Event.FEASIBLE, Event.LINEAR_ROWS_HOLD], text)


def notice(record: Notice, dialect: Dialect, options: SparseOptions) -> list[str]:
    """A dialect's empty text gives no line, and one that begins with a blank is a whole line."""
    event, text = record.event, dialect.notices.get(record.event, _TEXTS[record.event]).format(record.value)
    is_usual = event in _DOCUMENTED_EVENTS if options.is_documented else event not in _SYSTEM_EVENTS
    if not (text and (is_usual or options.system_information)):
        return []
    return [text if text.startswith(" ") else dialect.notice_opening.format(record.iteration) + text]
