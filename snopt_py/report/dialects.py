"""What differs between one solver's logs and another's."""

from collections.abc import Callable, Mapping
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

from snopt_py.model.solution import Exit
from snopt_py.options.snopt import SnoptOptions
from snopt_py.options.table import Options
from snopt_py.report import iteration_tables as tables
from snopt_py.report import parameters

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


class Dialect(NamedTuple):
    parameters: Mapping[str, str]
    print_columns: tables.Layout
    minor_columns: tables.Layout  # for subproblems, in the PRINT file
    summary_columns: tables.Layout
    summary_width: int
    exit_lines: Callable[[Exit], list[str]]
    specs_were_read: list[str]
    mps_was_read: list[str]
    feasible: str
    prints_norms: bool
    strictness: float  # of the key N
    wording: Mapping[str, str] = MappingProxyType({})  # labels that differ from the guide's


def _exit_and_info(exit: Exit, caller: str = "SNOPTA") -> list[str]:
    group = exit.code // 10 * 10
    return [
        f" {caller:6} EXIT{group:4d} -- {EXIT_CLASSES[group]}",
        f" {caller:6} INFO{exit.code:4d} -- {exit.text}",
    ]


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
        feasible="Feasible linear constraints",
        prints_norms=False,
        strictness=1.0,
    ),
    "sqopt": Dialect(
        parameters=parameters.SQOPT_LAYOUT,
        print_columns=tables.sqopt_print,
        minor_columns=tables.sqopt_print,
        summary_columns=tables.sqopt_summary,
        summary_width=72,
        exit_lines=lambda exit: [f" EXIT -- {exit.text}"],
        specs_were_read=[],
        mps_was_read=[],
        feasible="Feasible linear rows",
        prints_norms=True,
        strictness=0.1,
    ),
}


def dialect_of(options: Options) -> Dialect:
    dialect = _DIALECTS[options.solver_name]
    if not isinstance(options, SnoptOptions):
        return dialect
    dialect = dialect._replace(exit_lines=partial(_exit_and_info, caller=options.exit_prefix))
    if options.log_style == "7.2":
        return dialect
    return dialect._replace(
        print_columns=tables.recent_print, minor_columns=tables.recent_minor, wording=RECENT_WORDING
    )
