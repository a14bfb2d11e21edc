"""The answers to "what if" and "why", as the plain data that a Result and the JSON file hold."""

from typing import Literal, NamedTuple, TypedDict

from snopt_py.model.problem import Problem

Kind = Literal["row", "column"]
Item = Literal["cost", "lower", "upper", "fixed"]


class Range(TypedDict):
    """The basis stays optimal while this one cost or bound is between `low` and `high`."""

    kind: Kind
    name: str
    item: Item  # The two bounds of a fixed variable move together.
    value: float
    slope: float  # The objective changes at this rate within the range.
    low: float
    high: float
    objective_at_low: float
    objective_at_high: float
    limit_at_low: str | None  # It names the variable that changes its state there, as in "row FLOUR".
    limit_at_high: str | None


class Member(TypedDict):
    """One bound of a row or of a column."""

    kind: Kind
    name: str
    side: Literal["lower", "upper"]
    bound: float
    violation: float  # It is measured at the run's last point.


class Conflict(TypedDict):
    """Bounds that cannot all hold."""

    members: list[Member]
    minimal: bool  # It was shown that without any one member the others can hold.
    local: bool  # They are only known to conflict near the last point.


class Findings(NamedTuple):
    """What was worked out after a run."""

    sensitivity: list[Range] | None = None
    why_no_ranges: str = ""  # It is given if ranging was begun in vain.
    conflict: Conflict | None = None
    conflict_problem: Problem | None = None  # It has the bounds of a linear conflict, and nothing else.


NO_FINDINGS = Findings()
