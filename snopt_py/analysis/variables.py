"""The variables of an analysis, which are the columns and then the rows: their scales and their names."""

from snopt_py.model.analysis import Kind
from snopt_py.model.problem import Problem
from snopt_py.qp.program import Program
from snopt_py.qp.scaling import scale

SCALE_OPTION, SCALE_TOLERANCE = 2, 0.9


def scaled_program(problem: Problem) -> Program:
    """An analysis has fixed thresholds, so it scales the problem whether or not the solver did."""
    return scale(problem, SCALE_OPTION, SCALE_TOLERANCE)


def identity(problem: Problem, j: int) -> tuple[Kind, str]:
    n = len(problem.cost)
    return ("column", problem.column_names[j]) if j < n else ("row", problem.row_names[j - n])
