"""NPSOL's wording of the derivative checks."""

from collections.abc import Iterator

from snopt_py.model.records import CheapTest, Comparison, Verification

_HEADING = " Column      x(j)     dx(j)    Row        Derivative   Difference approxn"


def cheap_test(record: CheapTest) -> Iterator[str]:
    worst = record.worst
    yield from _title(worst.row < 0)
    subject, verb = _subject(worst)
    yield (
        f" XXX  The {subject} {verb} to be incorrect."
        if worst.is_doubtful
        else f" The {subject} {verb} to be ok."
    )
    yield ""
    if worst.row < 0 and worst.residual < 0:
        yield f" Directional derivative of the objective{worst.derivative:18.8E}"
        yield f" Difference approximation               {worst.difference:18.8E}"
    else:
        yield f" The largest relative error was{worst.error:12.2E}  in {_place(worst)}"


def full_test(record: Verification) -> Iterator[str]:
    yield from _title(record.of_objective)
    yield from [_HEADING] * bool(record.comparisons)
    previous = -1
    for each in record.comparisons:
        lead = f"{each.column + 1:7d}{each.x:10.2E}{each.interval:10.2E}" if each.column != previous else ""
        figures = f"{each.derivative:18.8E}{each.difference:21.8E}"
        row = max(each.row, each.residual) + 1 or ""
        yield f"{lead:27}{row:>7}{figures}  {'BAD?' if each.is_doubtful else 'OK'}"
        previous = each.column


def _title(of_objective: bool) -> Iterator[str]:
    title = f"Verification of the {'objective' if of_objective else 'constraint'} gradients."
    yield from (f" {title}", f" {'-' * len(title)}", "")


def _subject(comparison: Comparison) -> tuple[str, str]:
    if comparison.row >= 0:
        return "constraint Jacobian", "seems"
    return ("objective Jacobian", "seems") if comparison.residual >= 0 else ("objective gradients", "seem")


def _place(comparison: Comparison) -> str:
    return (
        f"row{comparison.row + 1:5d}" if comparison.row >= 0 else f"subfunction{comparison.residual + 1:5d}"
    )
