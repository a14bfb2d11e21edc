"""The measurements of a factorization that the log prints."""

from dataclasses import dataclass

import numpy as np

from snopt_py.linalg.lu.factorize import Elimination
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.packed_lines import PackedLines


@dataclass(frozen=True)
class FactorStatistics:
    """The merit is the Markowitz count of a pivot, and `largest_ever` measures the growth of the entries.

    The two counts of dense columns say how many were left when the active matrix became fairly dense,
    and when dense elimination began.
    """

    rows: int
    columns: int
    rank: int
    elements: int
    largest_element: float
    mean_merit: float
    lower_nonzeros: int
    upper_nonzeros: int
    compressions: int
    column_singletons: int
    row_singletons: int
    fairly_dense_columns: int
    dense_columns: int
    largest_multiplier: float
    largest_in_upper: float
    largest_ever: float
    largest_diagonal: float
    smallest_diagonal: float
    # Each line has a pivot's row and column, and the numbers of rows and columns that its step involved.
    pivots: Integers


def measure(elimination: Elimination) -> FactorStatistics:
    """Describe the latest factorization. Call it before any update."""
    pivots, active = elimination.pivots, elimination.active
    diagonal = np.abs(np.asarray(pivots.diagonal)[: pivots.rank])
    largest_diagonal = float(diagonal.max(initial=0.0))
    largest_element = elimination.by_row.largest_of_all()
    largest_in_upper = max(pivots.upper.largest_of_all(), largest_diagonal)
    stores: list[PackedLines] = [active.columns, active.rows, pivots.lower, pivots.upper]
    sizes = [np.subtract(lines.end, lines.start)[: pivots.rank] + 1 for lines in (pivots.lower, pivots.upper)]
    return FactorStatistics(
        rows=len(pivots.row_step),
        columns=len(pivots.column_step),
        rank=pivots.rank,
        elements=elimination.by_row.entries(),
        largest_element=largest_element,
        mean_merit=active.total_merit / max(pivots.rank, 1),
        lower_nonzeros=pivots.lower.entries(),
        upper_nonzeros=pivots.upper.entries() + pivots.rank,
        compressions=sum(store.compressions for store in stores),
        column_singletons=elimination.column_singletons,
        row_singletons=elimination.row_singletons,
        fairly_dense_columns=elimination.fairly_dense_columns,
        dense_columns=elimination.dense_columns,
        largest_multiplier=pivots.lower.largest_of_all(),
        largest_in_upper=largest_in_upper,
        largest_ever=max(active.largest_ever, largest_element, largest_in_upper),
        largest_diagonal=largest_diagonal,
        smallest_diagonal=float(diagonal.min(initial=largest_diagonal)),
        pivots=np.column_stack(
            [np.asarray(each)[: pivots.rank] for each in (pivots.row, pivots.column, *sizes)]
        ),
    )
