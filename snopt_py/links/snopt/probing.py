"""Finding where a Jacobian has entries from the function's values alone, as SNOPT's snJac does."""

from collections.abc import Callable
from contextlib import suppress
from itertools import product

import numpy as np

from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector

POINTS = 2
SCATTER = 0.1  # The points are at most this far from the start, relative to 1 + |x|.
STEP = 1e-3  # A column moves by this much, likewise.


class Probe:
    """There is an entry where a change in the column changes the row. No point is outside the bounds."""

    def __init__(self, function: Callable[[Vector], Vector], rows: int, lower: Vector, upper: Vector) -> None:
        self.function, self.lower, self.upper, self.shape = function, lower, upper, (rows, len(lower))
        self._places: set[tuple[int, int]] = set()

    def search_near(self, x: Vector) -> None:
        """The points are irregular, since many derivatives vanish at round numbers."""
        x = np.minimum(np.maximum(x, self.lower), self.upper)
        reach, generator = SCATTER * (1 + np.abs(x)), np.random.default_rng(0)
        least, most = np.maximum(x - reach, self.lower), np.minimum(x + reach, self.upper)
        searches = 0
        for _ in range(POINTS):
            with suppress(Undefined):
                self._search(least + generator.random(len(x)) * (most - least))
                searches += 1
        if not searches:
            self.search_at(x)

    def search_at(self, x: Vector) -> bool:
        """Return whether any new entry was found. If the function is undefined here, it may have any."""
        before = len(self._places)
        try:
            self._search(x)
        except Undefined:
            self._places.update(product(range(self.shape[0]), range(self.shape[1])))
        return len(self._places) > before

    def _search(self, x: Vector) -> None:
        values = self.function(x)
        for j in np.flatnonzero(self.lower < self.upper).tolist():
            self._places.update((i, j) for i in np.flatnonzero(self._changed(x, values, j)).tolist())

    def entries(self) -> Triplets:
        row, column = np.array(sorted(self._places), np.intp).reshape(-1, 2).T
        return Triplets(row, column, np.ones(len(row)), self.shape)

    def _changed(self, x: Vector, values: Vector, j: int) -> Mask:
        """If the function is undefined on both sides, every row may depend on the column."""
        step, moved = STEP * (1 + abs(x[j])), x.copy()
        for end in min(x[j] + step, self.upper[j]), max(x[j] - step, self.lower[j]):
            moved[j] = end
            with suppress(Undefined):
                if end != x[j]:
                    return np.asarray(self.function(moved) != values)
        return np.ones(len(values), bool)
