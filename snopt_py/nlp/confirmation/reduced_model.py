"""A quadratic model of the Lagrangian on a tangent space, along directions that do not interact.

If the space is small, the model covers it. Otherwise it covers the Krylov space of the reduced gradient and
of irregular vectors, in which extreme curvatures show first (Lanczos 1950). The reduced Hessian is scaled
by its diagonal before its eigenvectors are found, so that a gentle curvature survives beside a steep one.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.model.problem import Vector
from snopt_py.nlp.confirmation.tangent_space import TangentSpace

INDEPENDENT = 1e-6  # A vector joins the Krylov basis if this share of it is new.


class Products(NamedTuple):
    """A way to multiply by the Hessian of the Lagrangian."""

    times: Callable[[Vector], Vector]
    most: int  # So many products are affordable.
    accuracy: float  # It is relative to the largest curvature.


class ReducedModel(NamedTuple):
    """Each row of `directions` has a slope and a curvature. One that rounding could explain is zero."""

    directions: Vector
    slopes: Vector
    curvatures: Vector
    steepest: float  # This is the largest entry of a product, for a direction whose largest entry is 1.
    is_complete: bool

    @staticmethod
    def empty(n: int) -> "ReducedModel":
        """Return the model of a point that cannot move."""
        return ReducedModel(np.zeros((0, n)), np.zeros(0), np.zeros(0), 0.0, True)

    def newton_step(self) -> tuple[Vector, float]:
        """Return the minimizer over the directions of positive curvature, and the curvature along it."""
        lengths = np.divide(
            -self.slopes, self.curvatures, out=np.zeros(len(self.slopes)), where=self.curvatures > 0
        )
        return lengths @ self.directions, float(-lengths @ self.slopes)


def irregular(size: int) -> Vector:
    """Return a repeatable vector with no symmetry, whose entries are of about one size."""
    waves: Vector = np.sin(2.4 * np.arange(size) + 1.0)
    return 0.5 * (waves + np.sign(waves))


def reduced_model(
    space: TangentSpace, gradient: Vector, noise: Vector, products: Products, is_unexplored: Mask
) -> ReducedModel:
    """`noise` bounds the error in each entry of the gradient."""
    whole = space.basis if space.basis is not None and space.basis.shape[1] <= products.most else None
    if whole is None:
        vector = irregular(len(gradient))
        basis, images = _krylov_basis(space, [gradient, vector * is_unexplored, vector], products)
    else:
        basis, images = whole.T, np.reshape([products.times(vector) for vector in whole.T], whole.T.shape)
    if not len(basis):
        return ReducedModel.empty(len(gradient))
    hessian = np.nan_to_num(basis @ images.T)
    hessian = 0.5 * (hessian + hessian.T)
    # Where the basis mixes columns, every entry has the error of the largest.
    least = (products.accuracy * np.abs(basis) * np.abs(images).max(axis=0)).sum(axis=1)
    diagonal = np.maximum(
        np.abs(hessian.diagonal()), least * (1e4 if np.count_nonzero(basis) > len(basis) else 1)
    )
    scale = np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
    curvatures, vectors = np.linalg.eigh(hessian / scale / scale[:, None])
    curvatures[np.abs(curvatures) <= products.accuracy * np.abs(curvatures).max(initial=1.0)] = 0.0
    directions = (vectors.T / scale) @ basis
    slopes = directions @ gradient
    slopes[np.abs(slopes) <= np.abs(directions) @ noise] = 0.0
    steepest = np.abs(images * space.is_free).max(axis=1) / np.abs(basis).max(axis=1)
    return ReducedModel(directions, slopes, curvatures, float(steepest.max()), whole is not None)


def _krylov_basis(space: TangentSpace, waiting: list[Vector], products: Products) -> tuple[Vector, Vector]:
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
            images[count] = products.times(basis[count])
            waiting.append(images[count])
            count += 1
    return basis[:count], images[:count]
