"""What happened in a run, told in its own numbers."""

from collections.abc import Iterator
from itertools import pairwise, takewhile
from typing import NamedTuple

from snopt_py.logtools.explain.codes import MEANINGS, NONLINEAR_INFEASIBLE, code_of
from snopt_py.logtools.explain.symptoms import SYMPTOMS
from snopt_py.logtools.parse.glossary import FLAGS
from snopt_py.logtools.parse.records import Entry, Line, LoggedRun

MOST_ROWS = 8  # rows that one section names
LAST_STEPS = 4  # major iterations from which the final rate of convergence is judged
FAST, STEADY = 0.2, 0.7  # factors by which a step reduces the error
NEAR = 1e-4  # gains at larger errors say nothing of the final rate
MANY_RESTORATIONS = 5  # so many restoration phases are worth a remark
SOLVED = 1, 3, 4  # the INFO codes of optimal and nearly optimal points


class Section(NamedTuple):
    title: str
    items: list[tuple[str, str]]  # pairs of a term, which may be empty, and a text


def tell(run: LoggedRun) -> list[Section]:
    diagnoses = [diagnosis for symptom in SYMPTOMS if (diagnosis := symptom(run))]
    sections = [
        Section("Result", [("", text) for text in _result(run)]),
        Section(
            "Progress", [("", text) for text in (*_feasibility(run), *_convergence(run), *_filter_steps(run))]
        ),
        _rows(run),
        Section(
            "Diagnosis",
            [
                ("", text)
                for text in diagnoses or ["The log shows none of the usual signs of numerical trouble."]
            ],
        ),
    ]
    return [section for section in sections if section.items]


def legend(runs: list[LoggedRun]) -> list[Section]:
    """The columns and the flags that occur."""
    lines = [line for run in runs for line in sorted(run.lines, key=lambda line: not line.is_major)]
    labels = {
        label.text: label.quantity.meaning
        for line in lines
        for label in line.labels
        if label.quantity.key in line.fields
    }
    flags = "".join(line.flags for line in lines)
    sections = [
        Section("Columns", list(labels.items())),
        Section(
            "Flags",
            [
                (f"{letter} ({flags.count(letter)})", text)
                for letter, text in FLAGS.items()
                if letter in flags
            ],
        ),
    ]
    return [section for section in sections if section.items]


def title(run: LoggedRun) -> str:
    return " on ".join(filter(None, [run.solver or "A run", run.problem]))


def _result(run: LoggedRun) -> Iterator[str]:
    figures, code = run.figures, code_of(run)
    if run.message:
        yield f"{run.verdict[0].upper()}{run.verdict[1:].rstrip('.')}. {MEANINGS.get(code or 0, '')}".rstrip()
    if run.gap:
        yield f"The log is truncated: {run.gap}. The run may have been killed, or may still be going."
    counts = [
        f"{key} {figures[key]:.0f}"
        for key in ("iterations", "major iterations", "function calls")
        if key in figures
    ]
    if "objective" in figures:
        work = f" Work: {', '.join(counts)}." if counts else ""
        yield f"The objective ended at {figures['objective']:.10g}.{work}"
    if count := figures.get("infeasibilities"):
        yield f"Constraints violated: {count:.0f}, by {figures.get('sum of infeasibilities', 0):.4g} in all."
    yield from (line for line in run.complaints if "incorrect" not in line and "derivative of" not in line)


def _feasibility(run: LoggedRun) -> Iterator[str]:
    for iteration, text in run.events:
        if text.startswith(("Feasible linear", "Feasible point")):
            yield f"The linear constraints were satisfied at iteration {iteration}."
            break
    if elastic := next((line for line in run.majors if "i" in line.flags), None):
        yield f"At major iteration {_number(elastic)} the linearized rows conflicted, and became elastic."
    measured = [line for line in run.majors if "feasibility" in line.fields and (line.get("kind") or 0) >= 0]
    if measured:
        settled = list(takewhile(_is_feasible, reversed(measured)))
        first, last = (line.fields["feasibility"].value for line in (measured[0], measured[-1]))
        when = (
            f"held from major iteration {_number(settled[-1])} on"
            if settled
            else "did not hold on the last line"
        )
        yield f"The nonlinear rows {when}. Their violation went from {first:.1E} to {last:.1E}."


def _is_feasible(line: Line) -> bool:
    """Where a log has no parentheses, the usual tolerance is assumed."""
    field = line.fields["feasibility"]
    is_plain = any(label.text in ("minor", "iter", "Majr") for label in line.labels)
    return field.is_bracketed or (is_plain and field.value <= 1e-6 and not _is_restoring(line))


def _is_restoring(line: Line) -> bool:
    return abs(line.get("kind") or 0) // 10 == 1


def _filter_steps(run: LoggedRun) -> Iterator[str]:
    steps = [line for line in run.majors if line.get("kind")]
    if not steps:
        return
    accepted, restoring = sum((line.get("kind") or 0) > 0 for line in steps), list(map(_is_restoring, steps))
    yield f"The filter accepted {accepted} of {len(steps)} steps. {sum(restoring)} were in phase 1."
    if sum(now and not before for before, now in pairwise([False, *restoring])) >= MANY_RESTORATIONS:
        yield "Restoration began many times. A tighter Filter upper bound (ubd), such as 10, may help."


def _convergence(run: LoggedRun) -> Iterator[str]:
    majors = [line for line in run.majors if line.get("optimality") is not None]
    errors = [max(line.get("optimality") or 0.0, line.get("feasibility") or 0.0) for line in majors][
        -LAST_STEPS - 1 :
    ]
    if len(errors) >= 3 and errors[0] > 0 and code_of(run) != NONLINEAR_INFEASIBLE:
        rate = (errors[-1] / errors[0]) ** (1 / (len(errors) - 1))
        pace = "fast" if rate <= FAST else "steady" if rate <= STEADY else "slow" if rate < 1 else "absent"
        pace = "under way" if rate <= STEADY and errors[-1] > NEAR else pace
        yield (
            f"Convergence was {pace}: over the last {len(errors) - 1} steps, the larger of Feasible and "
            f"Optimal went from {errors[0]:.1E} to {errors[-1]:.1E}."
        )
    if len(majors) > 2:
        full = sum(line.get("step") == 1 for line in majors[1:])
        yield f"{full} of the {len(majors) - 1} steps were full ones."
        restless = [after for _, after in pairwise(majors) if (after.get("minors") or 0) > 1]
        if not restless or restless[-1] is not majors[-1]:
            settled = _number(restless[-1] if restless else majors[0])
            yield f"After major iteration {settled}, none took over 1 minor: the active set had settled."


def _number(line: Line) -> int:
    return int(line.get("major") or 0)


def _rows(run: LoggedRun) -> Section:
    if run.rows is None:
        return Section(
            "Rows",
            [("", "A PRINT file that lists the solution would show which rows bind.")]
            * ("objective" in run.figures),
        )
    if code_of(run) in SOLVED:
        title, describe = "Binding rows, to the listing's five decimals", _describe_binding
        chosen = sorted(
            (row for row in run.rows if row.state in ("LL", "UL", "EQ")), key=lambda row: -abs(row.dual)
        )
    else:
        title, describe = "Violated rows", _describe_violation
        chosen = sorted(
            (row for row in run.rows if _violation(row) > 0 and row.key == "I"), key=_violation, reverse=True
        )
    items = [(row.name, describe(row)) for row in chosen[:MOST_ROWS]]
    more = [("", f"There are {len(chosen) - MOST_ROWS} more.")] * (len(chosen) > MOST_ROWS)
    return Section(title, items + more or [("", "None.")])


def _violation(row: Entry) -> float:
    return max(row.lower - row.value, row.value - row.upper)


def _describe_binding(row: Entry) -> str:
    place = {"LL": "At its lower limit", "UL": "At its upper limit", "EQ": "Fixed at"}[row.state]
    limit = row.upper if row.state == "UL" else row.lower
    if not row.dual:
        return f"{place} {limit:g}, with a multiplier that is zero, or too small to show."
    effect = "raises" if row.dual > 0 else "lowers"
    return f"{place} {limit:g}. Each unit added to that {effect} the objective by about {abs(row.dual):g}."


def _describe_violation(row: Entry) -> str:
    side, limit = ("below", row.lower) if row.value < row.lower else ("above", row.upper)
    return f"Its value {row.value:g} is {_violation(row):g} {side} the limit {limit:g}."
