"""The length that each column's difference steps are a share of (Gill, Murray, Saunders and Wright 1983).

Let f be a value of the function, and M = |f| + (the sum of |f'[j] x[j]|) / 1000. Its noise is  precision M.
A forward difference is most accurate for the step 2 sqrt(precision M / |f''|). That is sqrt(precision) times

    the length  2 sqrt(M / |f''|).

A trial step gives f'' by a second difference, if noise does not swamp it. If noise does, f is nearly linear,
and any length will do that makes the first difference clear. Trials go on until a length confirms itself.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.arrays import Mask, reals
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.problem import Vector

MOST_TRIALS = 6
NEAR_ENOUGH = 30.0  # A length within this factor of the best one is kept.
MOST_SHRINKING, MOST_GROWTH = 1e4, 1e3  # These bound the change from one trial to the next.
# A column without any effect grows to 1 at least. After so many growths it is taken to have none.
MOST_BLIND_GROWTHS = 2
CANCELLATION = 0.1  # A second difference is used if noise can change it by no more than this share.
TERMS_SHARE = 1e-3  # Rounding x is far more exact than the usual precision of a function.
CLEAR = 0.1  # A length is long enough if the slope makes this share of M over it.
UNDEFINED_SHARE = 1e-2  # A length shrinks to this share if its trial meets an undefined value.
LEAST_SHARE = 1e-8  # No length is a smaller share of |x|, or its steps would be lost in rounding.


class Parabolas(NamedTuple):
    """What a trial shows of some entries of the Jacobian. An entry that could not be tried has NaN."""

    slopes: Triplets
    curvatures: Vector
    steps: Vector


class Lengths:
    """The length of a column is  least + share |x|.  Until it is calibrated, that is its unit plus |x|."""

    def __init__(self, size: int) -> None:
        self.least, self.share = reals(size, 1.0), reals(size, 1.0)
        self.curvature = reals(size)  # This is the largest second derivative that a trial was sure of.

    def at(self, x: Vector) -> Vector:
        lengths: Vector = self.least + self.share * np.abs(x)
        return lengths

    def calibrate(
        self, x: Vector, values: Vector, known: Triplets, precision: float, trial: Callable[[Mask], Parabolas]
    ) -> None:
        """`known` has the derivatives that the user gave. `trial` tries the lengths of some columns."""
        n, first, before = len(x), (self.least.copy(), self.share.copy()), self.at(x)
        is_open, (trend, blind_growths, self.curvature) = np.ones(n, bool), np.zeros((3, n))
        rounding = TERMS_SHARE * np.abs(x)
        settled = np.abs(values) + known.absolute().times(rounding)  # This part of M is no longer in doubt.
        for _ in range(MOST_TRIALS):
            tried, length = trial(is_open), self.at(x)
            terms, column = (
                tried.slopes._replace(value=np.abs(np.nan_to_num(tried.slopes.value))),
                tried.slopes.column,
            )
            best, curvature = _best_lengths(tried, settled + terms.times(rounding), length, precision)
            is_open &= np.bincount(column, minlength=n) > 0
            change = np.clip(best / length, 1 / MOST_SHRINKING, MOST_GROWTH)
            way = is_open * ((change > NEAR_ENOUGH) * 1.0 - (change < 1 / NEAR_ENOUGH))
            self.curvature = np.where(is_open & (way == 0), curvature, self.curvature)

            # After two trials that point at each other, the length is settled between them.
            is_last, wanted = way * trend < 0, np.maximum(change * length, best == np.inf)
            between = np.clip(wanted, np.minimum(before, length), np.maximum(before, length))
            self._set(way != 0, np.where(is_last, between, wanted), x)
            blind_growths += is_open & (best == np.inf)
            is_blind = blind_growths > MOST_BLIND_GROWTHS
            self.least[is_blind], self.share[is_blind] = first[0][is_blind], first[1][is_blind]

            is_open, trend, before = (way != 0) & ~is_last & ~is_blind, way, length
            if not is_open.any():
                return
            settled += terms.times(rounding * ~is_open)

    def _set(self, chosen: Mask, lengths: Vector, x: Vector) -> None:
        half = 0.5 * lengths[chosen]
        self.least[chosen], self.share[chosen] = half, np.clip(half / np.abs(x[chosen]), LEAST_SHARE, 1.0)


def _best_lengths(
    tried: Parabolas, row_magnitudes: Vector, length: Vector, precision: float
) -> tuple[Vector, Vector]:
    """Return the least length that any entry of each column wants, and its largest clear second derivative.

    An entry without any effect wants an infinite length.
    """
    row, column, slopes, _ = tried.slopes
    magnitudes, curvatures, present = row_magnitudes[row], np.abs(tried.curvatures), length[column]
    is_curved = curvatures * tried.steps**2 * CANCELLATION > 4 * precision * magnitudes
    wanted = np.select(
        [np.isnan(slopes), magnitudes == 0, is_curved],
        [
            UNDEFINED_SHARE * present,
            np.where(slopes != 0, present, np.inf),
            2 * np.sqrt(magnitudes / curvatures),
        ],
        np.maximum(CLEAR * magnitudes / np.abs(slopes), present),
    )
    best, largest = np.full(len(length), np.inf), np.zeros(len(length))
    np.minimum.at(best, column, wanted)
    np.maximum.at(largest, column[is_curved], curvatures[is_curved])
    return best, largest
