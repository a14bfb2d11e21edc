"""The second-order test at a stationary point of a QP (Majthay 1971; Contesse 1980).

The critical cone holds the feasible directions p along which the objective has zero slope:

    a'p = 0    for each equality, and each constraint with a nonzero multiplier,
    a'p >= 0   for each other active constraint, whose normal a points inwards.

The point is a local minimizer if, and only if,  p'Hp >= 0  throughout the cone. The least curvature of a unit
vector in the cone is the least eigenvalue of H on the span of one of its faces, so the faces are searched.
A face whose span has no negative curvature is dropped, together with all of its own faces.

The question is NP-hard (Murty and Kabadi 1987), so the search has a budget and may end with no answer.
"""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import eigh, null_space

from snopt_py.activeset.core.variables import Variables
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.qp.program import Program

FLAT = 1e-10  # A curvature this small, relative to the largest entry of H, counts as zero.
PARALLEL = 1e-9  # A direction runs along a constraint if its cosine with the normal is this small.
MOST_FACES = 20_000  # The search looks at no more faces than this.
MOST_WORK = 2e10  # A large cone gets fewer faces, so that they take about this many operations.


class Undecided(Exception):
    """The cone has too many faces to search."""


class CriticalCone:
    """Its directions are `basis @ u`, for those u that have `normals @ u >= 0`."""

    def __init__(self, program: Program, variables: Variables, multiplier: Reals, tolerance: float) -> None:
        n, value = len(program.cost), np.asarray(variables.value)
        near = variables.tolerance * np.maximum(np.abs(value), 1.0)
        at_lower, at_upper = value - program.lower <= near, program.upper - value <= near
        self.held = (at_lower & at_upper) | (np.abs(multiplier) > tolerance)
        free = np.flatnonzero(~self.held[:n])
        rows = program.matrix.tocsr()
        self.basis = np.zeros((n, 0))
        if len(free):
            inside = null_space(_normalized(rows[self.held[n:]][:, free].toarray()), PARALLEL**1.5)
            self.basis = np.zeros((n, inside.shape[1]))
            self.basis[free] = inside
        side = (at_lower * 1.0 - at_upper) * ~self.held
        touching = _normalized(rows[side[n:] != 0].toarray()) @ self.basis
        normals = np.vstack([self.basis[side[:n] != 0], touching]) * side[side != 0, None]
        self.normals = normals[np.linalg.norm(normals, axis=1) > PARALLEL]
        self.curvature, self.flat = np.zeros((self.basis.shape[1],) * 2), 0.0
        if program.hessian is not None and not callable(program.hessian):
            self.curvature = self.basis.T @ (program.hessian @ self.basis)
            self.flat = FLAT * np.abs(program.hessian[:, free].data).max(initial=0.0)

    def descent(self) -> Reals | None:
        """Return a direction of negative curvature in the cone, or None if there is none."""
        seen: set[frozenset[int]] = set()
        pending = [frozenset[int]()]
        budget = min(MOST_FACES, max(MOST_WORK / (1 + len(self.curvature)) ** 3, len(self.normals) + 1))
        while pending and len(self.curvature):
            if (face := pending.pop()) in seen:
                continue
            if len(seen) >= budget:
                raise Undecided
            seen.add(face)
            span = null_space(self.normals[sorted(face)], PARALLEL) if face else np.eye(len(self.curvature))
            if not span.size:
                continue
            [least], vector = eigh(span.T @ self.curvature @ span, subset_by_index=(0, 0))
            if least >= -self.flat:
                continue
            u = span @ vector[:, 0]
            rates = self.normals @ u
            if np.linalg.norm(rates[rates < 0]) > np.linalg.norm(rates[rates > 0]):
                u, rates = -u, -rates
            if (rates >= -PARALLEL).all():
                return np.asarray(self.basis @ u)
            pending += [face | {k} for k in np.argsort(-rates).tolist() if abs(rates[k]) > PARALLEL]
        return None

    def has_flat_direction(self) -> bool:
        """Say whether the cone has a direction of zero curvature.

        True is certain. At a degenerate point, False may mean only that none was found.
        """
        if not len(self.curvature):
            return False
        values, vectors = eigh(self.curvature)
        return self._meets(vectors[:, np.abs(values) <= self.flat])

    def meets_null_space(self, root: Reals, tolerance: float) -> bool:
        """This is `has_flat_direction` for H = G'G. It is judged on G, with columns of one length."""
        if not (len(root) and self.basis.size):
            return bool(self.basis.size) and self._meets(np.eye(self.basis.shape[1]))
        lengths = np.linalg.norm(root, axis=0)
        lengths = np.where(lengths > 0, lengths, lengths.max())
        balanced, triangle = np.linalg.qr(self.basis * lengths[:, None])
        _, values, vectors = np.linalg.svd(root / lengths @ balanced)
        flat = vectors[np.count_nonzero(values > tolerance) :].T
        return self._meets(np.linalg.qr(np.linalg.solve(triangle, flat))[0])

    def _meets(self, span: Reals) -> bool:
        """Say whether the cone has a direction in the span of these orthonormal columns."""
        normals = self.normals @ span
        return any((normals @ u >= -PARALLEL).all() for u in _edges(normals))


def _edges(normals: Reals) -> Iterator[Reals]:
    """Yield the edges of the cone that these normals define. Dependent normals give only estimates."""
    if normals.shape[1]:
        yield from null_space(normals, PARALLEL).T
        inverse = np.linalg.pinv(normals, PARALLEL).T
        yield from _normalized(inverse[np.linalg.norm(inverse, axis=1) > PARALLEL])


def _normalized(rows: Reals) -> Reals:
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    return np.asarray(rows / np.where(lengths > 0, lengths, 1.0))
