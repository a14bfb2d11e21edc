"""A quadratic model of the Lagrangian on a tangent space, along directions that do not interact.

If the space is small, the model covers it. Otherwise it covers the Krylov space of the reduced gradient and
of irregular vectors, in which extreme curvatures show first (Lanczos 1950). The reduced Hessian is scaled
by its diagonal before its eigenvectors are found, so that a gentle curvature survives beside a steep one.
"""

import numpy as np
from cython.cimports.libc.math import fabs, isfinite, isnan, sin, sqrt
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import shared_reals, work_reals
from cython.cimports.snopt_py.linalg.vectors import add_multiple, clipped, inner, larger_size, max_norm
from scipy.linalg import lapack

from snopt_py.linalg.sparse.arrays import Mask, Reals, share
from snopt_py.nlp.confirmation.hessian_products import Products
from snopt_py.nlp.confirmation.tangent_space import TangentSpace

INDEPENDENT = 1e-6  # A vector joins the Krylov basis if this share of it is new.


class ReducedModel:
    """Each row of `directions` has a slope and a curvature. One that rounding could explain is zero.

    A step in their span is the sum of the directions, each times the product of that step with its dual.
    `newton_step` is the minimizer over those of positive curvature, and `flat_slope` is downhill in the rest.
    """

    def __init__(self, count: int, n: int, is_complete: bool) -> None:
        """The model of a point that cannot move has no directions."""
        self.directions, self.duals = share(self, "directions", np.zeros((count, n))), np.zeros((count, n))
        self.slopes, self.curvatures = (
            shared_reals(self, "slopes", count),
            shared_reals(self, "curvatures", count),
        )
        self.newton_step, self.flat_slope = (
            shared_reals(self, "newton_step", n),
            shared_reals(self, "flat_slope", n),
        )
        self.count, self.is_complete, self.is_curved, self.newton_curvature = count, is_complete, False, 0.0
        self.steepest = (
            0.0  # This is the largest entry of a product, for a direction whose largest entry is 1.
        )

    def _diagonalize(self, basis: Reals, images: Reals, accuracy: float) -> None:
        count, hessian, scale = (
            self.count,
            np.empty((self.count, self.count)),
            _least_diagonal(basis, images, accuracy),
        )
        for a in range(count):
            for b in range(a + 1):
                entry = 0.5 * (_finite(inner(basis[a], images[b])) + _finite(inner(basis[b], images[a])))
                scale[a] = sqrt(max(scale[a], fabs(entry)) or 1.0) if a == b else scale[a]
                hessian[a, b] = entry
            for b in range(a + 1):
                hessian[a, b] = hessian[b, a] = hessian[a, b] / scale[b] / scale[a]
        values, columns, _ = lapack.dsyevd(hessian.base, lower=True)
        curvatures, vectors = values, columns.T
        noise = accuracy * max(max_norm(curvatures), 1.0)
        for a in range(count):
            self.curvatures[a] = curvatures[a] if fabs(curvatures[a]) > noise else 0.0
            for b in range(count):
                add_multiple(self.directions[a], vectors[a, b] / scale[b], basis[b])
                add_multiple(self.duals[a], vectors[a, b] * scale[b], basis[b])

    def _take_slopes(self, gradient: Reals, noise: Reals) -> None:
        for a in range(self.count):
            slope, error = inner(self.directions[a], gradient), 0.0
            for j in range(len(noise)):
                error += fabs(self.directions[a, j]) * noise[j]
            self.slopes[a] = slope = slope if fabs(slope) > error else 0.0
            if self.curvatures[a] > 0:
                self.is_curved, self.newton_curvature = (
                    True,
                    self.newton_curvature + slope / self.curvatures[a] * slope,
                )
                add_multiple(self.newton_step, -slope / self.curvatures[a], self.directions[a])
            else:
                add_multiple(self.flat_slope, -slope, self.directions[a])


def irregular(size: int) -> Reals:
    """Return a repeatable vector with no symmetry, whose entries are of about one size."""
    vector = work_reals(size)
    for j in range(size):
        wave = sin(2.4 * j + 1.0)
        vector[j] = 0.5 * (wave + (1.0 if wave > 0 else -1.0))
    return as_array(vector)


def reduced_model(
    space: TangentSpace, gradient: Reals, noise: Reals, products: Products, is_unexplored: Mask
) -> ReducedModel:
    """`noise` bounds the error in each entry of the gradient."""
    if is_whole := space.basis is not None and len(space.basis) <= products.most:
        basis, images = space.basis, np.empty(space.basis.shape)
        for a in range(len(basis)):
            products.multiply(basis[a], images[a])
    else:
        vector = irregular(len(gradient))
        basis, images = _krylov_basis(
            space, [np.array(gradient), vector * as_array(is_unexplored), vector], products
        )
    model = ReducedModel(len(basis), len(gradient), is_whole or not len(basis))
    if len(basis):
        model._diagonalize(basis, images, products.accuracy)
        model._take_slopes(gradient, noise)
    for a in range(len(basis)):
        length = max_norm(basis[a])
        for j in range(len(gradient)):
            model.steepest = max(model.steepest, fabs(images[a, j]) / length if space.is_free[j] else 0.0)
    return model


def _least_diagonal(basis: Reals, images: Reals, accuracy: float) -> Reals:
    """Return the error in each diagonal. If the basis mixes columns, each entry has that of the largest."""
    least, largest, nonzeros = work_reals(len(basis)), work_reals(basis.shape[1]), 0
    for a in range(len(basis)):
        for j in range(len(largest)):
            largest[j] = larger_size(largest[j], images[a, j])
            nonzeros += basis[a, j] != 0
    for a in range(len(basis)):
        for j in range(len(largest)):
            least[a] += accuracy * fabs(basis[a, j]) * largest[j]
        least[a] = (least[a] if isfinite(least[a]) else 0.0) * (1e4 if nonzeros > len(basis) else 1.0)
    return least


def _finite(value: float) -> float:
    return 0.0 if isnan(value) else clipped(value, -1e300, 1e300)


def _krylov_basis(space: TangentSpace, waiting: list[Reals], products: Products) -> tuple[Reals, Reals]:
    """Return orthonormal rows, and the Hessian times each."""
    basis, images = np.zeros((2, products.most, len(waiting[0])))
    count = 0
    while waiting and count < products.most:
        vector = waiting.pop(0) * space.is_free
        length = np.linalg.norm(vector)
        vector -= (basis[:count] @ vector) @ basis[:count]
        vector = space.project(vector)
        vector -= (basis[:count] @ vector) @ basis[:count]
        if np.linalg.norm(vector) > INDEPENDENT * length:
            basis[count] = vector / np.linalg.norm(vector)
            products.multiply(basis[count], images[count])
            waiting.append(images[count])
            count += 1
    return basis[:count], images[:count]
