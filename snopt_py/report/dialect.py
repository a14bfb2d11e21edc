"""What differs between one solver's logs and another's. The writers and the reader consult nothing else."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from snopt_py.model.problem import Problem
from snopt_py.model.records import CheapTest, Event, Factorization, Iteration, Major, Scaling, Verification
from snopt_py.model.solution import Exit, Solution
from snopt_py.options.route import Route
from snopt_py.options.sparse import SparseOptions
from snopt_py.report import statistics
from snopt_py.report.iteration_table import Layout, minor_summary_columns
from snopt_py.report.listing import NumberFormat, listing
from snopt_py.report.table import Column

FACTORIZATIONS_LEVEL = 10  # the print level from which factorizations are logged


class Detail(NamedTuple):
    """What the print levels ask for."""

    basics: bool  # the statistics, the messages and the major log
    print_minors: bool
    summary_minors: bool
    factorizations: bool = False
    opening_factorizations: bool = False  # the factorizations that begin a subproblem
    every_iteration: bool = False  # Some lines may be due after any iteration, whatever the frequencies.

    @classmethod
    def of_levels(cls, major: int, minor: int, is_nonlinear: bool) -> "Detail":
        """An LP or QP has no subproblems, so either level may ask for all its factorizations."""
        minors = major > 0 and minor > 0
        within, opening = (minor, major) if is_nonlinear else [max(major, minor)] * 2
        return cls(major > 0, minors, minors, within >= FACTORIZATIONS_LEVEL, opening >= FACTORIZATIONS_LEVEL)


class Quantity(NamedTuple):
    """What a column of an iteration table holds. Columns with one key are compared across logs."""

    key: str
    labels: str  # a regular expression
    meaning: str


def exit_text(exit: Exit, superbasics_limit: int) -> list[str]:
    """This is the one line of the older solvers."""
    return [f" EXIT -- {exit.text}" + f":{superbasics_limit:8d}" * exit.text.endswith("is too small")]


def no_lines(*_: object) -> list[str]:
    return []


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """A solver makes one for each run, from the run's options."""

    detail: Detail
    summary_width: int
    wording: Mapping[str, str] = field(default_factory=dict)  # replaces the writers' labels; "" drops a line

    # The opening.
    banner: str
    specs_were_read: Sequence[str] = ()
    mps_was_read: Sequence[str] = ()
    parameters: Mapping[str, str]  # a layout, as `report.parameters` describes
    # Given the route, the values that the Parameters show in place of those of the options.
    values_in_use: Callable[[Route], Mapping[str, object]] = lambda _: {}
    after_parameters: Sequence[str] = ()
    scaling: Callable[[Problem, Scaling], Iterable[str]] = statistics.scaling
    factorization: Callable[[Factorization], Iterable[str]] = statistics.factorization

    # These replace the usual wording of a cheap test of the derivatives, and of a full test's table.
    cheap_test: Callable[[CheapTest], Iterable[str]] | None = None
    verification: Callable[[Verification], Iterable[str]] | None = None

    # The iterations. The minor layouts are for subproblems.
    print_columns: Layout
    summary_columns: Layout
    minor_columns: Layout
    minor_summary_columns: Layout = minor_summary_columns
    major_columns: Sequence[Column[Major]] = ()
    major_summary_columns: Sequence[Column[Major]] = ()
    barrier_columns: Sequence[Column[Major]] = ()
    barrier_summary_columns: Sequence[Column[Major]] = ()
    before_iteration: Callable[[Iteration], Iterable[str]] = no_lines
    after_iteration: Callable[[Iteration], Iterable[str]] = no_lines
    before_majors: Callable[[Major], Iterable[str]] = no_lines  # It is given the first.
    after_major: Callable[[Problem, Major], Iterable[str]] = no_lines
    notice_opening: str = " Itn{:7d}: "
    notices: Mapping[Event, str] = field(default_factory=dict)  # These replace the texts of `report.notices`.

    # The exit.
    after_iterations: Callable[[Solution], Iterable[str]] = no_lines  # These go to the PRINT file alone.
    before_exit: Callable[[Problem, SparseOptions, Exit, Solution], Iterable[str]] = no_lines
    lists_before_exit: bool = False  # The solution comes between those lines and the next.
    exit_lines: Callable[[Exit], Iterable[str]]
    after_exit: Callable[[Solution], Iterable[str]] = no_lines
    prints_norms: bool = False  # of x and pi, in place of their largest elements
    after_statistics: Callable[[Solution], Iterable[str]] = no_lines
    listing: Callable[[Problem, Solution, SparseOptions, NumberFormat], Iterable[str]] = listing
    lists_objective_row: bool = False  # That row then has a multiplier, which counts among the others.
    last_line: str = ""

    # What the reader of logs needs, beyond the labels and flags of its own glossary.
    exit_opening: str = "EXIT --"  # a regular expression; a group named `info` captures an INFO code
    quantities: Sequence[Quantity] = ()
    flags: Mapping[str, str] = field(default_factory=dict)  # the meaning of each letter
    # A table with one of these labels has letters among its numbers. The function returns a line
    # of the table without them, and the flags that they stand for.
    letter_removers: Mapping[str, Callable[[str], tuple[str, str]]] = field(default_factory=dict)
