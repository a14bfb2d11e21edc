"""The choice between two fill-reducing orders: minimum degree, and nested dissection from METIS.

Nested dissection (George 1973; Karypis and Kumar 1998) orders a separator last, and the two parts before it
in the same way. It often wins on large meshes, but takes several times as long to find.
"""

import numpy as np
import pymetis
import scipy.sparse as sp

from snopt_py.linalg.ldl.amd import Ordering
from snopt_py.linalg.ldl.symbolic import AssemblyTree
from snopt_py.linalg.sparse.arrays import Integers

# METIS takes about as long for each row or entry as a factorization takes for this many operations.
DISSECTION_COST = 1e4
# It is tried if that is less than this many factorizations. It saves a part of each, and there are dozens.
PAYBACK = 5.0
# It is not expected to divide the operations by more than this.
GREATEST_GAIN = 10.0


def assembly_tree(row: Integers, column: Integers, size: int, most_work: float) -> AssemblyTree | None:
    """Return the tree of the better order, or None if a factorization would take more than `most_work`."""
    minimum_degree = Ordering(row, column, size)
    if not minimum_degree.run(GREATEST_GAIN * most_work):
        return None
    tree = AssemblyTree(row, column, np.asarray(minimum_degree.order))
    if PAYBACK * tree.work > DISSECTION_COST * (size + len(row)):
        dissected = AssemblyTree(row, column, nested_dissection(row, column, size))
        tree = dissected if dissected.work < tree.work else tree
    return tree if tree.work <= most_work else None


def nested_dissection(row: Integers, column: Integers, size: int) -> Integers:
    both_ways = np.append(row, column), np.append(column, row)
    graph, index = (
        sp.csr_array((np.ones(2 * len(row), bool), both_ways), (size, size)),
        pymetis.zero_copy_dtype(),
    )
    order, _ = pymetis.nested_dissection(
        pymetis.CSRAdjacency(graph.indptr.astype(index), graph.indices.astype(index))
    )
    return np.array(order, np.intc)
