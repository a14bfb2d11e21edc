"""The parts of the optimality conditions that SciPy's result reports."""

from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.vectors import larger_size

from snopt_py.linalg.sparse.arrays import Reals, reals


def split_gradient(reduced: Reals, x: Reals, lower: Reals, upper: Reals) -> tuple[Reals, Reals, float]:
    """Return the multipliers of the bounds with SciPy's sign, the rest of the gradient, and its norm."""
    multipliers, rest, norm = reals(len(x)), reals(len(x)), 0.0
    for j in range(len(x)):
        is_held = x[j] <= lower[j] if reduced[j] > 0 else x[j] >= upper[j]
        multipliers[j] = 0.0 - reduced[j] if is_held else 0.0
        rest[j] = reduced[j] + multipliers[j]
        norm = larger_size(norm, rest[j])
    return as_array(multipliers), as_array(rest), norm


def largest_violation(activity: Reals, lower: Reals, upper: Reals) -> float:
    """It is NaN if a row is."""
    largest = 0.0
    for i in range(len(activity)):
        if not lower[i] <= activity[i] <= upper[i]:
            largest = larger_size(largest, activity[i] - (lower[i] if activity[i] < lower[i] else upper[i]))
    return largest
