"""The parts from which a line-search SQP method is put together, and their settings."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from snopt_py.control.monitor import Monitor
from snopt_py.nlp.globalization.merit_search import SearchSettings
from snopt_py.nlp.hessian.bfgs import Resets
from snopt_py.qp.program import Program
from snopt_py.qp.request import Allowance
from snopt_py.qp.settings import Settings, Use
from snopt_py.qp.solver import QpSolver


class HessianKind(Enum):
    FULL_MEMORY = auto()
    LIMITED_MEMORY = auto()
    EXACT = auto()


class SqpSettings(NamedTuple):
    qp_solver: Callable[[Program, Settings, Monitor], QpSolver]  # It serves unless the interior method does.
    interior: Use  # This is for a limited memory. An exact Hessian always goes to the interior method.
    allowance: Allowance
    hessian: HessianKind
    may_switch_hessian: bool
    resets: Resets
    search: SearchSettings
    elastic_weight: float
    starts_elastic: bool


class GaussNewtonSettings(NamedTuple):
    """When the Hessian of a sum of squares is J'J."""

    is_first: bool  # If not, the first Hessian is I.
    frequency: int  # It returns to J'J after so many iterations, unless a nonlinear row is active.
