"""Second derivatives by differences of gradients.

Column j is estimated from the gradient g as (g(x + h e_j) - g(x)) / h, and the estimate B is made symmetric
as (B + B') / 2. Columns that share no row of the Hessian's pattern are perturbed together (Curtis, Powell
and Reid 1974).
"""

from contextlib import suppress

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.nlp.functions.finite_differences import Differences, column_groups
from snopt_py.nlp.functions.function import Function, Output


class GradientDifferences:
    """Two columns can have a second derivative only if some value depends on both."""

    def __init__(self, function: Function, differences: Differences) -> None:
        self.function, self.differences = function, differences
        jacobian = self.function.whole_pattern()
        incidence = jacobian.triplets(np.ones(jacobian.count)).compressed()
        self.places = Triplets.of(sp.csc_array(incidence.T @ incidence))
        group = column_groups(self.places)[self.places.column]
        order = np.argsort(group, kind="stable")
        self.groups = np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(order) else []

    def pattern(self) -> Triplets:
        return self.places.lower_triangle()

    def at(self, x: Vector, output: Output | None, weights: Vector) -> Triplets:
        """Gradients that are estimates themselves need a longer step. An undefined entry is zero."""
        if output is None or not weights.any():
            return self.places._replace(value=np.zeros(len(self.places.row))).lower_triangle()
        differences = self.differences
        is_estimated = np.isnan(output.derivatives.value).any()
        gradient = differences.complete(x, output, True).transposed_times(weights)
        steps = differences.steps(
            x, differences.central_interval if is_estimated else differences.forward_interval, 1
        )
        value = np.zeros(len(self.places.row))
        for entries in self.groups:
            row, column, moved = self.places.row[entries], self.places.column[entries], x.copy()
            moved[column] = np.clip(x + steps, differences.lower, differences.upper)[column]
            with suppress(Undefined):
                derivatives = differences.complete(moved, self.function.output(moved, "forward"), True)
                change, taken = derivatives.transposed_times(weights) - gradient, (moved - x)[column]
                value[entries] = np.divide(change[row], taken, out=np.zeros(len(row)), where=taken != 0)
        half = self.places._replace(value=0.5 * value)
        return half.plus(half._replace(row=half.column, column=half.row)).lower_triangle()
