"""The choice between two fill-reducing orders: minimum degree, and nested dissection from METIS.

Nested dissection often wins on large meshes, but takes several times as long to find.

A row with a zero diagonal may give a pivot only together with a column. If the order keeps the two apart,
the pivot is delayed and the factors grow. So either order can treat such a pair as one node of a compressed
graph (Duff and Pralet 2005).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.ldl.amd import Ordering
from snopt_py.linalg.ldl.dissection import nested_dissection
from snopt_py.linalg.ldl.symbolic import AssemblyTree
from snopt_py.linalg.ldl.thin_columns import ThinColumns
from snopt_py.linalg.sparse.arrays import Integers, integers
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.sparse.counting_sort import distinct_pairs, grouped
from snopt_py.linalg.stop_check import ShouldStop, StopCheck

# An order takes about as long for each row or entry as a factorization takes for this many operations.
MINIMUM_DEGREE_COST, DISSECTION_COST = 2e3, 1e4
# Another order is tried if that is less than this many factorizations. It saves a part of each of dozens.
PAYBACK = 5.0
# Dissection is not expected to divide the operations by more than this.
GREATEST_GAIN = 10.0
# Delayed pivots are expected to multiply them by at least this.
DELAY_FACTOR = 2.0

Pairs = tuple[Integers, Integers]  # Each row of the first array goes with that of the second. None is in two.


class Graph(NamedTuple):
    """It has each edge once. Row i of the matrix belongs to the node `node[i]`."""

    row: Integers
    column: Integers
    size: int
    node: Integers

    def compressed(self, pairs: Pairs) -> "Graph":
        is_kept = np.ones(self.size, bool)
        is_kept[pairs[1]] = False
        node, size = np.cumsum(is_kept, dtype=np.intc) - np.intc(1), self.size - len(pairs[1])
        node[pairs[1]] = node[pairs[0]]
        one, other = (end[node[self.row] != node[self.column]] for end in (node[self.row], node[self.column]))
        row, column, _ = distinct_pairs(np.maximum(one, other), np.minimum(one, other), size)
        return Graph(row, column, size, node)

    def expanded(self, order: Integers) -> Integers:
        """Return the matrix's rows for this order of the nodes."""
        rank = integers(self.size)
        rank[order] = np.arange(self.size, dtype=np.intc)
        return grouped(rank[self.node], self.size)[1]


def assembly_tree(
    row: Integers,
    column: Integers,
    size: int,
    most_work: float,
    pairs: Callable[[], Pairs] | None = None,
    should_stop: ShouldStop = bool,
) -> AssemblyTree | None:
    """Return the tree of the best order. It is None if that takes more than `most_work`, or was not found."""
    graph, entries = Graph(row, column, size, np.arange(size, dtype=np.intc)), size + len(row)

    def by_minimum_degree(graph: Graph) -> AssemblyTree | None:
        ordering = Ordering(graph.row, graph.column, graph.size)
        is_done = ordering.run(GREATEST_GAIN * most_work, StopCheck(should_stop))
        return AssemblyTree(row, column, graph.expanded(np.asarray(ordering.order))) if is_done else None

    if (tree := by_minimum_degree(graph)) is None:
        return None
    if pairs and PAYBACK * tree.work > MINIMUM_DEGREE_COST * entries:
        compressed = graph.compressed(pairs())
        paired = by_minimum_degree(compressed) if compressed.size < size else None
        if paired and paired.work < DELAY_FACTOR * tree.work:
            graph, tree = compressed, paired
    if PAYBACK * tree.work > DISSECTION_COST * entries:
        if (order := nested_dissection(graph.row, graph.column, graph.size, should_stop)) is None:
            return None
        tree = min(tree, AssemblyTree(row, column, graph.expanded(order)), key=lambda each: each.work)
    return tree if tree.work <= most_work else None


class StaticAnalysis(NamedTuple):
    """The symbolic factorization of a matrix that needs no pivoting. Without a core, there is no tree."""

    thin: ThinColumns
    tree: AssemblyTree | None

    @property
    def nonzeros(self) -> int:
        return int(self.thin.count + self.thin.nonzeros + (self.tree.nonzeros if self.tree else 0))

    @property
    def dense_work(self) -> float:
        return self.tree.work if self.tree else 0.0


def static_analysis(
    row: Integers, column: Integers, size: int, most_work: float, should_stop: ShouldStop
) -> StaticAnalysis | None:
    """Minimum degree chooses the thin columns, and the core gets the better of the two orders."""
    ordering = Ordering(row, column, size)
    if not ordering.run(GREATEST_GAIN * most_work, StopCheck(should_stop)):
        return None
    thin = ThinColumns(row, column, ordering.order)
    if (size := size - thin.count) == 0:
        return StaticAnalysis(thin, None)
    if should_stop():
        return None
    row, column = np.asarray(thin.core_row), np.asarray(thin.core_column)
    tree = AssemblyTree(row, column, np.arange(size, dtype=np.intc))
    if PAYBACK * tree.work > DISSECTION_COST * (size + len(row)):
        if (order := nested_dissection(row, column, size, should_stop)) is None:
            return None
        tree = min(tree, AssemblyTree(row, column, order), key=lambda each: each.work)
    return StaticAnalysis(thin, tree) if tree.work <= most_work else None


def strongest_pairs(matrix: Triplets) -> Pairs:
    """Pair the rows of A in [H A'; A 0] with the columns of their largest entries. Some may go without."""
    (_, n), sizes = matrix.shape, matrix.absolute()
    strongest = sizes.where((sizes.value == sizes.row_maxima()[sizes.row]) & (sizes.value > 0))
    rows, first = np.unique(strongest.row, return_index=True)
    columns, first = np.unique(strongest.column[first], return_index=True)
    return columns.astype(np.intc), (n + rows[first]).astype(np.intc)
