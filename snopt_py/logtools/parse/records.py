"""What a log says of one run."""

from dataclasses import dataclass, field
from typing import NamedTuple

from snopt_py.logtools.parse.glossary import Label
from snopt_py.report.table import Field


class Line(NamedTuple):
    """One line of an iteration table."""

    number: int  # in the file, from 1
    text: str
    labels: list[Label]
    fields: dict[str, Field]
    flags: str

    @property
    def is_major(self) -> bool:
        return "major" in self.fields

    def get(self, key: str) -> float | None:
        return self.fields[key].value if key in self.fields else None


class Entry(NamedTuple):
    """A row or a column of the solution."""

    name: str
    key: str
    state: str
    value: float
    lower: float
    upper: float
    dual: float
    gradient: tuple[float, ...] = ()  # Some listings give a column's, and then it is the one entry.


class Finding(NamedTuple):
    """A range, or a bound in a conflict."""

    name: str  # It begins with row or column.
    item: str
    values: list[float]  # They are in the order of the section's columns, a low end before a high one.


@dataclass
class LoggedRun:
    solver: str = ""
    title: str = ""
    problem: str = ""
    is_print_file: bool = False
    lines: list[Line] = field(default_factory=list)
    events: list[tuple[int, str]] = field(default_factory=list)  # notices with their iterations
    complaints: list[str] = field(default_factory=list)  # the lines marked XXX
    conditions: list[float] = field(default_factory=list)  # condU of each factorization
    info: int | None = None
    message: str = ""  # the exit's text, which is empty if the log ends before it
    figures: dict[str, float] = field(default_factory=dict)
    printed: dict[str, str] = field(default_factory=dict)  # the text of each figure
    words: dict[str, str] = field(default_factory=dict)  # those at the head of the listing
    blocks: set[str] = field(default_factory=set)  # those of which some figure was seen
    undefined: list[str] = field(default_factory=list)  # the causes of evaluation errors
    errors: list[str] = field(default_factory=list)  # what the command said as it failed
    ranges: list[Finding] | None = None
    conflict: list[Finding] | None = None
    rows: list[Entry] | None = None
    columns: list[Entry] | None = None
    promises: set[str] = field(default_factory=set)  # what earlier lines say will come
    closing: set[str] = field(default_factory=set)  # which of the last lines were seen
    has_statistics: bool = True  # The original dense solvers end with the exit and the objective.
    gap: str = ""  # what shows that the log was cut short

    @property
    def majors(self) -> list[Line]:
        return [line for line in self.lines if line.is_major]

    @property
    def verdict(self) -> str:
        return f"INFO {self.info}: {self.message}" if self.info is not None else self.message or "no EXIT"
