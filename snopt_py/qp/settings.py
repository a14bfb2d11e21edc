"""What the engine needs to know of a solver's options."""

from dataclasses import dataclass

from snopt_py.linalg.lu.pivot_rules import Pivoting


@dataclass(frozen=True, kw_only=True)
class Settings:
    feasibility_tolerance: float
    optimality_tolerance: float
    pivot_tolerance: float
    pivoting: Pivoting
    crash_option: int
    crash_tolerance: float
    check_frequency: int
    expand_frequency: int
    factorization_frequency: int
    iteration_limit: int
    steepest_edge: bool
    sections: int  # for pricing by the largest reduced gradient
    qp_solver: str  # CG or QN; anything else means Cholesky
    hessian_dimension: int
    superbasics_limit: int
    subspace_tolerance: float
    cg_tolerance: float
    cg_iterations: int
    multiple_price: int = 1
    objective_weight: float = 0.0  # in phase 1
    # For the dense engine.
    rank_tolerance: float = 1.1e-14
    infinite_step: float = 1e100
