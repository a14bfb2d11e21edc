"""The penalty rho and the limit on the violations, which keep the major iterations from diverging.

After Friedlander and Saunders (2005), the limit tightens and rho rises while no progress is made.
A filter says what counts as progress.
"""

from collections import deque
from enum import Enum, auto

from snopt_py.nlp.globalization.filter import Entry, Filter, Pair

FIRST_PENALTY = 100.0  # It is divided by the number of nonlinear rows.
LARGEST_PENALTY = 1e20
FIRST_LIMIT = 10.0  # The limit starts at this multiple of the first violation, or of 1.
CAUTION = 100.0  # It is this much lower once the objective has drawn the iterates from feasibility.
TERMS_SHARE = 1e-3  # A row may always stray by this share of its terms, times the multiple above.
TIGHTEST_LIMIT = 1e-5
PATIENCE = 5  # The limit tightens after this many major iterations without progress.

# These make the envelope of the filter.
CLEARLY_LESS = 0.9  # The violation must fall to this share.
SLIGHTLY_LESS = 1e-9  # Otherwise the objective must fall by this share of its size, plus the next term.
SLOPE = 1e-3  # This multiplies the violation, outside elastic mode.


class PenaltyChange(Enum):
    RAISE = auto()
    KEEP = auto()
    LOWER = auto()
    LOWER_QUICKLY = auto()


class Safeguards:
    def __init__(self, penalty: float, nonlinear_rows: int, is_cautious: bool) -> None:
        self.multiple = FIRST_LIMIT / CAUTION if is_cautious else FIRST_LIMIT
        self.penalty = penalty * FIRST_PENALTY / nonlinear_rows
        self.least_raised = 1e-3 * (self.penalty or 1.0)
        self.limit = self.widest_limit = 0.0
        self.idle = 0  # This many major iterations have passed since one made progress.
        self._filter, self._slope = Filter(self._admits), SLOPE
        self._recent_violations: deque[float] = deque(maxlen=PATIENCE)

    def allowed_violation(self, violation: float, row_terms: float) -> float:
        """Return the limit for a subproblem that starts with this violation."""
        widest = self.multiple * max(1.0 if self.limit else violation, 1.0, TERMS_SHARE * row_terms)
        self.widest_limit = max(self.widest_limit, widest)
        self.limit = self.limit or self.widest_limit
        return max(self.limit, violation)

    def change_penalty(self, change: PenaltyChange) -> None:
        match change:
            case PenaltyChange.RAISE:
                self.penalty = min(max(4.0 * self.penalty, self.least_raised), LARGEST_PENALTY)
            case PenaltyChange.LOWER:
                self.penalty *= 0.3
            case PenaltyChange.LOWER_QUICKLY:
                self.penalty *= 0.1

    def note(self, pair: Pair, is_elastic: bool) -> None:
        """Take the objective and the violation at the end of a major iteration."""
        self._slope = 0.0 if is_elastic else SLOPE
        is_progress = self._filter.accepts(pair)
        self._filter.add(Entry(*pair))
        self._recent_violations.append(pair.h)
        self.idle = 0 if is_progress else self.idle + 1
        if is_progress:
            self.limit = min(2 * self.limit, self.widest_limit)
        elif self.idle % PATIENCE == 0:
            self.limit = max(0.5 * min(self.limit, max(self._recent_violations)), TIGHTEST_LIMIT)
            self.change_penalty(PenaltyChange.RAISE)

    def forget_points(self) -> None:
        """The elastic weight has changed, so earlier objectives cannot be compared with later ones."""
        self._filter.clear()
        self._recent_violations.clear()

    def _admits(self, entry: Entry, trial: Pair) -> bool:
        margin = SLIGHTLY_LESS * (1 + abs(trial.f)) + self._slope * trial.h
        return trial.h < CLEARLY_LESS * entry.h or trial.f < entry.f - margin
