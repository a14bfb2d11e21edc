"""The wording of the derivative checks."""

from collections.abc import Iterator, Mapping

from snopt_py.model.problem import Problem
from snopt_py.model.records import CheapTest, Comparison, DerivativeCounts, Verification

_HEADING = " Column       x(j)        dx(j)    Element no.    Row        Derivative    Difference approxn"


def counts(record: DerivativeCounts, wording: Mapping[str, str]) -> Iterator[str]:
    lines = {"constraint gradients.": record.jacobian, "objective  gradients.": record.gradient}
    if together := wording.get("objective  gradients."):
        lines = {together: (record.jacobian[0] + record.gradient[0], record.jacobian[1] + record.gradient[1])}
    for what, (given, needed) in lines.items():
        if needed and (routine := wording.get(f"Who sets the {what}")):
            yield f" {routine} sets{given:8d}   out of{needed:8d}   {what}"
        elif needed:
            yield f" The user has defined{given:8d}   out of{needed:8d}   {what}"


def cheap_test(record: CheapTest, columns: int) -> Iterator[str]:
    worst = record.worst
    kind = _kind(worst.row < 0)
    yield (
        f" XXX  The {kind} gradients seem to be incorrect."
        if worst.is_doubtful
        else f" The {kind} gradients seem to be OK."
    )
    yield ""
    if worst.residual >= 0:
        yield f" -->  The largest discrepancy was{worst.error:12.2E}  in residual{worst.residual + 1:6d}"
    elif worst.row < 0:
        yield f" Gradient projected in one direction{worst.derivative:20.11E}"
        yield f" Difference approximation           {worst.difference:20.11E}"
    else:
        number = columns + worst.row + 1
        yield f" -->  The largest discrepancy was{worst.error:12.2E}  in constraint{number:6d}"


def elements(record: Verification) -> Iterator[str]:
    if record.comparisons:
        yield _HEADING
    previous = -1
    for number, each in enumerate(record.comparisons, 1):
        lead = f"{each.column + 1:7d}{each.x:16.8E}{each.interval:10.2E}" if each.column != previous else ""
        place = "Objective" if record.of_objective else f"{number:10d}{each.row + 1:10d}"
        place = f"Residual {each.residual + 1}" if each.residual >= 0 else place
        verdict = "bad?" if each.is_doubtful else "ok"
        yield f"{lead:33}{place:>20}{each.derivative:18.8E}{each.difference:18.8E}  {verdict}"
        previous = each.column


def conclusion(record: Verification) -> Iterator[str]:
    what = "objective gradients" if record.of_objective else "Jacobian elements"
    span = f"{record.columns.start + 1:6d}  thru{record.columns.stop:6d}"
    if doubtful := sum(each.is_doubtful for each in record.comparisons):
        yield f" XXX  There seem to be{doubtful:6d}  incorrect {what} in cols{span}"
    else:
        where = "out of" if record.of_objective else "in cols"
        yield f"{len(record.comparisons):7d}  {what} {where}{span}  seem to be OK."
    if worst := worst_of(record):
        place = "in" if record.of_objective else f"in row{worst.row + 1:6d},"
        yield from (
            "",
            f" -->  The largest relative error was{worst.error:12.2E}   {place} column{worst.column + 1:6d}",
        )


def worst_of(record: Verification) -> Comparison | None:
    return max(record.comparisons, key=lambda each: (each.is_doubtful, each.error), default=None)


def discrepancy(problem: Problem, culprit: Comparison) -> str:
    function = "the objective" if culprit.row < 0 else f"row {problem.row_names[culprit.row]}"
    function = f"residual {culprit.residual + 1}" if culprit.residual >= 0 else function
    way = "in one direction" if culprit.column < 0 else f"by column {problem.column_names[culprit.column]}"
    figures = f"{culprit.derivative:.6G}, but differences make it {culprit.difference:.6G}"
    return f"The derivative of {function} {way} is given as {figures}."


def _kind(of_objective: bool) -> str:
    return "objective " if of_objective else "constraint"
