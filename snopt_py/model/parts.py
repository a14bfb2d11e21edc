"""The parts of the solvers that a run may or may not use. Each tells the listener when it is at work."""

from enum import Enum, auto


class Part(Enum):
    SCALING = auto()
    PRESOLVE = auto()
    CRASH = auto()
    BASIS_CHOICE = auto()  # An LU factorization with rules of its own picks a basis from many columns.
    BASIS_FACTORS = auto()

    # These solve an LP, a QP or a subproblem.
    PRIMAL = auto()
    DUAL = auto()
    CROSSOVER = auto()
    INTERIOR = auto()
    CHOLESKY = auto()
    QUASI_NEWTON = auto()
    CONJUGATE_GRADIENTS = auto()
    REDUCED_GRADIENT = auto()
    DENSE = auto()

    # These solve a nonlinear problem.
    LINEAR_PHASE = auto()  # It finds a point that satisfies the linear rows.
    SQP = auto()
    LAGRANGIAN = auto()
    BARRIER = auto()
    BFGS = auto()
    BARRIER_BFGS = auto()
    EXACT_HESSIAN = auto()
