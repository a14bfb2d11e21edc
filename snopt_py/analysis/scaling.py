"""The scaled problem on which an analysis works."""

from snopt_py.model.problem import Problem
from snopt_py.qp.program import Program
from snopt_py.qp.scaling import scale

SCALE_OPTION, SCALE_TOLERANCE = 2, 0.9


def scaled_program(problem: Problem) -> Program:
    """An analysis has fixed thresholds, so it scales the problem whether or not the solver did."""
    return scale(problem, SCALE_OPTION, SCALE_TOLERANCE)
