"""Kernels put together by hand, with no driver that could make up for an error in one of them."""

from types import SimpleNamespace

import numpy as np
import scipy.sparse as sp

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.core.constraint_matrix import ConstraintMatrix
from snopt_py.activeset.core.variables import Variables
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.control.watch import Watch
from snopt_py.linalg.lu.pivot_rules import Pivoting
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import AT_LOWER, BASIC
from snopt_py.qp.hessian_operator import SparseHessian

TOLERANCE = 1e-6


def settings(**changes):
    """The fields of `Settings` that the kernels read."""
    fields = {
        "feasibility_tolerance": TOLERANCE,
        "pivot_tolerance": 1e-10,
        "check_frequency": 60,
        "expand_frequency": 10_000,
        "factorization_frequency": 100,
        "sections": 1,
        "superbasics_limit": 1000,
        "subspace_tolerance": 0.1,
        "cg_tolerance": 1e-12,
        "cg_iterations": 100,
        "infinite_step": 1e20,
    }
    return SimpleNamespace(**fields | changes)


def random_matrix(rng, m, n, density=0.5):
    """Entries stay away from zero, so that no pivot is tiny by chance."""
    return rng.uniform(0.5, 2, (m, n)) * rng.choice([-1, 1], (m, n)) * (rng.random((m, n)) < density)


def with_slacks(a):
    return np.hstack([a, -np.eye(len(a))])


def sparse_vector(values):
    vector = SparseVector(len(values))
    for i, value in enumerate(values):
        vector.put(i, value)
    return vector


def new_variables(lower, upper, state, value=0.0, gradient=0.0, tolerance=TOLERANCE):
    variables = Variables(np.array(lower, float), np.array(upper, float), np.ones(len(lower)), tolerance)
    np.asarray(variables.state)[:] = state
    np.asarray(variables.value)[:] = value
    np.asarray(variables.gradient)[:] = gradient
    return variables


def slack_basis(a, lower, upper, cost=0.0):
    """Return a factorized basis of slacks, with the columns on their lower bounds and the phase-2 costs."""
    m, n = a.shape
    variables = new_variables(lower, upper, [AT_LOWER] * n + [BASIC] * m)
    np.asarray(variables.gradient)[:n] = cost
    variables.reset_to_bounds()
    basis = Basis(ConstraintMatrix(sp.csc_array(a)), variables, settings())
    np.asarray(basis.head)[:m] = n + np.arange(m)
    basis.lu.follow(Pivoting())
    refactorize(basis)
    variables.set_phase_costs(1.0, 0.0, False)
    return basis


def refactorize(basis):
    assert basis.factorize() == basis.m
    basis.compute_values(True)


def basis_inverse(a, basis):
    return np.linalg.inv(with_slacks(a)[:, np.asarray(basis.head)[: basis.m]])


def hessian_operator(h):
    return SparseHessian(sp.csc_array(h), True)


def null_space(basis, h):
    return NullSpace(basis, hessian_operator(h), Watch())


def dense_z(a, basis):
    """Return the rows of Z = (-inv(B) S; I; 0) that belong to the columns of A."""
    m, n = a.shape
    head = np.asarray(basis.head)[: m + basis.superbasics]
    z = np.zeros((n + m, basis.superbasics))
    z[head] = np.vstack([-basis_inverse(a, basis) @ with_slacks(a)[:, head[m:]], np.eye(basis.superbasics)])
    return z[:n]


def triangle(factor):
    return np.array(factor.entry)[: factor.size, : factor.size]
