"""How an LP or a QP is to be solved. A solver's preset fills this in from the options."""

from dataclasses import dataclass
from enum import Enum, auto

from snopt_py.activeset.reduced_hessian.method import reduced_hessian
from snopt_py.activeset.sparse_solver import SuperbasicMethod
from snopt_py.qp.settings import Settings, Use


class LpMethod(Enum):
    PRIMAL = auto()
    DUAL = auto()
    INTERIOR = auto()
    CHOOSE = auto()


class ElasticMode(Enum):
    NEVER = auto()
    IF_INFEASIBLE = auto()
    FROM_THE_START = auto()


@dataclass(frozen=True, kw_only=True)
class QpPlan:
    settings: Settings
    has_objective: bool  # Without one, any feasible point will do.
    scale_option: int
    scale_tolerance: float
    elastic_mode: ElasticMode
    # Elastic mode adds the violations to the objective with this weight. With None, they stand alone.
    elastic_weight: float | None = None

    # These are for the sparse pipeline.
    superbasic_method: SuperbasicMethod = reduced_hessian
    presolve: Use = Use.NEVER
    lp_method: LpMethod = LpMethod.PRIMAL
    crashes_for_dual: bool = False  # If not, the dual method starts from the slacks.
    interior: Use = Use.NEVER
    flags_weak_linear_optima: bool = False
