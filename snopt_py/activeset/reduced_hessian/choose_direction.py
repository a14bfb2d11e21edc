"""Choosing among the QP solvers, and forming the reduced Hessian for the one chosen."""

import numpy as np

from snopt_py.activeset.core.variables import Variables
from snopt_py.activeset.reduced_hessian.cholesky import Cholesky
from snopt_py.activeset.reduced_hessian.conjugate_gradients import ConjugateGradients
from snopt_py.activeset.reduced_hessian.iteration import ReducedHessianIteration
from snopt_py.activeset.reduced_hessian.quasi_newton import QuasiNewton
from snopt_py.control.monitor import Monitor
from snopt_py.model.records import Event
from snopt_py.model.start import SUPERBASIC
from snopt_py.qp.hessian_operator import CallableHessian, HessianOperator, SparseHessian
from snopt_py.qp.program import Program
from snopt_py.qp.settings import Settings

FEW = 20
RETURN_SHARE = 0.8  # of the Hessian dimension; the gap keeps the solvers from alternating


def as_operator(program: Program) -> HessianOperator:
    hessian, columns = program.hessian, len(program.cost)
    if hessian is None:
        return HessianOperator(np.zeros(columns))
    if isinstance(hessian, HessianOperator):
        return hessian
    if callable(hessian):
        return CallableHessian(hessian, columns)
    return SparseHessian(hessian, program.may_be_indefinite)


def superbasics_within_limit(variables: Variables, settings: Settings) -> list[int]:
    """The rest are held where they are."""
    members: list[int] = np.flatnonzero(np.asarray(variables.state) == SUPERBASIC).tolist()
    for j in members[settings.superbasics_limit :]:
        variables.hold(j)
    return members[: settings.superbasics_limit]


def form_subspace(
    method: ReducedHessianIteration,
    variables: Variables,
    settings: Settings,
    monitor: Monitor,
    is_brief: bool = False,
) -> None:
    """Enlist the superbasics, with conjugate gradients if R would have no room for another.

    They serve for a brief run too, since they need no preparation.
    """
    members = superbasics_within_limit(variables, settings)
    method.stall.clear()
    was_iterative = method.in_bulk
    method.in_bulk = settings.qp_solver == "CG" or len(members) >= settings.hessian_dimension
    method.in_bulk |= is_brief and len(members) > FEW
    if method.in_bulk:
        method.superbasics.restart(ConjugateGradients(method.space, settings))
        method.fewest = 0 if settings.qp_solver == "CG" else int(RETURN_SHARE * settings.hessian_dimension)
        method.most = variables.size
    else:
        method.superbasics.restart((QuasiNewton if settings.qp_solver == "QN" else Cholesky)(method.space))
        method.fewest, method.most = 0, settings.hessian_dimension
    if method.in_bulk != was_iterative and settings.qp_solver != "CG":
        monitor.notify(Event.CONJUGATE_GRADIENTS if method.in_bulk else Event.FACTORED_HESSIAN, len(members))
    for j in members:
        method.superbasics.enlist(j)
        if monitor.watch.verdict():
            break
