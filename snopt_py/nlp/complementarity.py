"""The relative errors in the first-order conditions, for each row and each variable."""

from cython.cimports.libc.math import INFINITY, NAN, fabs

from snopt_py.linalg.sparse.arrays import Integers, Reals, reals
from snopt_py.linalg.tolerances import SUM_ROUNDING

# Errors are relative to the norms of x and pi, but one large entry must not excuse errors elsewhere.
MOST_ALLOWANCE = 100.0
TERMS_SHARE = 1e-4  # of a row's terms; with that divisor, a violation of 1e-10 of them passes
MOST_CANCELLATION = 1e4  # huge multipliers that cancel each other must not excuse a gradient


class Complementarity:
    """The bounds are those of the columns and then the rows. `take` comes before the other methods."""

    def __init__(self, lower: Reals, upper: Reals, n: int) -> None:
        self.lower, self.upper = lower, upper
        self.n, self.m = n, len(lower) - n
        self.row_terms, self.steepness = reals(self.m), reals(self.m)
        self.column_terms, self.pull = reals(n), reals(n)

    def take(self, row: Integers, column: Integers, entry: Reals, x: Reals, multipliers: Reals) -> None:
        """The Jacobian, the point and the multipliers."""
        self.x, self.multipliers = x, multipliers
        for i in range(self.m):
            self.row_terms[i], self.steepness[i] = 0.0, 1.0
        for j in range(self.n):
            self.column_terms[j] = self.pull[j] = 0.0
        for k in range(len(entry)):
            i, j = row[k], column[k]
            self.row_terms[i] += fabs(entry[k] * x[j])
            self.steepness[i] = max(self.steepness[i], fabs(entry[k]))
            self.column_terms[j] += fabs(entry[k] * multipliers[i])
            self.pull[j] += entry[k] * multipliers[i]

    def relate(self, violations: Reals) -> None:
        """Divide the rows' violations by what excuses them."""
        largest_x = _largest(self.x)
        for i in range(self.m):
            violations[i] /= min(largest_x, max(MOST_ALLOWANCE, TERMS_SHARE * self.row_terms[i]))

    def optimality(self, objective: float, gradient: Reals, activity: Reals) -> float:
        """The largest of the reduced gradients, each times the room that it has, up to 1.

        A steep row is measured in units of x, or its tiny multiplier could cancel any gradient unnoticed.
        """
        largest_pi, worst = _largest(self.multipliers), 0.0
        for j in range(self.n + self.m):
            if j < self.n:
                slope, value, size, steepness = gradient[j] - self.pull[j], self.x[j], fabs(self.x[j]), 1.0
                terms = fabs(gradient[j]) + self.column_terms[j]
                most = (
                    MOST_CANCELLATION * max(fabs(gradient[j]), 1.0)
                    + terms / MOST_CANCELLATION / MOST_CANCELLATION
                )
            else:
                i = j - self.n
                slope, value, size, steepness = (
                    self.multipliers[i],
                    activity[i],
                    self.row_terms[i],
                    self.steepness[i],
                )
                terms, most = fabs(slope) * steepness, INFINITY
            force, terms = fabs(slope) * steepness, max(terms, 1.0)
            if not force + fabs(value) < INFINITY:
                return NAN
            room = (value - self.lower[j] if slope > 0.0 else self.upper[j] - value) - SUM_ROUNDING * size
            room = min(max(room / steepness, 0.0), 1.0)
            relative = force / min(max(largest_pi, terms), MOST_ALLOWANCE * terms, most)
            gain = force * room / (MOST_ALLOWANCE * (1.0 + fabs(objective)))  # however little the room
            worst = max(worst, relative * room, min(relative, gain))
        return worst


def _largest(vector: Reals) -> float:
    largest = 1.0
    for k in range(len(vector)):
        largest = max(largest, fabs(vector[k]))
    return largest
