"""An approximate minimum degree ordering, on a quotient graph.

An eliminated node lives on as an element: the clique of its neighbours. Nodes that have come to have the
same neighbours merge, and a node's weight is the number that it stands for.
"""

import cython
import numpy as np

from snopt_py.linalg.sparse.arrays import Integers, integers
from snopt_py.linalg.sparse.count_lists import CountLists

DENSE = 10.0  # times the square root of the size; nodes with more neighbours go last


class Ordering:
    """A node lists its elements and then its other neighbours, in `adjacent[start:start + length]`."""

    def __init__(self, start: Integers, adjacent: Integers) -> None:
        """The graph is given both ways, with no loops or repeats. `adjacent` is overwritten."""
        size = self.size = len(start) - 1
        self.start, self.adjacent = start, adjacent
        self.length, self.degree, self.elements = np.diff(start), np.diff(start), integers(size)
        is_dense = np.diff(start) > max(DENSE * size**0.5, 16)
        self.weight = (~is_dense).astype(np.intc)
        self.dense = np.count_nonzero(is_dense)
        self.order, self.placed = integers(size), 0
        np.asarray(self.order)[size - self.dense :] = np.flatnonzero(is_dense)
        self.next_merged, self.last_merged = integers(size, -1), np.arange(size, dtype=np.intc)
        self.members, self.used = integers(len(adjacent) + 2 * size), 0  # of the elements
        self.first_member, self.last_member = integers(size), integers(size)
        self.element_weight, self.outside = integers(size), integers(size)  # 0 once it is absorbed
        self.mark, self.seen, self.compared = integers(size, -1), integers(size, -1), integers(size, -1)
        self.digest, self.first_alike, self.next_alike = integers(size), integers(size, -1), integers(size)
        self.by_degree = CountLists(size, size)
        self.least_degree = self.comparisons = 0
        self.work = self.dense**3 / 3.0

    def run(self, most_work: float) -> int:
        """Fill `order`, and return True, unless the factorization would take more operations than this."""
        with cython.nogil:
            for i in range(self.size - 1, -1, -1):
                if self.weight[i]:
                    self.by_degree.file(i, self.degree[i])
            while self.placed < self.size - self.dense and self.work <= most_work:
                while self.by_degree.first[self.least_degree] < 0:
                    self.least_degree += 1
                self._eliminate(self.by_degree.first[self.least_degree])
        return int(self.work <= most_work)

    def _eliminate(self, pivot: int) -> int:
        before = self.placed
        self._place(pivot)
        self._form_element(pivot)
        self._weigh_other_elements(pivot)
        for p in range(self.first_member[pivot], self.last_member[pivot]):
            self._prune(self.members[p], pivot)
        for p in range(self.first_member[pivot], self.last_member[pivot]):
            self._merge_alike(self.members[p])
        self._update_degrees(pivot)
        for k in range(self.placed - before):
            height = 1.0 * self.element_weight[pivot] + self.dense + k
            self.work += height * height
        return 0

    def _place(self, i: int) -> None:
        self.by_degree.withdraw(i)
        self.weight[i] = 0
        while i >= 0:
            self.order[self.placed], i = i, self.next_merged[i]
            self.placed += 1

    def _form_element(self, pivot: int) -> int:
        if self.used + self.size > len(self.members):
            with cython.gil:
                self.members = np.pad(self.members, (0, len(self.members)))
        self.first_member[pivot] = self.used
        for k in range(self.length[pivot]):
            other = self.adjacent[self.start[pivot] + k]
            if k >= self.elements[pivot]:
                self._enrol(other, pivot)
            elif self.element_weight[other]:
                self.element_weight[other] = 0
                for p in range(self.first_member[other], self.last_member[other]):
                    self._enrol(self.members[p], pivot)
        self.last_member[pivot] = self.used
        return 0

    def _enrol(self, i: int, pivot: int) -> None:
        if self.weight[i] and self.mark[i] != pivot:
            self.mark[i], self.members[self.used] = pivot, i
            self.used += 1

    def _weigh_other_elements(self, pivot: int) -> None:
        """Find how much of each lies outside the new one."""
        for p in range(self.first_member[pivot], self.last_member[pivot]):
            i = self.members[p]
            for q in range(self.start[i], self.start[i] + self.elements[i]):
                element = self.adjacent[q]
                if self.seen[element] != pivot:
                    self.seen[element], self.outside[element] = pivot, self.element_weight[element]
                self.outside[element] -= self.weight[i]

    def _prune(self, i: int, pivot: int) -> None:
        """Drop what the new element covers, and list that. A node with nothing else goes with the pivot."""
        first = end = self.start[i]
        degree = digest = 0
        for q in range(first, first + self.elements[i]):
            element = self.adjacent[q]
            if self.outside[element] > 0:
                self.adjacent[end], end = element, end + 1
                degree, digest = degree + self.outside[element], digest + element
            else:
                self.element_weight[element] = 0
        first_node = end
        for q in range(first + self.elements[i], first + self.length[i]):
            j = self.adjacent[q]
            if self.weight[j] and self.mark[j] != pivot:
                self.adjacent[end], end = j, end + 1
                degree, digest = degree + self.weight[j], digest + j
        if end == first:
            self._place(i)
            return
        self.adjacent[end], self.adjacent[first_node] = self.adjacent[first_node], pivot
        self.elements[i], self.length[i] = first_node + 1 - first, end + 1 - first
        self.degree[i], self.digest[i] = min(self.degree[i], degree), digest % self.size
        self.next_alike[i], self.first_alike[self.digest[i]] = self.first_alike[self.digest[i]], i

    def _merge_alike(self, member: int) -> None:
        """Among the nodes whose lists have the digest of this one's."""
        i, self.first_alike[self.digest[member]] = self.first_alike[self.digest[member]], -1
        while i >= 0 and self.next_alike[i] >= 0:
            self.comparisons += 1
            for q in range(self.start[i], self.start[i] + self.length[i]):
                self.compared[self.adjacent[q]] = self.comparisons
            j = self.next_alike[i] if self.weight[i] else -1
            while j >= 0:
                if self.weight[j] and self.length[j] == self.length[i] and self._is_all_compared(j):
                    self.by_degree.withdraw(j)
                    self.weight[i], self.weight[j] = self.weight[i] + self.weight[j], 0
                    self.next_merged[self.last_merged[i]], self.last_merged[i] = j, self.last_merged[j]
                j = self.next_alike[j]
            i = self.next_alike[i]

    def _is_all_compared(self, j: int) -> bool:
        q, end = self.start[j], self.start[j] + self.length[j]
        while q < end and self.compared[self.adjacent[q]] == self.comparisons:
            q += 1
        return q == end

    def _update_degrees(self, pivot: int) -> None:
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
