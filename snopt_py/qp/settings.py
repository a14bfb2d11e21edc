"""The settings of the methods for LPs and QPs. They are fixed for the life of a solver."""

from enum import Enum, auto
from typing import Final, NamedTuple

from snopt_py.linalg.lu.pivot_rules import Pivoting, Rule

UNLIMITED: Final = 2**62
LARGEST_EXPONENT: Final = 60  # No scale is further than this many binary places from 1.


class Use(Enum):
    """When a plan calls on an optional method."""

    NEVER = auto()
    IF_SUITABLE = auto()
    ALWAYS = auto()  # The user asked for it.


class DirectionMethod(Enum):
    """How the reduced-Hessian method finds the step of the superbasic variables."""

    CHOLESKY = auto()
    CONJUGATE_GRADIENTS = auto()
    QUASI_NEWTON = auto()


class Settings(NamedTuple):
    """Each `QpSolver` obeys the fields that apply to it. The defaults suit a sparse QP."""

    feasibility_tolerance: float = 1e-6
    optimality_tolerance: float = 1e-6
    iteration_limit: int = UNLIMITED  # It applies to the run as a whole.
    superbasics_limit: int = UNLIMITED
    pivot_tolerance: float = 3.7e-11
    crash_option: int = 3
    crash_tolerance: float = 0.1
    check_frequency: int = 60
    expand_frequency: int = 10000
    # Without this, a verdict may rest on updated factors. That suits a caller who checks the answer itself.
    confirms_afresh: bool = True

    # These are for the sparse method.
    pivoting: Pivoting = Pivoting(Rule.PARTIAL, 3.99, 3.99, 3.25e-11, 0.5)
    factorization_frequency: int = 50
    steepest_edge: bool = True
    sections: int = 1  # Dantzig's rule searches one section of the variables at a time.
    multiple_price: int = 1
    objective_weight: float = 0.0  # This is the share of the objective in phase 1.
    direction_method: DirectionMethod = DirectionMethod.CHOLESKY
    hessian_dimension: int = 750
    subspace_tolerance: float = 0.1
    cg_tolerance: float = 0.01
    cg_iterations: int = 100

    # These are for the dense method.
    rank_tolerance: float = 1.1e-14
    infinite_step: float = 1e100
    phase_one_limit: int | None = None  # If it is given, `iteration_limit` counts phase 2 alone.
    seeks_local_minimizer: bool = False  # If not, any stationary point of a nonconvex QP will do.
