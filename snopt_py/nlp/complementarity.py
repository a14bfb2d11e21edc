"""The relative errors in the first-order conditions (after Gill, Murray and Saunders 2005, section 2.11).

With d = g - J'pi, the complementarity gap of column j is  |d[j]| min(slack, 1),  where the slack is the
distance to the bound that d[j] pushes towards. A row's gap has pi[i] in the place of d[j]. The paper divides
the gaps by the norm of pi, and the violations by the norm of x. Here both divisors are capped by the terms
of the row or column itself, so that one large entry cannot excuse errors elsewhere.
"""

from cython.cimports.libc.math import INFINITY, NAN, fabs

from snopt_py.linalg.sparse.arrays import Integers, Reals, reals
from snopt_py.linalg.tolerances import SUM_ROUNDING

MOST_ALLOWANCE = 100.0  # A norm may excuse an error by at most this factor.
TERMS_SHARE = 1e-4  # A row with large terms may divide its violation by this share of them instead.
MOST_CANCELLATION = 1e4  # Multipliers that cancel each other may excuse a gradient by at most this factor.


class Complementarity:
    """The bounds are those of the columns and then the rows. `take` comes before the other methods."""

    def __init__(self, lower: Reals, upper: Reals, n: int) -> None:
        self.lower, self.upper = lower, upper
        self.n, self.m = n, len(lower) - n
        self.row_terms, self.row_norm = reals(self.m), reals(self.m)
        self.column_terms, self.weighted_rows = reals(n), reals(n)

    def take(self, row: Integers, column: Integers, entry: Reals, x: Reals, multipliers: Reals) -> None:
        """Take the entries of the Jacobian, the point and the multipliers."""
        self.x, self.multipliers = x, multipliers
        for i in range(self.m):
            self.row_terms[i], self.row_norm[i] = 0.0, 1.0
        for j in range(self.n):
            self.column_terms[j] = self.weighted_rows[j] = 0.0
        for k in range(len(entry)):
            i, j = row[k], column[k]
            self.row_terms[i] += fabs(entry[k] * x[j])
            self.row_norm[i] = max(self.row_norm[i], fabs(entry[k]))
            self.column_terms[j] += fabs(entry[k] * multipliers[i])
            self.weighted_rows[j] += entry[k] * multipliers[i]

    def make_relative(self, violations: Reals) -> None:
        """Divide the rows' violations by what excuses them."""
        largest_x = _largest(self.x)
        for i in range(self.m):
            violations[i] /= min(largest_x, max(MOST_ALLOWANCE, TERMS_SHARE * self.row_terms[i]))

    def optimality(self, objective: float, gradient: Reals, activity: Reals) -> float:
        """Return the largest relative gap, or NaN if a term is not finite.

        A steep row is measured in units of x, or its tiny multiplier could cancel any gradient unnoticed.
        """
        largest_pi, worst = _largest(self.multipliers), 0.0
        for j in range(self.n + self.m):
            if j < self.n:
                slope, value, size, row_norm = (
                    gradient[j] - self.weighted_rows[j],
                    self.x[j],
                    fabs(self.x[j]),
                    1.0,
                )
                terms = fabs(gradient[j]) + self.column_terms[j]
                most = (
                    MOST_CANCELLATION * max(fabs(gradient[j]), 1.0)
                    + terms / MOST_CANCELLATION / MOST_CANCELLATION
                )
            else:
                i = j - self.n
                slope, value, size, row_norm = (
                    self.multipliers[i],
                    activity[i],
                    self.row_terms[i],
                    self.row_norm[i],
                )
                terms, most = fabs(slope) * row_norm, INFINITY
            error, terms = fabs(slope) * row_norm, max(terms, 1.0)
            if not error + fabs(value) < INFINITY:
                return NAN
            slack = (value - self.lower[j] if slope > 0.0 else self.upper[j] - value) - SUM_ROUNDING * size
            slack = min(max(slack / row_norm, 0.0), 1.0)
            relative = error / min(max(largest_pi, terms), MOST_ALLOWANCE * terms, most)
            # However small the slack, closing it must not change the objective much.
            gain = error * slack / (MOST_ALLOWANCE * (1.0 + fabs(objective)))
            worst = max(worst, relative * slack, min(relative, gain))
        return worst


def _largest(vector: Reals) -> float:
    largest = 1.0
    for k in range(len(vector)):
        largest = max(largest, fabs(vector[k]))
    return largest
