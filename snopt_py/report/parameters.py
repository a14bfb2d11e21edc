"""The Parameters block.

A layout maps the title of each section to its lines, and a section without lines is left out.
A line has up to three cells, separated by `|`. A cell is `label=option`, or the option alone to use its
own phrase, or `label=` for a label that says it all. An empty cell is a gap, and `label: text` shows
that text. A layout whose one title is empty has the narrower cells of the dense solvers.
"""

from collections.abc import Iterator, Mapping
from math import inf

from snopt_py.options.declaration import UNLIMITED, Choice, Switch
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


def parameters(layout: Mapping[str, str], options: Options) -> Iterator[str]:
    is_dense = "" in layout
    yield from (" Parameters", " " + ("-" if is_dense else "=") * 10)
    for title, rows in layout.items():
        if not rows:
            continue
        yield from ("",) if is_dense else ("", f" {title}", f" {'-' * len(title)}")
        for row in rows.lstrip("\n").split("\n"):
            cells = (_cell(cell.strip(), options) for cell in row.split("|"))
            yield "".join(f" {cell:{34 if is_dense else 38}} " for cell in cells).rstrip()


def _cell(cell: str, options: Options) -> str:
    if not cell:
        return ""
    label, _, name = cell.rpartition("=")
    if ": " in name:
        phrase, text = name.split(": ")
    else:
        phrase, text = _phrase_and_value(name, options) if name else ("", "")
    return f"{label or phrase:.<23}{text:>10}" if len(text) < 10 else f"{label or phrase:.<23} {text}"


def _phrase_and_value(name: str, options: Options) -> tuple[str, str]:
    option, value = getattr(type(options), name), getattr(options, name)
    phrase, text = option.write(value)
    if isinstance(option, Choice | Switch):
        phrase, text = phrase.replace("partial pivoting", "partial  pivoting"), text.partition(" ")[0]
    elif value in (inf, UNLIMITED):
        text = "None"
    elif isinstance(value, float):
        text = format(value, _FORMATS.get(name, ".2E") if abs(value) < 1e7 else ".2E")
    return phrase, text
