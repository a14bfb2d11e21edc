"""Rays, along which the objective of a program falls without limit."""

import numpy as np

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.solution import Ray
from snopt_py.qp.program import Program

NEGLIGIBLE_RATE = 1e-9  # An entry of a ray this small, relative to the largest, does not count as moving.
ROUNDED_RATE = 1e-13  # One this small is rounding error, and is not reported.


def moves_nonlinear_column(program: Program, direction: Reals) -> bool:
    rates = np.abs(direction[: program.n])
    return bool((rates >= NEGLIGIBLE_RATE * rates.max())[np.asarray(program.nonlinear, bool)].any())


def unscaled_ray(program: Program, direction: Reals, freed: int) -> Ray:
    """The direction covers the columns and the slacks. `freed` is the variable that began to move, or -1."""
    rates = (
        np.where(np.abs(direction) > ROUNDED_RATE * np.abs(direction).max(), direction, 0.0) * program.unit
    )
    if freed < 0 or not rates[freed]:
        return Ray.along(rates[: program.n])
    return Ray(freed, bool(rates[freed] > 0), rates[: program.n] / abs(rates[freed]))
