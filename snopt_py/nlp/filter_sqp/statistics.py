"""The statistics of the filter method that can be read off a solution."""

from dataclasses import replace

import numpy as np

from snopt_py.model.solution import FilterStatistics, Solution
from snopt_py.model.start import BASIC, SUPERBASIC
from snopt_py.nlp.filter_sqp.kt_residual import Residual


def completed(solution: Solution, statistics: FilterStatistics, residual: Residual) -> Solution:
    moving = np.isin(solution.point.start.state, (BASIC, SUPERBASIC)).sum()
    statistics = replace(
        statistics,
        null_space=int(moving) - len(solution.multipliers),
        pivots=solution.point.iteration,
        residual=residual.norm,
        longest_term=residual.longest_term,
        largest_multiplier=residual.largest_multiplier,
        violation=float(solution.violations().sum()),
    )
    if facts := solution.nonlinear:
        statistics.objective_evaluations = facts.objective_calls.total
        statistics.constraint_evaluations = facts.constraint_calls.total
    return replace(solution, filter_statistics=statistics)
