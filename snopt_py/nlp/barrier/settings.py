"""When the barrier method runs, and with which Hessian."""

from typing import NamedTuple

import numpy as np

from snopt_py.model.problem import Problem
from snopt_py.model.start import Start, is_on_bound
from snopt_py.nlp.functions.second_derivatives import are_exact
from snopt_py.qp.settings import Use

# Without second derivatives the barrier method needs more evaluations than the SQP method. Its cheaper
# iterations make up for that from this many rows and columns together.
LARGE_WITHOUT_HESSIAN = 2000
# The bounds of inequality rows are widened by this share of their tolerance, so that there is an interior.
RELAXATION = 1e-2


class BarrierSettings(NamedTuple):
    use: Use = Use.NEVER
    wants_exact: bool | None = None  # With None, the Hessian is exact if second derivatives are at hand.
    updates: int = 0  # A limited memory keeps this many.

    def is_exact(self, problem: Problem) -> bool:
        return are_exact(problem) if self.wants_exact is None else self.wants_exact

    def is_due(self, problem: Problem, start: Start) -> bool:
        if self.use is not Use.IF_SUITABLE:
            return self.use is Use.ALWAYS
        if start.barrier_memory:
            return True
        rows, columns = problem.matrix.shape
        is_large = self.is_exact(problem) or (rows > 0 and rows + columns >= LARGE_WITHOUT_HESSIAN)
        # A file's guess at the multipliers may mark more rows as active than any basis could have.
        is_warm = start.is_basis and np.count_nonzero(is_on_bound(start.state[columns:])) <= columns
        return is_large and not is_warm and start.multipliers is None
