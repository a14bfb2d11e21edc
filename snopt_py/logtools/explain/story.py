"""What happened in a run, told in its own numbers."""

from collections.abc import Iterator
from itertools import pairwise, takewhile

from snopt_py.logtools.explain.codes import MEANINGS, NONLINEAR_INFEASIBLE, code_of
from snopt_py.logtools.explain.rows import row_sections
from snopt_py.logtools.explain.section import Section
from snopt_py.logtools.explain.symptoms import SYMPTOMS
from snopt_py.logtools.explain.terms import KEYS, STATES
from snopt_py.logtools.explain.verdicts import advice_on_the_verdict, last_resort
from snopt_py.logtools.parse.glossary import FLAGS
from snopt_py.logtools.parse.records import Line, LoggedRun

LAST_STEPS = 4  # major iterations from which the final rate of convergence is judged
FAST, STEADY = 0.2, 0.7  # factors by which a step reduces the error
NEAR = 1e-4  # gains at larger errors say nothing of the final rate
MANY_RESTORATIONS = 5  # so many restoration phases are worth a remark


def tell(run: LoggedRun) -> list[Section]:
    diagnoses = [*advice_on_the_verdict(run), *filter(None, (symptom(run) for symptom in SYMPTOMS))]
    progress = *_feasibility(run), *_convergence(run), *_filter_steps(run)
    sections = [
        Section("Result", [("", text) for text in _result(run)]),
        Section("Progress", [("", text) for text in progress]),
        *row_sections(run),
        Section("Diagnosis", [("", text) for text in diagnoses or [last_resort(run)]]),
    ]
    return [section for section in sections if section.items]


def legend(runs: list[LoggedRun]) -> list[Section]:
    """The columns, flags, states and keys that occur."""
    lines = [line for run in runs for line in sorted(run.lines, key=lambda line: not line.is_major)]
    labels = {
        label.text: label.quantity.meaning
        for line in lines
        for label in line.labels
        if label.quantity.key in line.fields
    }
    flags = "".join(line.flags for line in lines)
    entries = [
        entry
        for run in runs
        if run.solver != "FILTERSQP"
        for entry in (*(run.rows or ()), *(run.columns or ()))
    ]
    marks = {entry.state for entry in entries} | {entry.key for entry in entries}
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
        Section("States and keys", [each for each in (STATES | KEYS).items() if each[0] in marks]),
    ]
    return [section for section in sections if section.items]


def title(run: LoggedRun) -> str:
    return " on ".join(filter(None, [run.solver or "A run", run.problem]))


def _result(run: LoggedRun) -> Iterator[str]:
    figures, code = run.figures, code_of(run)
    if run.message:
        yield f"{run.verdict[0].upper()}{run.verdict[1:].rstrip('.')}. {MEANINGS.get(code or 0, '')}".rstrip()
    if run.gap:
        yield f"The log is truncated: {run.gap}."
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
        labels = [
            each.text for each in majors[-1].labels if each.quantity.key in ("feasibility", "optimality")
        ]
        error = "the larger of " * (len(labels) > 1) + " and ".join(labels)
        yield (
            f"Convergence was {pace}: over the last {len(errors) - 1} steps, {error} "
            f"went from {errors[0]:.1E} to {errors[-1]:.1E}."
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
