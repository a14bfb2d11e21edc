"""The settings of the reduced-gradient and projected Lagrangian methods."""

from typing import NamedTuple


class LagrangianSettings(NamedTuple):
    linesearch_tolerance: float
    derivative_linesearch: bool
    minor_damping: float  # A first trial step changes x by at most this multiple of 1 + |x|.
    swap_tolerance: float  # A smaller diagonal of U brings superbasics into the basis.

    # These act only with nonlinear constraints.
    uses_lagrangian: bool  # If not, the subproblems minimize the objective alone.
    penalty: float
    radius_of_convergence: float  # With smaller errors than this, the penalty falls quickly.
    major_damping: float  # A major iteration changes x and lambda by at most this multiple of 1 + their size.
    minor_iterations: int
    full_completion: bool
    elastic_weight: float
