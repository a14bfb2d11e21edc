"""SNOPT's logs, in the style of version 7.2 or 7.7."""

from functools import partial

from snopt_py.model.flags import Flags
from snopt_py.model.parts import Part
from snopt_py.model.records import Major
from snopt_py.model.solution import Exit
from snopt_py.options.route import MAJOR_METHODS, Route, values_in_use
from snopt_py.report.dialect import Detail, Dialect
from snopt_py.report.iteration_table import sparse_columns
from snopt_py.report.listing import listing
from snopt_py.report.parameters import (
    FILES,
    FREQUENCIES,
    LP_METHOD,
    MISCELLANEOUS,
    PRICING,
    SUPERBASICS,
    only_if,
)
from snopt_py.report.table import Column
from snopt_py.report.vectors import major_vectors
from snopt_py.solvers.snopt.exits import EXIT_CLASSES
from snopt_py.solvers.snopt.iteration_tables import recent_columns, recent_minor_columns, summary_columns
from snopt_py.solvers.snopt.options import SnoptOptions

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

# Each slot of the major log's last column shows the first of its letters that applies.
FLAG_SLOTS = (
    {"n": Flags.UPDATE_SKIPPED, "s": Flags.SELF_SCALED},
    {"m": Flags.SECANT_MODIFIED | Flags.CONVEXIFIED, "M": Flags.SECANT_SHORTENED},
    {"R": Flags.HESSIAN_RESET, "r": Flags.RESTARTED},
    {"D": Flags.UNDEFINED, "d": Flags.VIOLATION_LIMIT, "l": Flags.STEP_LIMIT},
    {"i": Flags.INFEASIBLE},
    {
        "u": Flags.UNBOUNDED,
        "z": Flags.CUT_BY_SUPERBASICS,
        "t": Flags.CUT_BY_ITERATIONS,
        "T": Flags.CUT_BY_NEW_SUPERBASICS,
        "w": Flags.WEAK_MINIMIZER,
    },
    {"c": Flags.CENTRAL_DIFFERENCES},
)


def dialect(options: SnoptOptions) -> Dialect:
    is_recent, constrained = options.log_style == "7.7", bool(options.shape.nonlinear_rows)
    wording = RECENT_WORDING if is_recent else {}
    return Dialect(
        detail=Detail.of_levels(options.print_level, options.minor_print_level, options.shape.is_nonlinear),
        summary_width=80,
        wording=wording,
        banner="S N O P T",
        specs_were_read=exit_and_info(Exit(101, "SPECS file read"), "SNSPEC"),
        mps_was_read=exit_and_info(Exit(103, "MPS file read"), "MPSinp"),
        parameters=_parameters(options),
        values_in_use=partial(_values_in_use, options),
        print_columns=recent_columns if is_recent else sparse_columns,
        summary_columns=summary_columns,
        minor_columns=recent_minor_columns if is_recent else sparse_columns,
        major_columns=_major_columns(constrained, wording.get("condHz", "condHz")),
        major_summary_columns=_major_summary_columns(constrained),
        barrier_columns=_barrier_columns(constrained),
        barrier_summary_columns=_barrier_summary_columns(constrained),
        # The digits of Major print level are JFDXbs, and the first four ask for vectors.
        after_major=partial(major_vectors, digits=options.print_level // 100),
        exit_lines=partial(exit_and_info, caller=options.exit_prefix),
        listing=partial(listing, wording=wording),
        lists_objective_row=True,
        exit_opening=r"\w+ +INFO +(?P<info>\d{1,9}) --",
    )


def _parameters(options: SnoptOptions) -> dict[str, str]:
    shape = options.shape
    return {
        "Files": FILES,
        "Frequencies": FREQUENCIES,
        "QP subproblems": """
            QPsolver {}=qp_solver | elastic_mode | elastic_objective
            scale_tolerance | Minor feasibility tol=feasibility_tolerance | Iteration limit=iterations_limit
            scale_option | Minor optimality  tol=optimality_tolerance | minor_print_level
            crash_tolerance | pivot_tolerance | New superbasics=new_superbasics
            crash_option | elastic_weight"""
        + SUPERBASICS,
        "Partial pricing": PRICING,
        "Linear programs": only_if(shape.is_linear, LP_METHOD),
        "The SQP Method": """
            goal | start | Proximal Point method=proximal_point
            Unbounded objective=unbounded_objective | derivative_linesearch | function_precision
            major_step_limit | Major optimality tol=major_optimality_tolerance | difference_interval
            major_iterations | linesearch_tolerance | Central difference int=central_difference_interval
            minor_iterations | penalty_parameter | derivative_level
            Time limit (secs)=time_limit | Major Print Level=print_level | verify_level
            NLP method {}=nlp_method""",
        "Hessian Approximation": """
            hessian | hessian_updates | hessian_frequency
             | | hessian_flush""",
        "Nonlinear constraints": only_if(
            shape.nonlinear_rows, "Major feasibility tol=major_feasibility_tolerance | violation_limit"
        ),
        "Miscellaneous": MISCELLANEOUS,
    }


def _values_in_use(options: SnoptOptions, route: Route) -> dict[str, object]:
    """A QP has a method for nonlinear problems only if it has turned out not to be convex."""
    values, updates = values_in_use(options, route), ("hessian_updates", "hessian_frequency", "hessian_flush")
    if not (options.shape.is_nonlinear or route & MAJOR_METHODS):
        return values | dict.fromkeys(["nlp_method", "hessian", *updates])
    values["nlp_method"] = "Barrier" if Part.BARRIER in route else "SQP"
    if Part.EXACT_HESSIAN in route:
        return values | dict.fromkeys(updates) | {"hessian": "exact"}
    if Part.BARRIER_BFGS in route:
        return (
            values
            | dict.fromkeys(updates)
            | {"hessian": "limited", "hessian_updates": options.barrier_updates}
        )
    return values | {"hessian": "full" if options.hessian == "full" else "limited"}


def _major_columns(constrained: bool, condition_label: str) -> list[Column[Major]]:
    """`constrained` says whether any row is nonlinear."""
    return [
        Column("Itns", 7, "d", lambda row: row.iterations),
        *_progress((13, 20, 28, 35, 44, 53, 68), constrained),
        Column("L+U", 76, "d", lambda row: row.factor_nonzeros or None),
        Column("BSwap", 82, "d", lambda row: row.swaps or None),
        Column("nS", 89, "d", lambda row: row.superbasics or None),
        Column(condition_label, 97, ".1E", lambda row: row.condition or None),
        *[Column[Major]("Penalty", 105, ".1E", lambda row: row.penalty or None)] * constrained,
        Column("", 114 if constrained else 106, "s", lambda row: "_" + _flags(row)),
    ]


def _major_summary_columns(constrained: bool) -> list[Column[Major]]:
    return [
        *_progress((6, 13, 22, 29, 38, 47, 62), constrained),
        Column("nS", 69, "d", lambda row: row.superbasics or None),
        *[Column[Major]("Penalty", 77, ".1E", lambda row: row.penalty or None)] * constrained,
        Column("", 85 if constrained else 77, "s", _flags),
    ]


def _barrier_columns(constrained: bool) -> list[Column[Major]]:
    return [
        Column("Itns", 7, "d", lambda row: row.iterations),
        *_barrier_progress((13, 28, 35, 44, 53, 68, 76, 84), constrained),
        Column("DualStep", 93, ".1E", lambda row: (row.barrier_step and row.barrier_step.dual_step) or None),
        Column("LDL", 103, "d", lambda row: row.factor_nonzeros),
        Column("", 106, "s", lambda row: "_" + _barrier_flags(row)),
    ]


def _barrier_summary_columns(constrained: bool) -> list[Column[Major]]:
    return [
        *_barrier_progress((6, 15, 22, 31, 40, 55, 63, 71), constrained),
        Column("", 74, "s", _barrier_flags),
    ]


def _barrier_progress(ends: tuple[int, ...], constrained: bool) -> list[Column[Major]]:
    """The linear rows need not hold yet, so every problem has the column Feasible."""
    end = iter(ends).__next__
    return [
        Column("Major", end(), "d", lambda row: row.number),
        Column("Step", end(), ".1E", lambda row: row.step or None),
        Column("nCon" if constrained else "nObj", end(), "d", lambda row: row.evaluations),
        Column("Feasible", end(), ".1E", lambda row: row.feasibility, lambda row: row.is_feasible),
        Column("Optimal", end(), ".1E", lambda row: row.optimality, lambda row: row.is_optimal),
        Column("Objective", end(), ".7E", lambda row: row.objective + 0.0),
        Column("Mu", end(), ".1E", lambda row: row.barrier_step and row.barrier_step.mu),
        Column("Shift", end(), ".1E", lambda row: (row.barrier_step and row.barrier_step.shift) or None),
    ]


def _barrier_flags(row: Major) -> str:
    return "F" if row.flags & Flags.RESTORATION else " "


def _progress(ends: tuple[int, ...], constrained: bool) -> list[Column[Major]]:
    end = iter(ends).__next__
    return [
        Column("Major", end(), "d", lambda row: row.number),
        Column("Minors", end(), "d", lambda row: row.minors),
        Column("Step", end(), ".1E", lambda row: row.step),
        Column("nCon" if constrained else "nObj", end(), "d", lambda row: row.evaluations),
        Column(
            "Feasible",
            end(),
            ".1E",
            lambda row: row.feasibility if constrained else None,
            lambda row: row.is_feasible,
        ),
        Column("Optimal", end(), ".1E", lambda row: row.optimality, lambda row: row.is_optimal),
        Column("MeritFunction" if constrained else "Objective", end(), ".7E", lambda row: row.merit + 0.0),
    ]


def _flags(row: Major) -> str:
    return "".join(next((letter for letter in slot if slot[letter] & row.flags), " ") for slot in FLAG_SLOTS)


def exit_and_info(exit: Exit, caller: str) -> list[str]:
    group = exit.code // 10 * 10
    return [
        f" {caller:6} EXIT{group:4d} -- {EXIT_CLASSES[group]}",
        f" {caller:6} INFO{exit.code:4d} -- {exit.text}",
    ]
