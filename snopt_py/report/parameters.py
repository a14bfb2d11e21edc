"""The Parameters block. A layout has a line for each line printed, with up to three cells.

A cell is `label=option`, or the option alone to use its own phrase; an empty cell is a gap.
"""

from collections.abc import Iterator, Mapping
from math import inf

from snopt_py.options.declaration import UNLIMITED, Choice, Switch
from snopt_py.options.table import Options

_FORMATS = {
    "scale_tolerance": ".3f",
    "crash_tolerance": ".3f",
    "linesearch_tolerance": ".5f",
    "lu_factor_tolerance": ".2f",
    "lu_update_tolerance": ".2f",
    "lu_density_tolerance": ".2f",
    "time_limit": ".1f",
}

_FILES = """
    solution_file | Old basis file =old_basis_file | (Printer)=print_file
    insert_file | New basis file =new_basis_file | summary_file
    punch_file | backup_basis_file
    load_file | dump_file"""
_FREQUENCIES = """
    print_frequency | check_frequency | Save new basis map=save_frequency
    summary_frequency | factorization_frequency | expand_frequency"""
_PRICING = "steepest_edge | partial_price"
_SUPERBASICS = """
    superbasics_limit | Reduced Hessian dim=hessian_dimension | unbounded_step
    subspace_tolerance | cg_tolerance | cg_iterations"""
_MISCELLANEOUS = """
    lu_factor_tolerance | LU singularity tol=lu_singularity_tolerance | timing_level
    lu_update_tolerance | lu_density_tolerance | infinite_bound
    lu_pivoting | solution | system_information"""

SNOPT_LAYOUT = {
    "Files": _FILES,
    "Frequencies": _FREQUENCIES,
    "QP subproblems": """
        qp_solver | elastic_mode | elastic_objective
        scale_tolerance | Minor feasibility tol=feasibility_tolerance | Iteration limit=iterations_limit
        scale_option | Minor optimality  tol=optimality_tolerance | minor_print_level
        crash_tolerance | pivot_tolerance | New superbasics=new_superbasics
        crash_option | elastic_weight"""
    + _SUPERBASICS,
    "Partial pricing": _PRICING,
    "Linear programs": "presolves | lp_method",
    "The SQP Method": """
        goal | start | Proximal Point method=proximal_point
        Unbounded objective=unbounded_objective | derivative_linesearch | function_precision
        major_step_limit | Major optimality tol=major_optimality_tolerance | difference_interval
        major_iterations | linesearch_tolerance | Central difference int=central_difference_interval
        minor_iterations | penalty_parameter | derivative_level
        Time limit (secs)=time_limit | Major Print Level=print_level | verify_level""",
    "Hessian Approximation": """
        hessian | hessian_updates | hessian_frequency
         | | hessian_flush""",
    "Nonlinear constraints": "Major feasibility tol=major_feasibility_tolerance | violation_limit",
    "Miscellaneous": _MISCELLANEOUS,
}
SQOPT_LAYOUT = {
    "Files": _FILES,
    "Frequencies": _FREQUENCIES,
    "LP/QP Parameters": """
        goal | qp_solver | start
        scale_tolerance | feasibility_tolerance | Iteration limit=iterations_limit
        scale_option | optimality_tolerance | print_level
        crash_tolerance | pivot_tolerance | elastic_mode
        crash_option | elastic_weight | elastic_objective
         | | Time limit (secs)=time_limit""",
    "Partial pricing": _PRICING,
    "Linear programs": "presolves | lp_method",
    "QP objective": _SUPERBASICS,
    "Miscellaneous": _MISCELLANEOUS,
}
MINOS_LAYOUT = {
    "Files": _FILES,
    "Frequencies": _FREQUENCIES + "\n cycle_limit | cycle_print | cycle_tolerance",
    "LP Parameters": """
        goal | feasibility_tolerance | scale_option
        Iteration limit=iterations_limit | optimality_tolerance | scale_tolerance
        steepest_edge | partial_price | multiple_price
        crash_option | crash_tolerance | pivot_tolerance
        start | Weight on objective=objective_weight | Time limit (secs)=time_limit""",
    "Nonlinear problems": """
        hessian_dimension | linesearch_tolerance | function_precision
        superbasics_limit | subspace_tolerance | difference_interval
        derivative_level | verify_level | Central difference int=central_difference_interval
        Minor damping param=minor_damping | Unbounded objective=unbounded_objective | unbounded_step
        derivative_linesearch | Proximal Point method=proximal_point""",
    "Nonlinear constraints": """
        lagrangian | penalty_parameter | major_iterations
        full_completion | Major damping param=major_damping | minor_iterations
        major_feasibility_tolerance | radius_of_convergence | elastic_weight
        lu_swap_tolerance""",
    "Miscellaneous": _MISCELLANEOUS + "\n print_level | summary_level",
}
QPOPT_LAYOUT = {
    "The problem": """
        problem_type | goal | hessian_rows
        infinite_bound | infinite_step | Max degrees of freedom=superbasics_limit""",
    "The method": """
        start | feasibility_tolerance | crash_tolerance
        min_sum | optimality_tolerance | rank_tolerance
        check_frequency | expand_frequency | scale_option
        Feasibility phase itns=feasibility_phase_limit | Optimality phase itns=iterations_limit
        Time limit (secs)=time_limit""",
    "Files": """
        print_file | summary_file
        print_level | timing_level""",
}
FILTERSQP_LAYOUT = {
    "The filter method": """
        goal | start | scale_mode
        rho=radius | eps=major_optimality_tolerance | fmin=least_objective
        ubd=violation_bound | tt=violation_factor | infty=infinite_bound
        max_iter=major_iterations | maxf=filter_size | Time limit (secs)=time_limit""",
    "Subproblems": """
        Iteration limit=iterations_limit | kmax=superbasics_limit | dense_limit
        scale_option""",
    "Nonlinear problems": """
        derivative_level | verify_level | function_precision
        difference_interval | Central difference int=central_difference_interval""",
    "Files": """
        print_file | summary_file | solution
        iprint=print_level | timing_level""",
}


def parameters(layout: Mapping[str, str], options: Options) -> Iterator[str]:
    yield from (" Parameters", " ==========")
    shape = options.shape
    applies = {
        "Linear programs": shape.is_linear,
        "Hessian Approximation": shape.nonlinear_columns,
        "Nonlinear problems": shape.nonlinear_columns,
        "Nonlinear constraints": shape.nonlinear_rows,
    }
    for title, rows in layout.items():
        if not applies.get(title, True):
            continue
        yield from ("", f" {title}", f" {'-' * len(title)}")
        for row in rows.lstrip("\n").split("\n"):
            yield "".join(f" {_cell(cell.strip(), options):38} " for cell in row.split("|")).rstrip()


def _cell(cell: str, options: Options) -> str:
    if not cell:
        return ""
    label, _, name = cell.rpartition("=")
    option, value = getattr(type(options), name), getattr(options, name)
    phrase, text = option.write(value)
    if name == "qp_solver":
        phrase, text = f"QPsolver {text}", ""
    elif name == "hessian":
        phrase = "Exact Hessian" if value == "exact" else f"{value.capitalize()}-Memory Hessian"
    elif isinstance(option, Choice | Switch):
        phrase, text = phrase.replace("partial pivoting", "partial  pivoting"), text.partition(" ")[0]
    elif value in (inf, UNLIMITED):
        text = "None"
    elif isinstance(value, float):
        text = format(value, _FORMATS.get(name, ".2E") if abs(value) < 1e7 else ".2E")
    return f"{label or phrase:.<23}{text:>10}" if len(text) < 10 else f"{label or phrase:.<23} {text}"
