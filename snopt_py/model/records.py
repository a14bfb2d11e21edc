"""What a solver tells its listener while it runs. Variables count from 0, columns first, with -1 for none."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from math import nan
from typing import Literal, NamedTuple

from snopt_py.linalg.lu.pivot_rules import Pivoting
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.lu.statistics import FactorStatistics
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.parts import Part
from snopt_py.model.phase import Phase
from snopt_py.model.problem import Vector
from snopt_py.model.start import Start


class Event(Enum):
    NEARLY_CONVEX = auto()
    FRESH_START = auto()
    FEASIBLE = auto()  # Its value is the objective.
    LINEAR_ROWS_HOLD = auto()  # This takes its place where there is no objective.
    NONELASTICS_FEASIBLE = auto()
    FEASIBILITY_LOST = auto()
    ELASTIC_VIOLATIONS = auto()
    ELASTIC_COMPOSITE = auto()
    ELASTIC_UNBOUNDED = auto()
    ELASTIC_UNFINISHED = auto()
    ELASTIC_ENDS = auto()
    SLACKS_INSERTED = auto()
    BASIS_SWAPS = auto()
    LU_TOLERANCE = auto()
    ROOK_PIVOTING = auto()
    COMPLETE_PIVOTING = auto()
    FEASIBILITY_TOLERANCE = auto()
    OPTIMALITY_TOLERANCE = auto()
    CONJUGATE_GRADIENTS = auto()
    FACTORED_HESSIAN = auto()
    BOUNDS_RESTORED = auto()
    NONCONVEX = auto()
    UNEXPANDED = auto()
    PROXIMAL_POINT = auto()
    PROXIMAL_DISTANCE_1 = auto()
    PROXIMAL_DISTANCE_2 = auto()
    ELASTIC_STARTS = auto()
    ELASTIC_WEIGHT = auto()
    CENTRAL_DIFFERENCES = auto()
    FINER_DIFFERENCES = auto()
    SEARCH_FAILED = auto()
    SEEKING_FEASIBILITY = auto()
    OBJECTIVE_DROPPED = auto()
    PERTURBED = auto()
    RETURNING = auto()
    OBJECTIVE_WEIGHT = auto()
    RELAXED = auto()
    REPEATED = auto()
    FULL_COMPLETION = auto()
    NEGATIVE_CURVATURE = auto()
    DECREASE_LEFT = auto()
    AS_ACCURATE_AS_POSSIBLE = auto()
    NOT_YET_UNBOUNDED = auto()
    PLATEAU = auto()
    RESCALED = auto()
    MOVED_INSIDE = auto()
    FEASIBLE_EXIT = auto()
    INTERIOR_START = auto()
    INTERIOR_ENDS = auto()
    INTERIOR_FAILED = auto()
    TOO_MUCH_FILL = auto()
    EXACT_HESSIAN = auto()
    QUASI_NEWTON = auto()
    BARRIER_START = auto()
    BARRIER_ENDS = auto()
    BARRIER_AGAIN = auto()
    BARRIER_FAILED = auto()
    BARRIER_STALLED = auto()
    NO_BARRIER = auto()
    PRIMAL_CHOSEN = auto()
    DUAL_CHOSEN = auto()
    INTERIOR_LP = auto()
    PRIMAL_TOO_SLOW = auto()
    DUAL_TOO_SLOW = auto()
    DUAL_RESUMES = auto()
    TIGHTENING_ABANDONED = auto()
    NO_INTERIOR = auto()
    DUAL_PHASE_ONE = auto()
    DUAL_SIMPLEX = auto()
    DUAL_ENDS = auto()
    DUAL_PUSHES = auto()
    PRIMAL_PUSHES = auto()
    NO_PRESOLVE = auto()
    NO_PRESOLVE_FOR_OPERATOR = auto()
    POSTSOLVE = auto()
    PRIMAL_AFRESH = auto()
    SUM_OF_SQUARES = auto()
    NO_SUM_OF_SQUARES = auto()


class Notice(NamedTuple):
    iteration: int
    event: Event
    value: float = 0.0


class AtWork(NamedTuple):
    parts: frozenset[Part]


class ScalingPass(NamedTuple):
    smallest: float
    largest: float
    ratio: float


class Scaling(NamedTuple):
    passes: list[ScalingPass]
    unit: Vector


class Presolved(NamedTuple):
    """What presolve left."""

    rows: int
    columns: int
    elements: int


class Rank(NamedTuple):
    """The numerical rank of the matrix of a quadratic objective."""

    rank: int


class CrashCall(NamedTuple):
    rows: Literal["all", "equalities", "inequalities"]
    slacks: int
    free: int
    preferred: int
    unit: int
    double: int
    triangle: int
    pad: int


class Factorization(NamedTuple):
    number: int
    reason: RefactorReason
    iteration: int
    kind: Literal["B", "BR", "BS", "BT"]
    nonlinear: int
    linear: int
    slacks: int
    pivoting: Pivoting
    statistics: FactorStatistics
    # The first factorization comes before there is a point to describe.
    infeasibilities: int | None = None
    objective: float | None = None  # or the sum of infeasibilities, if there are any


class BasisFacts(NamedTuple):
    """What a step of the sparse method adds to an Iteration, for those who debug a run."""

    row_error: float | None  # It is None unless the step had a row check.
    last_in_spike: int | None  # This is the place in U of the last nonzero of the column that entered.
    moving: Integers  # These are the basic variables, and then the superbasic ones.
    values: Vector  # of those, in the user's units


class WorkingSetFacts(NamedTuple):
    """What a step of the dense method adds to an Iteration. A change is a number from 1, and a letter."""

    deleted: tuple[int, str]
    added: tuple[int, str]
    bounds: int
    rows: int
    artificials: int
    free_gradient_norm: float  # of the gradient in the columns that no bound holds
    condition: float  # of T
    last_pivot: float | None  # of the reduced Hessian, unless that is positive definite
    has_multipliers: bool
    diagonals: tuple[Vector, Vector]  # of T and of R
    point: Start
    multipliers: Vector  # of the bounds and the rows, if it has them


class Descent(NamedTuple):
    """What a step of the reduced-gradient method adds to an Iteration."""

    updated: bool  # whether R had a BFGS update
    tests: tuple[bool, ...]
    new_target: float | None  # for the reduced gradient, if it was lowered before this step
    is_final_target: bool  # It is the optimality tolerance.
    objective_calls: int
    constraint_calls: int = 0


@dataclass(frozen=True, kw_only=True)
class Iteration:
    """The objective is in the user's units; the rest describes the scaled problem."""

    number: int
    minor: int | None  # within a subproblem
    phase: Phase
    elastic: bool
    reduced_gradient: float
    entering: int
    left_superbasics: int
    left_basis: int
    step: float
    pivot: float
    infeasibilities: int
    sum_of_infeasibilities: float
    objective: float
    has_objective: bool
    # A method gives those of the rest that it has.
    dual_phase: int = 0  # It is 1 or 2 in the dual simplex method.
    violations_before: tuple[int, float] | None = None  # their number and sum, before a step of phase 1
    basis: BasisFacts | None = None
    section: int = 0
    nonoptimal: int = 0
    factorizations: int = 0
    lower_nonzeros: int = 0
    upper_nonzeros: int = 0
    compressions: int = 0
    superbasics: int = 0
    gradient_norm: float = 0.0
    condition: float = 0.0
    cg_iterations: int = 0
    working_set: WorkingSetFacts | None = None
    descent: Descent | None = None

    def renumbered(self, origin: Integers) -> "Iteration":
        """Return the record for a problem in which variable j has the number `origin[j]`."""
        variables = self.entering, self.left_superbasics, self.left_basis
        entering, moved, left = (int(origin[j]) if j >= 0 else j for j in variables)
        basis = self.basis and self.basis._replace(moving=origin[self.basis.moving])
        return replace(self, entering=entering, left_superbasics=moved, left_basis=left, basis=basis)


class InteriorIteration(NamedTuple):
    """The objective is in the user's units. The errors are relative, and belong to the scaled problem."""

    number: int
    minor: int | None  # within a subproblem
    primal_step: float
    dual_step: float
    primal_error: float
    dual_error: float
    objective: float
    mu: float  # It is zero once the active variables are held on their bounds.


class Checkpoint(NamedTuple):
    """A point from which to start again."""

    start: Start
    iteration: int
    infeasibilities: int
    objective: float  # or the sum of infeasibilities, if there are any


class Rejection(Enum):
    """Why the filter method did not take a step."""

    ENVELOPE = auto()  # An entry of the filter is nearly as good in both the objective and the violation.
    UPPER_BOUND = auto()
    NORTH_WEST = auto()  # The violation is the least yet, but the objective rose too much for it.
    SOUTH_EAST = auto()  # The objective is the least yet, but the violation rose too much for it.
    UNDEFINED = auto()
    QP_FAILED = auto()


class StepKind(Enum):
    LINEAR = auto()
    QUADRATIC = auto()
    CORRECTED = auto()  # It had a second-order correction.
    UNBLOCKED = auto()  # It followed restoration, and entries had to leave the filter.


class FilterStep(NamedTuple):
    """An iteration of the filter method. The values are those at its trial point."""

    radius: float
    length: float
    objective: float  # or in phase 1 the violations of the rows whose linearizations fail
    violation: float  # of the other rows
    penalty_function: float
    phase: int = 2
    kind: StepKind | None = None  # It is None for the first point.
    is_accepted: bool = True
    rejection: Rejection | None = None
    predicted_gain: float = 0.0
    entries: tuple[tuple[float, float], ...] = ()  # of the filter, afterwards


class BarrierStep(NamedTuple):
    """What an iteration of the barrier method adds to a Major. These belong to its scaled problem."""

    mu: float
    shift: float  # This multiple of I was added to the Hessian.
    dual_step: float


class DenseStep(NamedTuple):
    """What the dense SQP method adds to a Major. The counts describe the subproblem's last working set."""

    tests: tuple[bool, bool, bool]  # The step, the reduced gradient and the violation are small enough.
    gradient_norm: float
    violation: float  # It is the length of the residuals of the active and the violated nonlinear rows.
    bounds: int
    linear_rows: int
    nonlinear_rows: int
    nullity: int
    condition: float  # of T
    diagonals: tuple[Vector, Vector]  # of T and of R


@dataclass(frozen=True, kw_only=True)
class Major:
    """A point of a method for nonlinear problems, and its subproblem. All is in the user's units."""

    number: int
    iterations: int
    minors: int
    step: float | None  # that led here; None if the point was found in another way
    evaluations: int
    feasibility: float
    optimality: float
    is_feasible: bool
    is_optimal: bool
    objective: float
    flags: int  # This is a set of Flags.
    point: Start  # For a callback, it has the method's memory too.
    multipliers: Vector
    gradient: Vector
    jacobian: Triplets
    # A method gives those of the rest that it has.
    merit: float = nan
    factor_nonzeros: int = 0
    swaps: int = 0
    superbasics: int = 0
    condition: float = 0.0
    penalty: float | None = None
    penalties: Vector | None = None  # Each nonlinear row has one, and `penalty` is their length.
    infeasibilities: int = 0  # in the subproblem
    filter_step: FilterStep | None = None
    barrier_step: BarrierStep | None = None
    dense_step: DenseStep | None = None


class EvaluationError(NamedTuple):
    number: int
    cause: str


class DerivativeCounts(NamedTuple):
    """How many are given, and how many are needed."""

    gradient: tuple[int, int]
    jacobian: tuple[int, int]


class Comparison(NamedTuple):
    """A derivative beside its approximation. Column -1 is a direction, and row -1 the objective."""

    row: int
    column: int
    x: float
    interval: float
    derivative: float
    difference: float
    error: float
    is_doubtful: bool
    residual: int = -1  # If the objective is a sum of squares, the derivative is that of this residual.


def worst_doubtful(comparisons: Iterable[Comparison]) -> Comparison | None:
    return max((each for each in comparisons if each.is_doubtful), key=lambda each: each.error, default=None)


class CheapTest(NamedTuple):
    worst: Comparison
    culprit: Comparison | None


class Verification(NamedTuple):
    of_objective: bool
    columns: range
    comparisons: list[Comparison]


Callback = Callable[[Major], object]  # a true result ends the run
DerivativeCheck = DerivativeCounts | CheapTest | Verification
Record = (
    Notice
    | AtWork
    | Scaling
    | Presolved
    | Rank
    | CrashCall
    | Factorization
    | Iteration
    | InteriorIteration
    | Checkpoint
    | Major
    | DerivativeCheck
    | EvaluationError
)


class Listener:
    """Hears nothing. Subclasses say what they want, so that a solver measures no more than that."""

    log_frequencies: tuple[int, ...] = ()
    save_frequency = 0
    wants_factorizations = False
    wants_progress = False  # Without this, it gets no notices, statistics or major iterations.

    def hear(self, record: Record) -> None:
        pass
