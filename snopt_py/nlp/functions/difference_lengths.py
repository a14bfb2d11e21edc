"""The length that each column's difference steps are a share of (Gill, Murray, Saunders and Wright 1983).

Let f be a value of the function, with the noise  precision M,  where M = |f| + the sum of |f'[j] x[j]| / 1000.
A forward difference is most accurate for the step 2 sqrt(precision M / |f''|). That is sqrt(precision) times

    the length  2 sqrt(M / |f''|).

A trial step gives f'' by a second difference, if noise does not swamp it. If noise does, f is nearly linear,
and any length will do that makes the first difference clear. Trials go on until a length confirms itself.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.problem import Vector

MOST_TRIALS = 6
NEAR_ENOUGH = 30.0  # A length within this factor of the best one is kept.
MOST_SHRINKING, MOST_GROWTH = 1e4, 1e3  # These bound the change from one trial to the next.
MOST_BLIND_GROWTHS = 2  # A column that has no effect after so many is taken to have none.
CANCELLATION = 0.1  # A second difference is used if noise can change it by no more than this share.
TERMS_SHARE = 1e-3  # Rounding x is far more exact than the usual precision of a function.
CLEAR = 0.1  # A length is long enough if the slope makes this share of M over it.
LEAST_SHARE = 1e-8  # No length is a smaller share of |x|, or its steps would be lost in rounding.


class Parabolas(NamedTuple):
    """What a trial shows of some entries of the Jacobian. An entry that could not be tried has NaN."""

    slopes: Triplets
    curvatures: Vector
    steps: Vector


class Lengths:
    """The length of a column is  least + share |x|.  Until it is calibrated, that is its unit plus |x|."""

    def __init__(self, size: int) -> None:
        self.least, self.share = np.ones(size), np.ones(size)
        self.curvature = np.zeros(size)  # This is the largest second derivative that a trial was sure of.

    def at(self, x: Vector) -> Vector:
        lengths: Vector = self.least + self.share * np.abs(x)
        return lengths

    def calibrate(
        self, x: Vector, values: Vector, known: Triplets, precision: float, trial: Callable[[Mask], Parabolas]
    ) -> None:
        """`known` has the derivatives that the user gave. `trial` tries the present lengths of some columns."""
        n, (least, share) = len(x), (self.least.copy(), self.share.copy())
        is_open, trend, blind_growths = np.ones(n, bool), np.zeros(n), np.zeros(n)
        self.curvature, before = np.zeros(n), self.at(x)
        rounding = TERMS_SHARE * np.abs(x)
        settled_terms = np.abs(values) + known.absolute().times(rounding)
        for _ in range(MOST_TRIALS):
            slopes, curvatures, steps = trial(is_open)
            terms = slopes._replace(value=np.abs(np.nan_to_num(slopes.value)))
            magnitudes = (settled_terms + terms.times(rounding))[slopes.row]
            length, best = self.at(x), np.full(n, np.inf)
            is_curved = np.abs(curvatures) * steps**2 * CANCELLATION > 4 * precision * magnitudes
            wanted = np.where(
                is_curved,
                2 * np.sqrt(magnitudes / np.abs(curvatures)),
                np.maximum(CLEAR * magnitudes / terms.value, length[slopes.column]),
            )
            wanted = np.where(
                magnitudes > 0, wanted, np.where(terms.value > 0, length[slopes.column], np.inf)
            )
            np.minimum.at(
                best, slopes.column, np.where(np.isnan(slopes.value), length[slopes.column] / 100, wanted)
            )
            is_open &= np.bincount(slopes.column, minlength=n) > 0
            blind_growths += is_open & (best == np.inf)
            change = np.clip(best / length, 1 / MOST_SHRINKING, MOST_GROWTH)
            way = np.sign(np.log(change)) * (np.abs(np.log(change)) > np.log(NEAR_ENOUGH)) * is_open

            # After two trials that point at each other, the length is settled between them.
            is_last = way * trend < 0
            change = np.where(
                is_last, np.clip(change, *np.sort([before / length, np.ones(n)], axis=0)), change
            )
            is_blind = is_open & (blind_growths > MOST_BLIND_GROWTHS)
            half = (0.5 * change * length)[way != 0]
            self.least[way != 0], self.share[way != 0] = (
                half,
                np.clip(half / np.abs(x[way != 0]), LEAST_SHARE, 1.0),
            )
            self.least[is_blind], self.share[is_blind] = least[is_blind], share[is_blind]
            is_sure = is_curved & (way == 0)[slopes.column]
            np.maximum.at(self.curvature, slopes.column[is_sure], np.abs(curvatures[is_sure]))
            is_open, trend, before = (way != 0) & ~is_last & ~is_blind, way, length
            if not is_open.any():
                return
            settled_terms += terms.times(rounding * ~is_open)
