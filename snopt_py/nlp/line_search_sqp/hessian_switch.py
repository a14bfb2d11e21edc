"""Which Hessian and which QP method the SQP method uses, and when it changes them.

If the settings allow a change, second derivatives get one turn when the quasi-Newton method is slow. That
method takes over again if they keep showing negative curvature. These functions only decide.
"""

from typing import NamedTuple

import numpy as np

from snopt_py.model.problem import Problem
from snopt_py.nlp.line_search_sqp.settings import HessianKind, SqpSettings
from snopt_py.qp.settings import Use

SLOW = 40  # After this many quasi-Newton iterations, second derivatives take over.
MOST_SHIFTED = 30  # They are given up after this many iterations in a row that needed a shift.
MUCH_FREEDOM = 200  # With this many more free columns than equality rows, the interior method is quicker.
MANY_EQUALITIES = 5000  # So it is with this many equality rows, for which a first basis takes many pivots.


class Strategy(NamedTuple):
    is_exact: bool
    is_interior: bool
    is_required: bool = False  # If not, it is refused when its factors would cost more than they are worth.


QUASI_NEWTON = Strategy(is_exact=False, is_interior=False)
NEWTON = Strategy(is_exact=True, is_interior=True)


def first_strategies(
    problem: Problem, settings: SqpSettings, has_exact: bool, has_basis: bool
) -> list[Strategy]:
    """Return those to try in turn, before falling back on QUASI_NEWTON."""
    if settings.hessian is HessianKind.EXACT:
        return [NEWTON._replace(is_required=True)]
    if settings.hessian is HessianKind.FULL_MEMORY:
        return []
    equalities = np.count_nonzero(problem.row_lower == problem.row_upper)
    freedom = np.count_nonzero(problem.lower < problem.upper) - equalities
    is_required = settings.interior is Use.ALWAYS
    is_large = freedom >= MUCH_FREEDOM or (equalities >= MANY_EQUALITIES and not has_basis)
    is_suitable = settings.interior is Use.IF_SUITABLE and is_large
    return [NEWTON] * has_exact + [Strategy(False, True, is_required)] * bool(is_required or is_suitable)


class HessianSwitch:
    """It follows the pace of the method. `is_exact` and `is_interior` describe the present strategy."""

    def __init__(self, may_switch: bool, has_exact: bool) -> None:
        self.may_switch, self.has_untried_exact = may_switch, may_switch and has_exact
        self.is_exact = self.is_interior = False
        self.shifted_steps = 0  # It counts those in a row.

    def follow(self, strategy: Strategy) -> None:
        self.is_exact, self.is_interior, self.shifted_steps = strategy.is_exact, strategy.is_interior, 0

    def is_due(self, major: int) -> bool:
        """Say whether to change to the `next_strategy` after a step."""
        is_slow = self.has_untried_exact and major >= SLOW
        return is_slow or (self.is_exact and self.may_switch and self.shifted_steps >= MOST_SHIFTED)

    def next_strategy(self) -> Strategy:
        return QUASI_NEWTON if self.is_exact else NEWTON
