"""An irreducible infeasible set: bounds that cannot all hold, though they can without any one of them.

Let v = (x, Ax) = Gx. By Farkas's lemma, l <= v <= u has no solution if there are weights p, q >= 0 with

    G'(p - q) = 0   and   l'p - u'q > 0.

The bounds with positive weights at a vertex of that set are irreducible (Gleeson and Ryan 1990). An LP finds
a vertex. It maximizes l'p - u'q for a given sum of the weights, which favours a small set that misses by far.

A tiny weight may be rounding error. So each such bound is dropped in turn, and is put back only if the rest
can then hold. That is the deletion filter of Chinneck and Dravnieks (1991).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from snopt_py.analysis.bound_system import LOWER, UPPER, BoundSystem, FeasibilityTest, search_settings
from snopt_py.analysis.scaling import SCALE_OPTION, SCALE_TOLERANCE
from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.linalg.sparse.csc_products import combined_rows
from snopt_py.model.problem import Problem
from snopt_py.model.records import Listener
from snopt_py.model.status import STATUS
from snopt_py.pipelines.lp_qp import solve_sparse
from snopt_py.pipelines.qp_plan import ElasticMode, LpMethod, QpPlan
from snopt_py.qp.settings import Use
from snopt_py.qp.status import QpStatus

# These three are shares of the largest weight.
CERTAIN_WEIGHT = 1e-6  # A bound with this weight needs no test.
SOUND_WEIGHT = 1e-9  # Without a bound of less weight, the rest hold only at points too large to compute well.
ZERO_WEIGHT = 1e-15
# In search of sound weights, at most so many vertices are tried, in LPs with so many elements in all.
MOST_VERTICES, SPARE_ELEMENTS = 20, 100_000
PRICE_SPREAD = 2.0  # The logarithms of the prices have this standard deviation, after the first vertex.


class InfeasibleSet(NamedTuple):
    members: Mask
    is_minimal: bool
    least_weight: float = 0.0


def irreducible_set(system: BoundSystem, suspects: Mask, watch: Watch) -> InfeasibleSet:
    """The system must be scaled and infeasible. The set is infeasible too, however the search ends.

    The whole system gives the smallest sets. If it is too costly, the search begins with the `suspects`,
    which are bounds that probably conflict.
    """
    affordable = min(MOST_VERTICES, SPARE_ELEMENTS // (system.matrix.nnz + 1))
    found = None if affordable else _best_set(system.keeping(suspects), 1, watch)
    found = found or _best_set(system, max(affordable, 1), watch)
    if not (found or watch.verdict()):
        found = _deletion_filter(system, np.zeros(system.bounds.shape), watch)
    return found or InfeasibleSet(system.members, False)


def _best_set(system: BoundSystem, count: int, watch: Watch) -> InfeasibleSet | None:
    """Try up to so many vertices, until one has only sound weights."""
    sets = []
    for weights in _vertices(system, count, watch):
        if found := _deletion_filter(system.keeping(weights > 0), weights, watch):
            sets.append(found)
            if found.is_minimal and found.least_weight >= SOUND_WEIGHT:
                break
    return max(sets, key=lambda each: (each.is_minimal, each.least_weight), default=None)


def _vertices(system: BoundSystem, count: int, watch: Watch) -> Iterator[Reals]:
    """Yield weights whose largest is 1. Each time, the sum counts them at other prices."""
    (m, n), members = system.matrix.shape, system.members
    side, variable = np.nonzero(members)
    sign, random = np.where(side == LOWER, 1.0, -1.0), np.random.default_rng(0)
    normals = sp.hstack([sp.eye_array(n), system.matrix.T], format="csc")[:, variable] @ sp.diags_array(sign)
    plan = QpPlan(
        settings=search_settings(m, n),
        has_objective=True,
        scale_option=SCALE_OPTION,
        scale_tolerance=SCALE_TOLERANCE,
        elastic_mode=ElasticMode.NEVER,
        presolve=Use.IF_SUITABLE,
        lp_method=LpMethod.CHOOSE,
    )
    for trial in range(count if members.any() else 0):
        prices = random.lognormal(0.0, PRICE_SPREAD if trial else 0.0, (1, len(sign)))
        alternative = Problem(
            cost=sign * system.bounds[members],
            maximize=True,
            matrix=sp.vstack([normals, prices]),
            row_lower=np.append(np.zeros(n), -np.inf),
            row_upper=np.append(np.zeros(n), len(sign)),
        )
        solution = solve_sparse(plan, alternative, None, Monitor(Listener(), watch))
        if watch.verdict():
            return
        if STATUS[solution.outcome] in ("optimal", "inaccurate") and solution.objective > 0:
            weights, value = np.zeros(members.shape), solution.point.start.value[: len(sign)]
            weights[members] = value / value.max()
            yield np.where(weights > ZERO_WEIGHT, weights, 0.0)


def _deletion_filter(system: BoundSystem, weights: Reals, watch: Watch) -> InfeasibleSet | None:
    """Each bound whose weight is in doubt is tested. Return None unless the system is proved infeasible."""
    members, is_minimal = system.members, True
    test = FeasibilityTest(system, _balancing_units(system, weights), watch)
    if test.status(members) is not QpStatus.INFEASIBLE:
        return None
    for bound in sorted(
        zip(*np.nonzero(members & (weights < CERTAIN_WEIGHT)), strict=True), key=weights.item
    ):
        if watch.verdict():
            return InfeasibleSet(members, False)
        members[bound] = False
        status = test.status(members)
        members[bound] = status is not QpStatus.INFEASIBLE
        is_minimal &= status in (QpStatus.OPTIMAL, QpStatus.INFEASIBLE)
    return InfeasibleSet(members, is_minimal, weights[members].min())


def _balancing_units(system: BoundSystem, weights: Reals) -> Reals:
    """In these units every row has the weight 1, so the tests are well conditioned whatever the weights."""
    n, weight = system.matrix.shape[1], weights[LOWER] + weights[UPPER]
    weight[:n] += combined_rows(system.matrix, weight[n:], sizes=True)
    return 1 / np.where(weight > 0, weight, 1.0)
