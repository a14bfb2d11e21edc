"""Signs of a fault in the model or in the run itself. Each function returns its diagnosis, or None."""

import re
from collections.abc import Sequence

from snopt_py.logtools.explain.codes import UNDEFINED, code_of
from snopt_py.logtools.parse.records import Entry, Line, LoggedRun

MOST_NAMES = 5
# At a kink, the objective settles over so many steps while the optimality error stays large.
SETTLED_STEPS = 4
SETTLED, LARGE = 1e-4, 0.03  # These are shares of the objective's whole change, and of the first error.
MANY_TRIALS = 3  # The line searches then take at least so many evaluations each.
COLLAPSE = 1e-4  # Or else a trust region shrinks to this share of its first size, and limits every step.


def crash(run: LoggedRun) -> str | None:
    if run.message:
        return None
    if run.errors:
        return f"The run crashed, or could not go on. The command said: {'; '.join(run.errors)}"
    place = (
        f"after line {run.lines[-1].number} of the log" if run.lines else "before its first iteration line"
    )
    return (
        f"The run has no exit. Unless it is still going, it crashed or was killed {place}. The usual causes "
        "are a queue's limit on time or memory, a full disk, and compiled code in a function. Look at its "
        "standard error and its exit status. A Time limit below the queue's ends a run in good order."
    )


def exception(run: LoggedRun) -> str | None:
    raised = [line for line in run.complaints if re.search(r"\braised (?!Undefined)\w+\(", line)]
    if not raised:
        return None
    return (
        f"Your code raised an exception, which ended the run: {raised[-1]} The traceback goes to "
        "standard error. A function that merely has no value at a point should raise snopt_py.Undefined, "
        "and the solver then takes a shorter step."
    )


def undefined_functions(run: LoggedRun) -> str | None:
    signs = ["at the starting point"] * any("ndefined at the first point" in text for _, text in run.events)
    if steps := sum("D" in line.flags for line in run.majors):
        signs.append(f"along {steps} of the steps, which were shortened")
    if not (signs or run.undefined or code_of(run) in UNDEFINED):
        return None
    cause = f" The first cause was: {run.undefined[0]}" if run.undefined else ""
    return (
        f"A function was undefined {' and '.join(signs) or 'at some trial points'}.{cause} Add bounds or "
        "linear rows that keep x where the functions are defined, and start there."
    )


def kink(run: LoggedRun) -> str | None:
    meets_an_edge = code_of(run) in UNDEFINED or any(
        "D" in line.flags for line in run.majors[-SETTLED_STEPS:]
    )
    if meets_an_edge or any("incorrect" in line for line in run.complaints):
        return None
    if _has_settled_with_a_slope(list(filter(_slope, run.majors or run.lines))):
        sign = "The objective settled, but the slope did not tend to zero."
    elif _has_collapsed(run.majors):
        sign = "The trust region collapsed, because even the shortest steps were often rejected."
    else:
        return None
    return (
        f"{sign} That suggests a kink, which is a point where a function is not smooth, as in abs, max "
        "or min. Replace |f| by a new variable t with the rows t >= f and t >= -f, and likewise for the "
        "others. A wrong derivative can look the same, so try Verify level 3 too."
    )


def _slope(line: Line) -> float:
    """Where there are no major iterations, the reduced gradient measures optimality."""
    return abs(line.get("optimality" if line.is_major else "price") or 0.0)


def _has_settled_with_a_slope(lines: Sequence[Line]) -> bool:
    """The last line is left out, because a run may end by landing on the kink."""
    late = lines[-SETTLED_STEPS - 2 : -1]
    if len(lines) < SETTLED_STEPS + 3 or any("i" in line.flags for line in late):
        return False
    first, last, *merits = (
        line.get("merit") or line.get("objective") or 0.0 for line in (lines[0], lines[-1], *late)
    )
    has_settled = max(merits) - min(merits) <= SETTLED * min(abs(first - last), max(abs(last), 1.0))
    is_steep = min(map(_slope, late)) >= LARGE * max(*map(_slope, late), min(_slope(lines[0]), 1.0))
    before, after = (
        line.get("evaluations") or line.get("objective calls") or 0 for line in (late[0], late[-1])
    )
    return has_settled and is_steep and after - before >= MANY_TRIALS * SETTLED_STEPS


def _has_collapsed(lines: Sequence[Line]) -> bool:
    radii = [radius for line in lines if (radius := line.get("radius"))]
    late = lines[-2 * SETTLED_STEPS :]
    is_bound = all(
        line.get("step") == line.get("radius") and abs(line.get("kind") or 0) > 20 for line in late
    )
    return len(radii) > len(late) and is_bound and radii[-1] <= COLLAPSE * min(radii[0], 1.0)


def dependent_equalities(run: LoggedRun) -> str | None:
    """An equality is left out of the working set only if the other active bounds hold it in place."""
    idle = [row.name for row in run.rows or () if _is_idle_equality(row, run)]
    if not idle or code_of(run) not in (1, 3, 4, 41):
        return None
    names = ", ".join(idle[:MOST_NAMES]) + f" and {len(idle) - MOST_NAMES} more" * (len(idle) > MOST_NAMES)
    if run.solver == "FILTERSQP":
        return f"The multiplier is exactly zero for {names}. Such an equality may be dependent on others."
    return (
        f"Some equalities seem to be dependent: the other active rows and bounds already imply {names} "
        "at the last point. The multipliers are then not unique, and a change in just one of these rows may "
        "make the problem infeasible. Remove any row that is redundant."
    )


def _is_idle_equality(row: Entry, run: LoggedRun) -> bool:
    """filterSQP lists no states. Its multipliers have every digit, so an exact zero is a hint."""
    if row.lower != row.upper:
        return False
    if run.solver == "FILTERSQP":
        return row.dual == 0 and any(abs(other.dual) > 1e-6 for other in run.rows or ())
    return row.key == "D"
