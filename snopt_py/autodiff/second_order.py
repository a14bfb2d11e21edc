"""Exact sparse Hessians from a tape (Griewank and Walther 2008).

Let node k compute f_k from its arguments, and let a[k] be its adjoint in a weighted sum y of the outputs.
The chain rule gives

    Hessian of y  =  sum over k, and over arguments i and j of k, of  a[k] d2f_k/dv[i]dv[j] g_i g_j'  =  G'DG,

where g_i, a row of G, is the gradient of node i with respect to the variables. One reverse sweep gives all
the adjoints in D, and a second tape, whose outputs are the arguments, gives G. Linear nodes have no second
partials, so they add nothing to either. The lower triangle of G'DG is formed a row at a time in a dense
vector (Gustavson 1978).

Invariant: the patterns of G, D and the Hessian are fixed, so an entry may be zero.
"""

import numpy as np
from cython.cimports.libc.math import isfinite
from cython.cimports.snopt_py.autodiff.second_partials import by_both, by_left_twice, by_right_twice

from snopt_py.autodiff import operations as op
from snopt_py.autodiff.tape import Tape
from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, lengthened, reals
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.sparse.counting_sort import distinct_pairs, grouped

MOST_NODES = 50_000_000  # This limits the total length of the paths on the second tape.


class HessianTape:
    """It serves one solve at a time. Building it raises MemoryError if expressions nest too deeply.

    `products` is the number of multiplications that G'DG takes. G and D are stored by rows, and G has its
    columns in order. Variable r occurs in the entries `occurrence[occurs[r]:occurs[r + 1]]` of G.
    """

    def __init__(self, tape: Tape) -> None:
        self.tape, self.nodes = tape, tape.nodes
        first, second = self._find_terms()
        is_argument = np.zeros(len(self.nodes.value), bool)
        is_argument[first] = True
        arguments, number = np.flatnonzero(is_argument), np.cumsum(is_argument, dtype=np.intc) - np.intc(1)
        size, variables = len(arguments), self.nodes.variables
        d_row, d_column, self.place = distinct_pairs(number[first], number[second], size)
        self.d_start, self.d_column, self.d_value = grouped(d_row, size)[0], d_column, reals(len(d_row))

        self.inner = Tape(self.nodes, arguments.astype(np.intc), MOST_NODES)
        g_row, g_column, self.g_place = distinct_pairs(
            self.inner.row, self.inner.column, max(size, variables)
        )
        self.g_row, self.g_column, self.g_value = g_row, g_column, reals(len(g_row))
        self.g_start = grouped(g_row, size)[0]
        self.occurs, self.occurrence = grouped(g_column, variables)
        lengths = np.diff(self.g_start).astype(float)
        self.products = float(lengths[d_row] @ lengths[d_column])
        self.dense = reals(variables)
        self._pattern: Triplets | None = None

    def __call__(self, x: Reals, weights: Reals) -> Triplets:
        """Return the lower triangle of the Hessian of weights'outputs. What does not exist counts as zero."""
        pattern = self.pattern()
        self.tape.weigh(x, weights)
        self._form_d()
        self._form_g(self.inner.derivatives())
        entries = reals(len(pattern.row))
        self._multiply(entries)
        return pattern._replace(value=np.asarray(entries))

    def pattern(self) -> Triplets:
        """Return the lower triangle's pattern. The first call takes about as long as `products` says."""
        if self._pattern is None:
            variables = self.nodes.variables
            self.start, self.column = np.zeros(variables + 1, np.longlong), integers(2 * variables)
            self._list_columns(integers(variables, -1))
            column = self.column = np.array(self.column[: self.start[variables]])
            row = np.repeat(np.arange(variables, dtype=np.intc), np.diff(self.start))
            self._pattern = Triplets(row, column, np.ones(len(row)), (variables, variables))
        return self._pattern

    def _find_terms(self) -> tuple[Integers, Integers]:
        """List the nodes that have each kind of second partial. Return the arguments of each term of D."""
        program, varies = np.asarray(self.tape.program), np.asarray(self.nodes.degree) > 0
        left, right = np.asarray(self.nodes.left), np.asarray(self.nodes.right)
        kind, by_left, by_right = (
            np.asarray(self.nodes.operation)[program],
            varies[left[program]],
            varies[right[program]],
        )
        is_power, is_smooth = (kind == op.POWER) | (kind == op.ATAN2), (kind >= op.SQRT) & (kind <= op.ATANH)
        lefts = self.lefts = program[by_left & (is_power | is_smooth)]
        mixed = self.mixed = program[
            by_left & by_right & (is_power | (kind == op.MULTIPLY) | (kind == op.DIVIDE))
        ]
        rights = self.rights = program[by_right & (is_power | (kind == op.DIVIDE))]
        return (
            np.concatenate([left[lefts], right[rights], left[mixed], right[mixed]]),
            np.concatenate([left[lefts], right[rights], right[mixed], left[mixed]]),
        )

    def _form_d(self) -> None:
        self.d_value[:] = 0.0
        for p in range(len(self.lefts)):
            self._add_term(p, self.lefts[p], by_left_twice(self.nodes, self.lefts[p]))
        done = len(self.lefts)
        for p in range(len(self.rights)):
            self._add_term(done + p, self.rights[p], by_right_twice(self.nodes, self.rights[p]))
        done += len(self.rights)
        for p in range(len(self.mixed)):
            partial = by_both(self.nodes, self.mixed[p])
            self._add_term(done + p, self.mixed[p], partial)
            self._add_term(done + len(self.mixed) + p, self.mixed[p], partial)

    def _add_term(self, term: int, k: int, partial: float) -> None:
        if isfinite(self.nodes.adjoint[k] * partial):
            self.d_value[self.place[term]] += self.nodes.adjoint[k] * partial

    def _form_g(self, derivatives: Reals) -> None:
        for p in range(len(derivatives)):
            self.g_value[self.g_place[p]] = derivatives[p] if isfinite(derivatives[p]) else 0.0

    def _list_columns(self, listed_for: Integers) -> int:
        end = 0
        for r in range(self.nodes.variables):
            if end + r >= len(self.column):
                self.column = lengthened(self.column, len(self.column))
            for o in range(self.occurs[r], self.occurs[r + 1]):
                i = self.g_row[self.occurrence[o]]
                for d in range(self.d_start[i], self.d_start[i + 1]):
                    for g in range(self.g_start[self.d_column[d]], self.g_start[self.d_column[d] + 1]):
                        c = self.g_column[g]
                        if c > r:
                            break
                        if listed_for[c] != r:
                            listed_for[c], self.column[end] = r, c
                            end += 1
            self.start[r + 1] = end
        return 0

    def _multiply(self, entries: Reals) -> None:
        for r in range(self.nodes.variables):
            for o in range(self.occurs[r], self.occurs[r + 1]):
                i, slope = self.g_row[self.occurrence[o]], self.g_value[self.occurrence[o]]
                for d in range(self.d_start[i], self.d_start[i + 1]):
                    weight = slope * self.d_value[d]
                    for g in range(self.g_start[self.d_column[d]], self.g_start[self.d_column[d] + 1]):
                        if self.g_column[g] > r:
                            break
                        self.dense[self.g_column[g]] += weight * self.g_value[g]
            for p in range(self.start[r], self.start[r + 1]):
                entries[p], self.dense[self.column[p]] = self.dense[self.column[p]], 0.0
