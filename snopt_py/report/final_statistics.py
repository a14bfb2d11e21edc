"""The figures that follow the EXIT message, two to a line."""

from collections.abc import Iterator
from operator import add

import numpy as np

from snopt_py.model.problem import Problem, Vector, function_rows, has_quadratic_terms, nonlinear_columns
from snopt_py.model.solution import NonlinearFacts, Solution
from snopt_py.model.start import BASIC, SUPERBASIC
from snopt_py.report.dialect import Dialect
from snopt_py.report.listing import with_objective_row

Cell = tuple[str, str]


def final_statistics(
    problem: Problem, solution: Solution, scaled: bool, dialect: Dialect, width: int
) -> Iterator[str]:
    """Lines are 78 wide, or `width` if that is less."""
    left_width, gap = (37, 3) if width >= 78 else (33, 2)
    yield f" Problem name{'':{left_width - 20}}{problem.name}".rstrip()
    for row in _rows(problem, solution, scaled, dialect):
        left, right = ((dialect.wording.get(label, label), value) for label, value in row)
        yield f" {_cell(left, left_width)}{'':{gap}}{_cell(right, min(37, width - 36))}"


def _cell(cell: Cell, width: int) -> str:
    label, value = cell
    return f"{label} {value.rjust(width - len(label) - 1)}"


def _rows(
    problem: Problem, solution: Solution, scaled: bool, dialect: Dialect
) -> Iterator[tuple[Cell, Cell]]:
    point, n = solution.point, len(problem.cost)
    state, violations = point.start.state, solution.violations()
    yield ("No. of iterations", str(point.iteration)), ("Objective value", f"{solution.objective:.10E}")
    if point.infeasibilities:
        yield (
            ("No. of infeasibilities", str(point.infeasibilities)),
            ("Sum of infeas", f"{violations.sum():.10E}"),
        )
    if weight := solution.elastic_weight:
        composite = solution.objective + np.copysign(weight, solution.objective_unit) * violations.sum()
        yield ("Elastic weight", f"{weight:.1E}"), ("Elastic objective", f"{composite:.10E}")
    if facts := solution.nonlinear:
        yield from _nonlinear_rows(solution, facts, "No. of calls to funobj" in dialect.wording)
    elif has_quadratic_terms(problem):
        linear = "Linear objective", f"{solution.constant_and_linear:.10E}"
        products = solution.hessian_products  # Only the active-set methods count them.
        yield ("No. of Hessian products", str(products)) if products else ("", ""), linear
        yield ("", ""), ("Quadratic objective", f"{solution.nonlinear_term:.10E}")
    if superbasics := np.count_nonzero(state == SUPERBASIC):
        nonlinear = np.count_nonzero(nonlinear_columns(problem) & (state[:n] == BASIC))
        yield ("No. of superbasics", str(superbasics)), ("No. of basic nonlinears", str(nonlinear))
    share = 100 * solution.degenerate_steps / max(point.iteration, 1)
    yield ("No. of degenerate steps", str(solution.degenerate_steps)), ("Percentage", f"{share:.2f}")

    dual_unit = abs(solution.objective_unit) / solution.unit
    views = [("(scaled)", solution.unit, dual_unit)] * scaled + [
        ("", np.ones(len(state)), np.ones(len(state)))
    ]
    for remark, unit, dual_scale in views:
        value, pi = point.start.value / unit, solution.multipliers / dual_scale[n:]
        pi = with_objective_row(pi, problem, solution) if dialect.lists_objective_row else pi
        if dialect.prints_norms:
            yield _norm(f"Norm of xs  {remark}", value), _norm(f"Norm of pi  {remark}", pi)
        else:
            yield _largest(f"Max x       {remark}", value[:n]), _largest(f"Max pi      {remark}", pi)
    wrong = np.where(state == BASIC, 0.0, solution.nonoptimalities())
    for remark, unit, dual_scale in views:
        labels = (
            ("Max Prim inf(scaled)", "Max Dual inf(scaled)")
            if remark
            else ("Max Primal infeas", "Max Dual infeas")
        )
        yield _largest(labels[0], violations / unit), _largest(labels[1], wrong / dual_scale)
    if facts and len(rows := function_rows(problem)):
        excess = np.maximum(problem.row_lower - facts.activity, facts.activity - problem.row_upper)[rows]
        yield ("Nonlinear constraint violn", f"{excess.max(initial=0.0):.1E}"), ("", "")


def _nonlinear_rows(
    solution: Solution, facts: NonlinearFacts, calls_together: bool
) -> Iterator[tuple[Cell, Cell]]:
    funobj, funcon = facts.objective_calls, facts.constraint_calls
    yield (
        ("No. of major iterations", str(facts.majors)),
        ("Linear objective", f"{solution.constant_and_linear:.10E}"),
    )
    yield (
        ("", "") if facts.penalty is None else ("Penalty parameter", f"{facts.penalty:.3E}"),
        ("Nonlinear objective", f"{solution.nonlinear_term:.10E}"),
    )
    if calls_together:
        yield ("No. of calls to funobj", str(max(funobj.total, funcon.total))), ("", "")
    else:
        yield ("No. of calls to funobj", str(funobj.total)), ("No. of calls to funcon", str(funcon.total))
    both = max if calls_together else add
    forward, central = both(funobj.forward, funcon.forward), both(funobj.central, funcon.central)
    if forward or central:
        yield (
            ("Calls for forward differencing", str(forward)),
            ("Calls for central differencing", str(central)),
        )


def _largest(label: str, values: Vector) -> Cell:
    sizes = np.abs(values)
    return label, f"{sizes.argmax() + 1 if sizes.any() else 0} {sizes.max(initial=0.0):.1E}"


def _norm(label: str, values: Vector) -> Cell:
    return label, f"{np.abs(values).max(initial=0.0):.1E}"
