"""The Parameters block.

A layout maps the title of each section to its lines, and a section without lines is left out.
A line has up to three cells, separated by `|`. A cell is `label=option`, or the option alone to use its
own phrase, or `label=` for a label that says it all. A label with `{}` holds the value itself. An empty
cell is a gap, and `label: text` shows that text.
A layout whose one title is empty has the narrower cells of the dense solvers.
"""

from collections.abc import Iterator, Mapping
from math import inf
from typing import Any

from snopt_py.options.declaration import UNLIMITED, Choice, Option, Switch
from snopt_py.options.table import Options

# Other real values are written in E format.
_FORMATS = {
    "scale_tolerance": ".3f",
    "crash_tolerance": ".3f",
    "linesearch_tolerance": ".5f",
    "lu_factor_tolerance": ".2f",
    "lu_update_tolerance": ".2f",
    "lu_density_tolerance": ".2f",
    "time_limit": ".1f",
}
# The block words these phrases in its own way.
_PHRASES = {
    "LU partial pivoting": "LU partial  pivoting",
    "Hessian full memory": "Full-Memory Hessian",
    "Hessian limited memory": "Limited-Memory Hessian",
    "Hessian exact": "Exact Hessian",
}
# The originals have no such cells, so `Methods Documented` shows one only if its option was given.
_ADDED = set(
    """presolves lp_method nlp_method steepest_edge cg_tolerance cg_iterations dense_limit""".split()  # noqa: SIM905
)

# Lines that several layouts share.
FILES = """
    solution_file | Old basis file =old_basis_file | (Printer)=print_file
    insert_file | New basis file =new_basis_file | summary_file
    punch_file | backup_basis_file
    load_file | dump_file"""
FREQUENCIES = """
    print_frequency | check_frequency | Save new basis map=save_frequency
    summary_frequency | factorization_frequency | expand_frequency"""
PRICING = "steepest_edge | partial_price"
LP_METHOD = "presolves | lp_method"
SUPERBASICS = """
    superbasics_limit | Reduced Hessian dim=hessian_dimension | unbounded_step
    subspace_tolerance | cg_tolerance | cg_iterations"""
MISCELLANEOUS = """
    lu_factor_tolerance | LU singularity tol=lu_singularity_tolerance | timing_level
    lu_update_tolerance | lu_density_tolerance | infinite_bound
    lu_pivoting | solution | system_information"""


def only_if(applies: object, lines: str) -> str:
    """The lines of a section that is printed only for some problems."""
    return lines if applies else ""


def parameters(layout: Mapping[str, str], options: Options, in_use: Mapping[str, object]) -> Iterator[str]:
    """The values `in_use` replace those of the options. One that is None has no cell."""
    is_dense = "" in layout
    if options.is_documented:
        in_use = {**in_use, **dict.fromkeys(_ADDED - options.given.keys())}
    yield from (" Parameters", " " + ("-" if is_dense else "=") * 10)
    for title, rows in layout.items():
        lines = [
            [_cell(cell.strip(), options, in_use) for cell in row.split("|")]
            for row in rows.lstrip("\n").split("\n")
        ]
        if lines := [line for line in lines if any(line) or is_dense]:
            yield from ("",) if is_dense else ("", f" {title}", f" {'-' * len(title)}")
            yield from ("".join(f" {cell:{34 if is_dense else 38}} " for cell in line) for line in lines)


def _cell(cell: str, options: Options, in_use: Mapping[str, object]) -> str:
    if not cell:
        return ""
    label, _, name = cell.rpartition("=")
    if ": " in name:
        phrase, text = name.split(": ")
    elif not name:
        phrase = text = ""
    elif (value := in_use[name] if name in in_use else getattr(options, name)) is not None:
        phrase, text = _phrase_and_value(getattr(type(options), name), value)
    else:
        return ""
    if "{}" in label:
        label, text = label.format(text), ""
    return f"{label or phrase:.<23}{text:>10}" if len(text) < 10 else f"{label or phrase:.<23} {text}"


def _phrase_and_value(option: Option[Any], value: object) -> tuple[str, str]:
    phrase, text = option.write(value)
    if isinstance(option, Choice | Switch):
        phrase, text = _PHRASES.get(phrase, phrase), text.partition(" ")[0]
    elif value in (inf, UNLIMITED):
        text = "None"
    elif isinstance(value, float):
        text = format(value, _FORMATS.get(option.name, ".2E") if abs(value) < 1e7 else ".2E")
    return phrase, text
