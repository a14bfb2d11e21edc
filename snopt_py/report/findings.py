"""The sections of the PRINT file on ranging and on a conflict, and the sentences that sum them up."""

from collections.abc import Iterator, Sequence
from math import isinf

from snopt_py.model.analysis import Conflict, Findings, Member, Range
from snopt_py.model.escapes import plain_name
from snopt_py.model.solution import Solution
from snopt_py.model.status import STATUS
from snopt_py.options.sparse import SparseOptions

RANGING_TITLE, CONFLICT_TITLE = " Section 3 - Ranging", " Section 3 - Conflict"
RANGING_LABELS = "....Value.....", "....Slope.....", ".End of Range.", "...Objective..", "Limited by"
CONFLICT_LABELS = "....Bound.....", "..Violation..."
NAME_LABEL = "...Variable..."
MOST_MEMBERS = 20  # So many are named in a sentence. The section has them all.


def section(findings: Findings) -> Iterator[str]:
    if findings.sensitivity is not None:
        yield from _ranging(findings.sensitivity)
    elif findings.conflict:
        yield from _conflict(findings.conflict)


def _ranging(ranges: Sequence[Range]) -> Iterator[str]:
    """Each cost or bound has a line for its low end, and one for its high end."""
    width = _name_width(ranges)
    value, slope, end, objective, limit = RANGING_LABELS
    yield from (
        RANGING_TITLE,
        "",
        " The basis stays optimal while any one cost or bound is within its range.",
        "",
    )
    yield from (f"  {NAME_LABEL:{width}}  Item {value:>16}{slope:>16}{end:>22}{objective:>16}  {limit}", "")
    for each in ranges:
        lead = f"  {_name(each):{width}}  {each['item']:5}{_number(each['value'])}{_number(each['slope'])}"
        low = f"{_number(each['low'])}{_number(each['objective_at_low'])}  {each['limit_at_low'] or ''}"
        high = f"{_number(each['high'])}{_number(each['objective_at_high'])}  {each['limit_at_high'] or ''}"
        yield from (f"{lead}  from{low}", f"{'':{len(lead)}}    to{high}")
    yield from ("", f" End of the {len(ranges)} ranges")


def _conflict(conflict: Conflict) -> Iterator[str]:
    members, (bound, violation) = conflict["members"], CONFLICT_LABELS
    width = _name_width(members)
    yield from (CONFLICT_TITLE, "", f" {_verdict(conflict)}", "")
    yield from (f"  {NAME_LABEL:{width}}  Side {bound:>16}{violation:>16}", "")
    for each in members:
        yield f"  {_name(each):{width}}  {each['side']}{_number(each['bound'])}{_number(each['violation'])}"
    yield from ("", f" End of the {len(members)} bounds")


def conflict_sentences(conflict: Conflict) -> Iterator[str]:
    members = conflict["members"]
    if conflict["local"]:
        yield f"Violated: {_listed([each for each in members if each['violation']])}"
        yield f"Held back by: {_listed([each for each in members if not each['violation']]) or 'no bound'}"
    else:
        yield f"Bounds in the conflict: {_listed(members)}"
    yield _verdict(conflict)


def _verdict(conflict: Conflict) -> str:
    if conflict["local"]:
        return "This verdict is local.  Feasible points may lie elsewhere."
    if conflict["minimal"]:
        return "These bounds cannot all hold.  Without any one of them, the others can."
    return "These bounds cannot all hold.  The search met a limit, so the set may not be minimal."


def gaps(solution: Solution, options: SparseOptions) -> Iterator[str]:
    """Say what the options asked for in vain."""
    findings, status = solution.findings, STATUS[solution.outcome]
    if options.finds_ranges and options.meets_conditions("finds_ranges") and findings.sensitivity is None:
        yield f"there is no ranging, because {findings.why_no_ranges or 'the run found no optimum'}."
    if options.finds_conflict and status != "infeasible":
        yield "no conflict is listed, because the run did not find the problem infeasible."
    if options.finds_conflict and options.conflict_file and not findings.conflict_problem:
        yield "no Conflict file is written, because no conflict of linear rows and bounds was found."


def _listed(members: Sequence[Member]) -> str:
    bounds = (
        f"{_name(each)} {'>=' if each['side'] == 'lower' else '<='} {each['bound']:.9G}"
        for each in members[:MOST_MEMBERS]
    )
    return ", ".join(bounds) + f" and {len(members) - MOST_MEMBERS} more" * (len(members) > MOST_MEMBERS)


def _name(each: Range | Member) -> str:
    return f"{each['kind']} {plain_name(each['name'])}"


def _name_width(entries: Sequence[Range | Member]) -> int:
    return max([len(NAME_LABEL), *(len(_name(each)) for each in entries)])


def _number(value: float) -> str:
    return f"{'None' if isinf(value) else format(value, '.8G'):>16}"
