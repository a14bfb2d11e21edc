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

import cython
import numpy as np
from cython.cimports.libc.math import isfinite
from cython.cimports.snopt_py.autodiff.second_partials import by_both, by_left_twice, by_right_twice
from cython.cimports.snopt_py.linalg.sparse.counting_sort import distinct_pairs, grouped
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import fill

from snopt_py.autodiff.operations import ATAN2, ATANH, DIVIDE, MULTIPLY, POWER, SQRT
from snopt_py.autodiff.tape import Tape
from snopt_py.linalg.sparse.arrays import Integers, Reals, lengthened, reals
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.sparse.pattern import Pattern

MOST_NODES = 50_000_000  # This limits the total length of the paths on the second tape.


class HessianTape:
    """It serves one solve at a time. Building it raises MemoryError if expressions nest too deeply.

    `products` is the number of multiplications that G'DG takes. G and D are stored by rows, and G has its
    columns in order. Variable r occurs in the entries `occurrence[occurs[r]:occurs[r + 1]]` of G.
    """

    _pattern: Pattern | None

    def __init__(self, tape: Tape) -> None:
        self.tape, self.nodes, self.products = tape, tape.nodes, 0.0
        self._find_terms()
        self._find_g(self._find_d())
        for i in range(len(self.d_start) - 1):
            for d in range(self.d_start[i], self.d_start[i + 1]):
                self.products += 1.0 * self._g_length(i) * self._g_length(self.d_column[d])
        self.dense = work_reals(self.nodes.variables)

    def __call__(self, x: Reals, weights: Reals) -> Triplets:
        """Return the lower triangle of the Hessian of weights'outputs."""
        entries = reals(self.pattern().count)
        self.form(x, weights, entries)
        return self.pattern().triplets(entries)

    def pattern(self) -> Pattern:
        """Return the lower triangle's pattern. The first call takes about as long as `products` says."""
        if self._pattern is None:
            variables = self.nodes.variables
            self.start, self.column = np.zeros(variables + 1, np.longlong), work_integers(2 * variables)
            listed_for = work_integers(variables, -1)
            with cython.nogil:
                self._list_columns(listed_for)
            self.column, row = (
                as_array(self.column)[: self.start[variables]].copy(),
                work_integers(self.start[variables]),
            )
            for r in range(variables):
                for p in range(self.start[r], self.start[r + 1]):
                    row[p] = r
            self._pattern = Pattern(as_array(row), as_array(self.column), (variables, variables))
        return self._pattern

    def form(self, x: Reals, weights: Reals, entries: Reals) -> None:
        """The pattern must have been found. What does not exist counts as zero."""
        self.tape.weigh(x, weights)
        self._form_d()
        self.inner.find_derivatives(self.slopes)
        self._form_g(self.slopes)
        self._multiply(entries)

    def _find_terms(self) -> None:
        """List the nodes that have each kind of second partial."""
        size, lefts, mixed, rights = len(self.tape.program) + 1, 0, 0, 0
        self.lefts, self.mixed, self.rights = work_integers(size), work_integers(size), work_integers(size)
        with cython.nogil:
            for p in range(len(self.tape.program)):
                k = self.lefts[lefts] = self.mixed[mixed] = self.rights[rights] = self.tape.program[p]
                kind = self.nodes.operation[k]
                by_left, by_right = (
                    self.nodes.degree[self.nodes.left[k]] > 0,
                    self.nodes.degree[self.nodes.right[k]] > 0,
                )
                is_power = kind in (POWER, ATAN2)
                lefts += by_left and (is_power or SQRT <= kind <= ATANH)
                mixed += by_left and by_right and (is_power or kind in (MULTIPLY, DIVIDE))
                rights += by_right and (is_power or kind == DIVIDE)
        self.lefts, self.mixed, self.rights = self.lefts[:lefts], self.mixed[:mixed], self.rights[:rights]

    def _find_d(self) -> Integers:
        """Find the pattern of D, and return the arguments that its rows stand for."""
        nodes, lefts, rights, mixed = self.nodes, len(self.lefts), len(self.rights), len(self.mixed)
        first, second = work_integers(lefts + rights + 2 * mixed), work_integers(lefts + rights + 2 * mixed)
        for p in range(lefts):
            first[p] = second[p] = nodes.left[self.lefts[p]]
        for p in range(rights):
            first[lefts + p] = second[lefts + p] = nodes.right[self.rights[p]]
        done = lefts + rights
        for p in range(mixed):
            first[done + p] = second[done + mixed + p] = nodes.left[self.mixed[p]]
            second[done + p] = first[done + mixed + p] = nodes.right[self.mixed[p]]

        number, arguments, size = work_integers(len(nodes.value)), work_integers(len(first)), 0
        for p in range(len(first)):
            number[first[p]] = 1
        for k in range(len(number)):
            if number[k]:
                arguments[size], number[k] = k, size
                size += 1
        for p in range(len(first)):
            first[p], second[p] = number[first[p]], number[second[p]]
        d_row, self.d_column, self.place = distinct_pairs(first, second, size)
        self.d_start, self.d_value = grouped(d_row, size)[0], work_reals(len(d_row))
        return as_array(arguments)[:size]

    def _find_g(self, arguments: Integers) -> None:
        self.inner, size = Tape(self.nodes, arguments, MOST_NODES), len(arguments)
        places = self.inner.pattern
        self.g_row, self.g_column, self.g_place = distinct_pairs(
            places.row, places.column, max(size, self.nodes.variables)
        )
        self.g_value, self.slopes = work_reals(len(self.g_row)), work_reals(places.count)
        self.g_start = grouped(self.g_row, size)[0]
        self.occurs, self.occurrence = grouped(self.g_column, self.nodes.variables)

    def _g_length(self, i: int) -> int:
        return self.g_start[i + 1] - self.g_start[i]

    def _form_d(self) -> None:
        fill(self.d_value, 0.0)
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
                with cython.gil:
                    self.column = lengthened(as_array(self.column), len(self.column))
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
