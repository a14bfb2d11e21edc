"""The parts of the optimality conditions that SciPy's result reports."""

from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.vectors import excess, larger_size, max_norm

from snopt_py.linalg.sparse.arrays import Reals, reals


def split_gradient(reduced: Reals, x: Reals, lower: Reals, upper: Reals) -> tuple[Reals, Reals, float]:
    """Return the multipliers of the bounds with SciPy's sign, the rest of the gradient, and its norm."""
    multipliers, rest = reals(len(x)), reals(len(x))
    for j in range(len(x)):
        is_held = x[j] <= lower[j] if reduced[j] > 0 else x[j] >= upper[j]
        multipliers[j] = 0.0 - reduced[j] if is_held else 0.0
        rest[j] = reduced[j] + multipliers[j]
    return as_array(multipliers), as_array(rest), max_norm(rest)


def largest_violation(activity: Reals, lower: Reals, upper: Reals) -> float:
    """It is NaN if a row is."""
    largest = 0.0
    for i in range(len(activity)):
        largest = larger_size(largest, excess(activity[i], lower[i], upper[i]))
    return largest
