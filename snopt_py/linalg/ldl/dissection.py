"""Nested dissection by METIS (George 1973; Karypis and Kumar 1998).

It orders a separator last, and the two parts before it in the same way. METIS holds the GIL and cannot be
interrupted, so a large graph goes to a process of its own, which can be ended. The order is the same.
"""

import subprocess
import sys
from contextlib import suppress
from tempfile import TemporaryFile

import numpy as np
import pymetis
import scipy.sparse as sp

from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.stop_check import ShouldStop

LARGE_GRAPH = 1_000_000  # METIS needs up to a second for this size, which counts a node as five edges.
SECONDS_PER_CHECK = 0.05

_PROGRAM = """
import sys
sys.path[:] = sys.argv[2:]
import numpy as np, pymetis
graph = np.frombuffer(sys.stdin.buffer.read(), pymetis.zero_copy_dtype())
order, _ = pymetis.nested_dissection(pymetis.CSRAdjacency(*np.split(graph.copy(), [int(sys.argv[1]) + 1])))
sys.stdout.buffer.write(np.array(order, np.intc).tobytes())
"""


def nested_dissection(row: Integers, column: Integers, size: int, should_stop: ShouldStop) -> Integers | None:
    """Return the order of a graph that has each edge once, or None if `should_stop` ended the work."""
    both_ways = np.append(row, column), np.append(column, row)
    graph = sp.csr_array((np.ones(2 * len(row), bool), both_ways), (size, size))
    start, adjacent = (each.astype(pymetis.zero_copy_dtype()) for each in (graph.indptr, graph.indices))
    if should_stop():
        return None
    if 5 * size + len(row) >= LARGE_GRAPH and sys.executable and not getattr(sys, "frozen", False):
        with suppress(OSError):  # If no process can do the work, this one does.
            return _in_another_process(start, adjacent, should_stop)
    order, _ = pymetis.nested_dissection(pymetis.CSRAdjacency(start, adjacent))
    return None if should_stop() else np.array(order, np.intc)


def _in_another_process(start: Integers, adjacent: Integers, should_stop: ShouldStop) -> Integers | None:
    size = len(start) - 1
    with TemporaryFile() as graph:
        graph.writelines([start.data, adjacent.data])
        graph.seek(0)
        command = [sys.executable, "-I", "-c", _PROGRAM, str(size), *map(str, sys.path)]
        with subprocess.Popen(
            command, stdin=graph, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as child:
            try:
                output = _output_of(child, should_stop)
            finally:
                child.kill()
    if should_stop():
        return None
    if len(output) != size * np.dtype(np.intc).itemsize:
        raise ChildProcessError("METIS gave no order")
    return np.frombuffer(output, np.intc).copy()


def _output_of(child: "subprocess.Popen[bytes]", should_stop: ShouldStop) -> bytes:
    while not should_stop():
        with suppress(subprocess.TimeoutExpired):
            return child.communicate(timeout=SECONDS_PER_CHECK)[0]
    return b""
