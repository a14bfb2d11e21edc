"""Signs of trouble in a log. Each function returns its diagnosis, or None if it sees no such sign."""

from collections.abc import Callable
from itertools import pairwise

from snopt_py.logtools.explain.codes import code_of
from snopt_py.logtools.explain.faults import crash, dependent_equalities, exception, kink, undefined_functions
from snopt_py.logtools.parse.records import Line, LoggedRun

LATE = 10  # the last so many major iterations show whether a run stalled
SHORT_STEP, MANY_TRIALS = 0.01, 6  # a line search is poor with a shorter step, or with so many evaluations
STALLS = 3, 31, 32, 34, 41  # the INFO codes of runs that stopped short of a verdict
UNBOUNDED = 21, 22  # the INFO codes of unbounded problems
# A condition number or a penalty is a symptom if it is this large and has grown by the factor MUCH_GROWTH.
HUGE_CONDITION, HUGE_PENALTY, MUCH_GROWTH = 1e9, 1e8, 1e4
# A problem looks badly scaled if its elements span this ratio, or if x or pi has an entry this large.
WIDE_RANGE, HUGE_VALUE = 1e8, 1e6


def _values(lines: list[Line], key: str) -> list[float]:
    return [value for line in lines if (value := line.get(key))]


def _flagged(lines: list[Line], letters: str) -> int:
    return sum(bool(set(line.flags) & set(letters)) for line in lines)


def rejected_derivatives(run: LoggedRun) -> str | None:
    said = [line for line in run.complaints if "incorrect" in line or "derivative of" in line]
    if not said:
        return None
    advice = (
        "Nothing else in the log can be trusted until that is mended. Verify level 3 checks every element."
    )
    return f"The derivative check failed. {' '.join(said[-1].rstrip('.').split())}. {advice}"


def short_steps(run: LoggedRun) -> str | None:
    late = list(pairwise(run.majors))[-LATE:]
    poor, resets = sum(_is_poor(*pair) for pair in late), _flagged([line for _, line in late], "Rr")
    if code_of(run) not in STALLS or not resets or 2 * poor < len(late):
        return None
    return (
        f"Of the last {len(late)} steps, {poor} were very short or took many evaluations, and the Hessian "
        f"was reset at {resets}. The functions do not change as their derivatives promise. Verify the "
        "derivatives with Verify level 3; if they pass, look for kinks or noise, and set Function precision."
    )


def _is_poor(before: Line, line: Line) -> bool:
    trials = (line.get("evaluations") or 0) - (before.get("evaluations") or 0)
    return (line.get("step") or 0.0) < SHORT_STEP or trials >= MANY_TRIALS


def growing_condition(run: LoggedRun) -> str | None:
    if not run.conditions or max(run.conditions) < max(HUGE_CONDITION, MUCH_GROWTH * run.conditions[0]):
        return None
    return (
        f"condU grew from {run.conditions[0]:.1E} to {max(run.conditions):.1E}, so the basis became nearly "
        "singular. Try Scale option 2, LU factor tolerance 2 or LU rook pivoting, and look for nearly "
        "dependent rows."
    )


def exploding_penalty(run: LoggedRun) -> str | None:
    penalties = _values(run.majors, "penalty")
    if not penalties or penalties[-1] < max(HUGE_PENALTY, MUCH_GROWTH * min(penalties)):
        return None
    return (
        f"The penalty grew from {min(penalties):.1E} to {penalties[-1]:.1E}. The rows are nearly dependent, "
        "badly scaled or wrongly differentiated there. Try Verify level 3, Scale option 2, or a smaller "
        "Elastic weight."
    )


def degeneracy(run: LoggedRun) -> str | None:
    idle, iterations = run.figures.get("degenerate steps", 0), run.figures.get("iterations", 0)
    if idle < max(20, 0.3 * iterations):
        return None
    return (
        f"{idle:.0f} of the {iterations:.0f} iterations were degenerate: they changed the basis and not the "
        "point. That costs time, and the multipliers may not be unique. Removing redundant rows helps; so "
        "may another Crash option."
    )


def bad_scaling(run: LoggedRun) -> str | None:
    figures, signs = run.figures, []
    biggest, smallest = figures.get("biggest element", 0), figures.get("smallest element", 0)
    if biggest > WIDE_RANGE * smallest > 0:
        signs.append(f"the matrix's elements range from {smallest:.1E} to {biggest:.1E}")
    condition = max(_values(run.majors, "condition"), default=0)
    if condition >= HUGE_CONDITION and not kink(run):  # The curvature at a kink is infinite in any units.
        signs.append(f"the reduced Hessian's condition reached {condition:.1E}")
    if code_of(run) in (1, 3, *STALLS) and run.majors:
        sizes = {name: figures.get(f"largest {name}", 0) for name in ("x", "pi")}
        signs += [f"the largest {name} is {size:.1E}" for name, size in sizes.items() if size >= HUGE_VALUE]
    if not signs:
        return None
    return (
        f"The problem looks badly scaled: {'; '.join(signs)}. Choose units in which variables, rows and "
        "the objective are near 1, or try Scale option 2."
    )


def _often(letters: str, diagnosis: str) -> Callable[[LoggedRun], str | None]:
    def symptom(run: LoggedRun) -> str | None:
        if code_of(run) in UNBOUNDED:  # on an unbounded problem every limit binds
            return None
        count, majors = _flagged(run.majors, letters) * (run.solver != "MINOS"), len(run.majors)
        return (
            f"In {count} of {majors} major iterations, {diagnosis}" if count >= max(5, majors / 3) else None
        )

    return symptom


def wandering(run: LoggedRun) -> str | None:
    early = _flagged(run.majors[1:], "T")
    if run.solver != "MINOS" or code_of(run) not in STALLS or early < max(5, len(run.majors) / 3):
        return None
    return (
        f"{early} of {len(run.majors)} subproblems ended early. If minor equals the Minor iterations "
        "limit, raise that. Otherwise the rows are far from linear: lower the Major damping parameter, or "
        "try SNOPT."
    )


def differenced_stall(run: LoggedRun) -> str | None:
    if code_of(run) not in STALLS or not (missing := run.figures.get("missing derivatives")):
        return None
    return (
        f"{missing:.0f} derivatives come from differences, which limit the accuracy. Supply them, or set "
        "Function precision and a Major optimality tolerance near its square root."
    )


SYMPTOMS = [
    crash,
    exception,
    rejected_derivatives,
    undefined_functions,
    kink,
    dependent_equalities,
    short_steps,
    wandering,
    differenced_stall,
    growing_condition,
    exploding_penalty,
    bad_scaling,
    degeneracy,
    _often("l", "the Major step limit cut the step. Raise it, or start nearer the solution."),
    _often("d", "the Violation limit cut the step. Raise it, or scale the rows."),
    _often(
        "tT", "the subproblem ended early. Raise the Minor iterations limit or the New superbasics limit."
    ),
]
