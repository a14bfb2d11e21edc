"""The rows that matter in a run's last point: those that bind, or else those that conflict."""

from collections.abc import Iterator
from math import isinf

from snopt_py.logtools.explain.codes import code_of
from snopt_py.logtools.explain.section import Section
from snopt_py.logtools.parse.records import Entry, Finding, LoggedRun

MOST_ROWS = 8  # rows that one section names
SOLVED = 1, 3, 4  # the INFO codes of optimal and nearly optimal points


def row_sections(run: LoggedRun) -> Iterator[Section]:
    if run.conflict:
        yield _section("Conflict", [(each.name, _describe_member(each)) for each in run.conflict])
    if run.rows is None:
        if "objective" in run.figures:
            yield Section("Rows", [("", "A PRINT file that lists the solution would show which rows bind.")])
    elif code_of(run) in SOLVED:
        yield _binding_rows(run, run.rows)
    else:
        violated = (row for row in run.rows if _violation(row) > 0 and row.key == "I")
        worst = sorted(violated, key=_violation, reverse=True)
        yield _section("Violated rows", [(row.name, _describe_violation(row)) for row in worst])


def _section(title: str, items: list[tuple[str, str]], *remarks: str) -> Section:
    more = [f"There are {len(items) - MOST_ROWS} more."] * (len(items) > MOST_ROWS)
    return Section(
        title, items[:MOST_ROWS] + [("", text) for text in ([*more, *remarks] if items else ["None."])]
    )


def _binding_rows(run: LoggedRun, rows: list[Entry]) -> Section:
    binding = sorted((row for row in rows if row.state in ("LL", "UL", "EQ")), key=lambda row: -abs(row.dual))
    ranges = {each.name: each for each in run.ranges or () if each.item != "cost"}
    items = [(row.name, _describe_binding(row, ranges.get(f"row {row.name}"))) for row in binding]
    if (
        run.figures.get("nonlinear columns")
        or "nonlinear objective" in run.figures
        or "quadratic objective" in run.figures
    ):
        remark = "The problem is not linear, so each rate holds only for a small change."
    else:
        remark = (
            "Each rate holds only within a range, which may be less than one unit. Sensitivity Yes gives it."
        )
    is_needed = run.ranges is None and any(row.dual for row in binding)
    return _section("Binding rows, to the listing's five decimals", items, *[remark] * is_needed)


def _describe_binding(row: Entry, its_range: Finding | None) -> str:
    place = {"LL": "At its lower limit", "UL": "At its upper limit", "EQ": "Fixed at"}[row.state]
    limit, span = row.upper if row.state == "UL" else row.lower, ""
    if its_range and len(its_range.values) > 4:
        low, high = its_range.values[2], its_range.values[4]
        ends = [f"at least {low:g}"] * (not isinf(low)) + [f"at most {high:g}"] * (not isinf(high))
        span = f", while it is {' and '.join(ends)}" if ends else ", however far it moves"
    if not row.dual:
        return f"{place} {limit:g}, with a multiplier that is zero, or too small to show{span}."
    effect = "raises" if row.dual > 0 else "lowers"
    rate = f"at the rate of {abs(row.dual):g} per unit"
    return f"{place} {limit:g}. Raising that {effect} the objective {rate}{span}."


def _violation(row: Entry) -> float:
    return max(row.lower - row.value, row.value - row.upper)


def _describe_violation(row: Entry) -> str:
    side, limit = ("below", row.lower) if row.value < row.lower else ("above", row.upper)
    return f"Its value {row.value:g} is {_violation(row):g} {side} the limit {limit:g}."


def _describe_member(member: Finding) -> str:
    return f"It must be {'at least' if member.item == 'lower' else 'at most'} {member.values[0]:g}."
