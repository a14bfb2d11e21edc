"""What differs between one solver's logs and another's."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

from snopt_py.model.problem import Problem
from snopt_py.model.records import Iteration, Major
from snopt_py.model.solution import Exit, Solution
from snopt_py.options.sparse import SparseOptions
from snopt_py.report import filtersqp_logs, major_table, minos_tables, parameters, qpopt_logs
from snopt_py.report import iteration_tables as tables
from snopt_py.report.table import Column
from snopt_py.solvers.filtersqp.options import FiltersqpOptions
from snopt_py.solvers.minos.options import MinosOptions
from snopt_py.solvers.qpopt.options import QpoptOptions
from snopt_py.solvers.snopt.options import SnoptOptions

EXIT_CLASSES = {
    0: "finished successfully",
    10: "the problem appears to be infeasible",
    20: "the problem appears to be unbounded",
    30: "resource limit error",
    40: "terminated after numerical difficulties",
    50: "error in the user-supplied functions",
    60: "undefined user-supplied functions",
    70: "user requested termination",
    90: "input arguments out of range",
    100: "finished successfully",
}

# How SNOPT 7.7 words the labels of 7.2.
RECENT_WORDING = {
    "condHz": "condZHZ",
    "Objective value": "Objective",
    "Linear objective": "Linear    obj. term",
    "Nonlinear objective": "Nonlinear obj. term",
    "Elastic objective": "Elastic   objective",
    "No. of calls to funobj": "User function calls (total)",
    "objective  gradients.": "first  derivatives",
    "Biggest": "Biggest  constant element",
    "Smallest": "Smallest constant element",
    "Rows": "Constraints",
    "Columns": "Variables",
    "...Activity...": "...Value......",
    "Slack Activity": "Slack Value...",
    ".Dual Activity": ".Dual Variable",
    "Reduced Gradnt": ".Dual Variable",
}


class Detail(NamedTuple):
    """What the print levels ask for."""

    basics: bool  # the statistics, the messages and the major log
    print_minors: bool
    summary_minors: bool
    factorizations: bool
    opening_factorizations: bool  # those that begin a subproblem
    vectors: int = 0  # a digit for each of J, f, the multipliers and x, or else the print level


class Dialect(NamedTuple):
    parameters: Mapping[str, str]
    print_columns: tables.Layout
    minor_columns: tables.Layout  # for subproblems, in the PRINT file
    summary_columns: tables.Layout
    summary_width: int
    exit_lines: Callable[[Exit], list[str]]
    specs_were_read: Sequence[str] = ()
    mps_was_read: Sequence[str] = ()
    feasible: str = "Feasible linear constraints"
    prints_norms: bool = False
    strictness: float = 1.0  # of the key N
    wording: Mapping[str, str] = MappingProxyType({})  # labels that differ from the guide's
    minor_summary_columns: tables.Layout = tables.minor_summary
    major_columns: Sequence[Column[Major]] = ()
    major_summary_columns: Sequence[Column[Major]] = ()
    last_line: str = ""
    notice_opening: str = " Itn{:7d}: "
    farewell: Callable[[Problem, SparseOptions, Exit, Solution], list[str]] = lambda *_: []  # before the exit
    own_statistics: Callable[[Solution], Iterable[str]] = lambda _: []
    own_listing: Callable[[Problem, Solution, SparseOptions], Iterable[str]] | None = None


def _exit_and_info(exit: Exit, caller: str = "SNOPTA") -> list[str]:
    group = exit.code // 10 * 10
    return [
        f" {caller:6} EXIT{group:4d} -- {EXIT_CLASSES[group]}",
        f" {caller:6} INFO{exit.code:4d} -- {exit.text}",
    ]


def _exit_text(exit: Exit) -> list[str]:
    return [f" EXIT -- {exit.text}"]


def _subproblem_columns(like: Iteration, quadratic: bool) -> tables.Columns:
    return (qpopt_logs.print_columns if like.working_set else tables.snopt_print)(like, quadratic)


_DIALECTS = {
    "snopt": Dialect(
        parameters=parameters.SNOPT_LAYOUT,
        print_columns=tables.snopt_print,
        minor_columns=tables.snopt_print,
        summary_columns=tables.snopt_summary,
        summary_width=80,
        exit_lines=_exit_and_info,
        specs_were_read=_exit_and_info(Exit(101, "SPECS file read"), "SNSPEC"),
        mps_was_read=_exit_and_info(Exit(103, "MPS file read"), "MPSinp"),
    ),
    "sqopt": Dialect(
        parameters=parameters.SQOPT_LAYOUT,
        print_columns=tables.sqopt_print,
        minor_columns=tables.sqopt_print,
        summary_columns=tables.sqopt_summary,
        summary_width=72,
        exit_lines=_exit_text,
        feasible="Feasible linear rows",
        prints_norms=True,
        strictness=0.1,
    ),
    "minos": Dialect(
        parameters=parameters.MINOS_LAYOUT,
        print_columns=minos_tables.brief,
        minor_columns=minos_tables.full,
        summary_columns=minos_tables.brief,
        minor_summary_columns=minos_tables.brief,
        summary_width=72,
        exit_lines=_exit_text,
        last_line=" Endrun",
    ),
    "qpopt": Dialect(
        parameters=parameters.QPOPT_LAYOUT,
        print_columns=qpopt_logs.print_columns,
        minor_columns=qpopt_logs.print_columns,
        summary_columns=qpopt_logs.summary_columns,
        summary_width=80,
        exit_lines=qpopt_logs.exit_lines,
        feasible="Feasible point found.",
        notice_opening=" Itn {:3d} -- ",
        farewell=qpopt_logs.farewell,
        own_listing=qpopt_logs.listing,
    ),
    "filtersqp": Dialect(
        parameters=parameters.FILTERSQP_LAYOUT,
        print_columns=_subproblem_columns,
        minor_columns=_subproblem_columns,
        summary_columns=tables.minor_summary,
        summary_width=80,
        exit_lines=filtersqp_logs.exit_lines,
        major_columns=filtersqp_logs.COLUMNS,
        major_summary_columns=filtersqp_logs.COLUMNS,
        own_statistics=filtersqp_logs.statistics,
        own_listing=filtersqp_logs.listing,
    ),
}


def dialect_of(options: SparseOptions) -> Dialect:
    dialect, constrained = _DIALECTS[options.solver_name], bool(options.shape.nonlinear_rows)
    if isinstance(options, SnoptOptions):
        return _in_style(dialect, options, constrained)
    if isinstance(options, MinosOptions):
        columns = minos_tables.full if options.print_level else minos_tables.brief
        return dialect._replace(
            print_columns=columns,
            major_columns=minos_tables.MAJOR_PRINT * constrained,
            major_summary_columns=minos_tables.MAJOR_SUMMARY * constrained,
        )
    return dialect


def _in_style(dialect: Dialect, options: SnoptOptions, constrained: bool) -> Dialect:
    if options.log_style == "7.7":
        dialect = dialect._replace(
            print_columns=tables.recent_print, minor_columns=tables.recent_minor, wording=RECENT_WORDING
        )
    return dialect._replace(
        exit_lines=partial(_exit_and_info, caller=options.exit_prefix),
        major_columns=major_table.print_columns(constrained, dialect.wording.get("condHz", "condHz")),
        major_summary_columns=major_table.summary_columns(constrained),
    )


def detail_of(options: SparseOptions) -> Detail:
    level = options.print_level
    if isinstance(options, MinosOptions):
        linear, statistics = not options.shape.nonlinear_rows, level % 10 > 0
        return Detail(
            True,
            linear or level > 0,
            linear or options.summary_level > 0,
            statistics,
            statistics,
            level // 10,
        )
    if isinstance(options, QpoptOptions):
        return Detail(level > 0, level >= 5, level > 0, False, False, level)
    if isinstance(options, FiltersqpOptions):
        return Detail(level > 0, level > 3, False, False, False, level)
    minor = options.minor_print_level if isinstance(options, SnoptOptions) else level
    minors = level > 0 and minor > 0
    within, opening = (minor, level) if options.shape.is_nonlinear else [max(level, minor)] * 2
    return Detail(level > 0, minors, minors, within >= 10, opening >= 10, level // 100)
