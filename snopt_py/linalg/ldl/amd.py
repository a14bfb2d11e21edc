"""The approximate minimum degree ordering (AMD) of Amestoy, Davis and Duff (1996).

Elimination is simulated on a quotient graph. An eliminated node p becomes an element, which stands for
the clique of its members L_p. A node i that remains is adjacent to the nodes A_i and the elements E_i.
Each step takes a node p of least approximate degree, and forms

    L_p = (A_p + the union of L_e over e in E_p) - {p}.

The elements E_p are absorbed into p. Each i in L_p drops L_p from A_i, and with k nodes eliminated its
external degree is at most

    d_i = min(n - k,   d_i + |L_p - i|,   |A_i| + |L_p - i| + the sum of |L_e - L_p| over e in E_i - {p}).

Three refinements of that paper are used. An element with L_e inside L_p is absorbed too (aggressive
absorption). A node whose only neighbour is p is eliminated with it (mass elimination). Nodes with the
same neighbours are found by hashing and merge into a supervariable, whose weight is the number of nodes
that it stands for. All sizes above are sums of weights.

Invariants: a node's list never grows, so it stays in place. A node has weight zero once it is eliminated
or merged, or if it is dense. An element has weight zero once it is absorbed.
"""

import cython
import numpy as np
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers

from snopt_py.linalg.sparse.arrays import Integers, lengthened
from snopt_py.linalg.sparse.count_lists import CountLists
from snopt_py.linalg.sparse.counting_sort import grouped
from snopt_py.linalg.stop_check import StopCheck

# A node is dense, and is ordered last, if its degree is above this times the square root of the size.
DENSE_DEGREE = 10.0


class Ordering:
    """A node lists its elements and then its other neighbours, in `adjacent[start:start + length]`.

    Element e has the members `members[first_member[e]:last_member[e]]`. The nodes `order[:placed]` are
    eliminated, and `work` estimates the operations that their columns and the dense ones take to factorize.
    """

    def __init__(self, row: Integers, column: Integers, size: int) -> None:
        """The matrix has entries at (`row`, `column`), off the diagonal, and at their mirror images."""
        start, by_node = grouped(np.concatenate([row, column]), size)
        adjacent = np.concatenate([column, row])[by_node]
        self.size = size
        self.start, self.adjacent = start, adjacent
        degree = start[1:] - start[:size]
        self.length, self.degree, self.elements = degree.copy(), degree.copy(), work_integers(size)
        is_dense = degree > max(DENSE_DEGREE * size**0.5, 16)
        self.weight = (~is_dense).astype(np.intc)
        self.dense = np.count_nonzero(is_dense)
        self.order, self.placed = work_integers(size), 0
        np.asarray(self.order)[size - self.dense :] = np.flatnonzero(is_dense)
        self.next_merged, self.last_merged = work_integers(size, -1), np.arange(size, dtype=np.intc)
        self.members, self.used = work_integers(len(adjacent) + 2 * size), 0
        self.first_member, self.last_member = work_integers(size), work_integers(size)
        self.element_weight, self.outside = work_integers(size), work_integers(size)
        self.mark, self.seen, self.compared = (
            work_integers(size, -1),
            work_integers(size, -1),
            work_integers(size, -1),
        )
        self.hash_key, self.first_in_bucket, self.next_in_bucket = (
            work_integers(size),
            work_integers(size, -1),
            work_integers(size),
        )
        self.by_degree = CountLists(size, size)
        self.least_degree = self.comparisons = 0
        self.work = self.dense**3 / 3.0

    def run(self, most_work: float, check: StopCheck) -> int:
        """Fill `order` and return True, or return False if `work` exceeds `most_work` or the check stops it.

        A later call with a larger limit goes on from where this one stopped.
        """
        with cython.nogil:
            for i in range(self.size - 1, -1, -1):
                if self.weight[i]:
                    self.by_degree.file(i, self.degree[i])
            while self.placed < self.size - self.dense and self.work <= most_work:
                while self.by_degree.first[self.least_degree] < 0:
                    self.least_degree += 1
                if check.spend(self._eliminate(self.by_degree.first[self.least_degree])):
                    return False
        return int(self.work <= most_work)

    def _eliminate(self, pivot: int) -> float:
        """Return about how many entries it visited."""
        before, visits = self.placed, 0.0
        self._place(pivot)
        self._form_element(pivot)
        self._find_set_differences(pivot)
        for p in range(self.first_member[pivot], self.last_member[pivot]):
            visits += 10.0 + 2.0 * self.length[self.members[p]]
            self._prune(self.members[p], pivot)
        for p in range(self.first_member[pivot], self.last_member[pivot]):
            self._merge_indistinguishable(self.members[p])
        self._update_degrees(pivot)
        for k in range(self.placed - before):
            height = 1.0 * self.element_weight[pivot] + self.dense + k
            self.work += height * height
        return visits

    def _place(self, i: int) -> None:
        """Append to the order all the nodes that supervariable i stands for."""
        self.by_degree.withdraw(i)
        self.weight[i] = 0
        while i >= 0:
            self.order[self.placed], i = i, self.next_merged[i]
            self.placed += 1

    def _form_element(self, pivot: int) -> int:
        """Form L_p, mark its members with the pivot, and absorb the elements E_p."""
        if self.used + self.size > len(self.members):
            with cython.gil:
                self.members = lengthened(self.members, len(self.members))
        self.first_member[pivot] = self.used
        for k in range(self.length[pivot]):
            other = self.adjacent[self.start[pivot] + k]
            if k >= self.elements[pivot]:
                self._add_member(other, pivot)
            elif self.element_weight[other]:
                self.element_weight[other] = 0
                for p in range(self.first_member[other], self.last_member[other]):
                    self._add_member(self.members[p], pivot)
        self.last_member[pivot] = self.used
        return 0

    def _add_member(self, i: int, pivot: int) -> None:
        if self.weight[i] and self.mark[i] != pivot:
            self.mark[i], self.members[self.used] = pivot, i
            self.used += 1

    def _find_set_differences(self, pivot: int) -> None:
        """Set `outside[e]` to |L_e - L_p| for every element that shares a member with L_p."""
        for p in range(self.first_member[pivot], self.last_member[pivot]):
            i = self.members[p]
            for q in range(self.start[i], self.start[i] + self.elements[i]):
                element = self.adjacent[q]
                if self.seen[element] != pivot:
                    self.seen[element], self.outside[element] = pivot, self.element_weight[element]
                self.outside[element] -= self.weight[i]

    def _prune(self, i: int, pivot: int) -> None:
        """Drop from node i's list what the new element covers, add that element, and hash the list.

        The degree is left without its term |L_p - i|, which is known only after all mass eliminations.
        """
        first = end = self.start[i]
        degree = hash_key = 0
        for q in range(first, first + self.elements[i]):
            element = self.adjacent[q]
            if self.outside[element] > 0:
                self.adjacent[end], end = element, end + 1
                degree, hash_key = degree + self.outside[element], hash_key + element
            else:
                self.element_weight[element] = 0
        first_node = end
        for q in range(first + self.elements[i], first + self.length[i]):
            j = self.adjacent[q]
            if self.weight[j] and self.mark[j] != pivot:
                self.adjacent[end], end = j, end + 1
                degree, hash_key = degree + self.weight[j], hash_key + j
        if end == first:
            self._place(i)
            return
        self.adjacent[end], self.adjacent[first_node] = self.adjacent[first_node], pivot
        self.elements[i], self.length[i] = first_node + 1 - first, end + 1 - first
        self.degree[i], self.hash_key[i] = min(self.degree[i], degree), hash_key % self.size
        self.next_in_bucket[i], self.first_in_bucket[self.hash_key[i]] = (
            self.first_in_bucket[self.hash_key[i]],
            i,
        )

    def _merge_indistinguishable(self, member: int) -> None:
        """Empty this member's hash bucket, and merge the nodes in it that have the same list."""
        i, self.first_in_bucket[self.hash_key[member]] = self.first_in_bucket[self.hash_key[member]], -1
        while i >= 0 and self.next_in_bucket[i] >= 0:
            self.comparisons += 1
            for q in range(self.start[i], self.start[i] + self.length[i]):
                self.compared[self.adjacent[q]] = self.comparisons
            j = self.next_in_bucket[i] if self.weight[i] else -1
            while j >= 0:
                if self.weight[j] and self.length[j] == self.length[i] and self._has_marked_list(j):
                    self.by_degree.withdraw(j)
                    self.weight[i], self.weight[j] = self.weight[i] + self.weight[j], 0
                    self.next_merged[self.last_merged[i]], self.last_merged[i] = j, self.last_merged[j]
                j = self.next_in_bucket[j]
            i = self.next_in_bucket[i]

    def _has_marked_list(self, j: int) -> bool:
        """Return whether all of node j's list is in the list that was marked last."""
        q, end = self.start[j], self.start[j] + self.length[j]
        while q < end and self.compared[self.adjacent[q]] == self.comparisons:
            q += 1
        return q == end

    def _update_degrees(self, pivot: int) -> None:
        """Drop from L_p the nodes that have gone, and complete the degrees of the rest."""
        end, total = self.first_member[pivot], 0
        for p in range(self.first_member[pivot], self.last_member[pivot]):
            i = self.members[p]
            if self.weight[i]:
                self.members[end], end, total = i, end + 1, total + self.weight[i]
        self.used = self.last_member[pivot] = end
        self.element_weight[pivot] = total
        for p in range(self.first_member[pivot], end):
            i = self.members[p]
            self.degree[i] = (
                min(self.degree[i] + total, self.size - self.dense - self.placed) - self.weight[i]
            )
            self.by_degree.file(i, self.degree[i])
            self.least_degree = min(self.least_degree, self.degree[i])
