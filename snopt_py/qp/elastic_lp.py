"""The elastic problem of an LP as an ordinary LP, for the methods that know only hard bounds.

A variable v_j with elastic bounds is written  v_j = w_j - p_j + q_j,  where w_j keeps the bounds, and p_j and
q_j are nonnegative and carry the penalty. Their three columns are parallel, so at most one is basic.
"""

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.arrays import Integers, Reals, integers
from snopt_py.model.start import ABOVE, BASIC, BELOW, Start
from snopt_py.qp.program import Program
from snopt_py.qp.request import Goal


class ElasticLp:
    """Variable k of `program` is a part of variable `origin[k]` of the whole program."""

    def __init__(self, whole: Program, goal: Goal) -> None:
        assert whole.elastic is not None
        m, n = whole.matrix.shape
        below = np.flatnonzero((whole.elastic & BELOW > 0) & np.isfinite(whole.lower))
        above = np.flatnonzero((whole.elastic & ABOVE > 0) & np.isfinite(whole.upper))
        self._owner = owner = np.append(below, above)
        self._sign = sign = np.repeat([-1.0, 1.0], [len(below), len(above)])
        self._added = slice(n, n + len(owner))
        self.origin: Integers = np.insert(np.arange(n + m, dtype=np.intc), n, owner)

        columns = sp.hstack([whole.matrix, -sp.eye_array(m)], format="csc")
        cost = np.append(whole.cost * goal.objective, np.zeros(m))
        self.program = whole.replaced(
            matrix=sp.hstack([whole.matrix, columns[:, owner] @ sp.diags_array(sign)], format="csc"),
            lower=np.insert(whole.lower, n, np.zeros(len(owner))),
            upper=np.insert(whole.upper, n, np.full(len(owner), np.inf)),
            cost=np.append(cost[:n], sign * cost[owner] + goal.weight * whole.unit[owner]),
            nonlinear=np.zeros(n + len(owner), bool),
            unit=whole.unit[self.origin],
            objective_unit=whole.objective_unit if goal.objective else 1.0,
            constant=whole.constant * goal.objective,
            elastic=None,
        )

    def restore(self, start: Start, multipliers: Reals) -> tuple[Start, Reals]:
        """Return the same point and basis in the whole program's variables. The multipliers are the same."""
        state, value = np.delete(start.state, self._added), np.delete(start.value, self._added)
        state[self._owner[start.state[self._added] == BASIC]] = BASIC
        np.add.at(value, self._owner, self._sign * start.value[self._added])
        return Start(state, value), multipliers

    def sides(self, state: Integers) -> Integers:
        """Return BELOW or ABOVE for each variable that this basis prices as outside a bound, and else 0."""
        side, is_basic = integers(len(state) - len(self._owner)), state[self._added] == BASIC
        side[self._owner[is_basic]] = np.where(self._sign[is_basic] > 0, ABOVE, BELOW)
        return side
