"""The penalty rho and the limit on the violations, which keep the major iterations from diverging.

After Friedlander and Saunders (2005), the limit tightens and rho rises while no progress is made.
"""

from snopt_py.solvers.minos.options import MinosOptions

FIRST_PENALTY, LARGEST_PENALTY = 100.0, 1e20
RISE, FALL, FALL_WITHIN_RADIUS = 4.0, 0.3, 0.1
LATITUDE = 10.0  # times the first violation
TERMS_SHARE = 1e-3
WELL_WITHIN = 0.01  # the limit
TIGHTEST_LIMIT = 1e-5
PATIENCE = 5  # major iterations
CLEARLY_LESS, SLIGHTLY_LESS, SLOPE = 0.9, 1e-9, 1e-3
CAUTION = 100.0


class Safeguards:
    def __init__(self, options: MinosOptions, is_cautious: bool) -> None:
        self.latitude = LATITUDE / CAUTION if is_cautious else LATITUDE
        self.penalty = options.penalty_parameter * FIRST_PENALTY / options.shape.nonlinear_rows
        self.least_raised = 1e-3 * (self.penalty or 1.0)
        self.limit = self.widest_limit = 0.0
        self.idle = 0  # major iterations since one made progress
        self.history: list[tuple[float, float]] = []  # objectives and violations

    def allowed(self, violation: float, row_terms: float) -> float:
        """From a point with this violation. Rows may stray further if their terms are large."""
        widest = self.latitude * max(1.0 if self.limit else violation, 1.0, TERMS_SHARE * row_terms)
        self.widest_limit = max(self.widest_limit, widest)
        self.limit = self.limit or self.widest_limit
        return max(self.limit, violation)

    def raise_penalty(self) -> None:
        self.penalty = min(max(RISE * self.penalty, self.least_raised), LARGEST_PENALTY)

    def lower_penalty(self, is_within_radius: bool) -> None:
        self.penalty *= FALL_WITHIN_RADIUS if is_within_radius else FALL

    def is_well_within(self, violation: float) -> bool:
        return violation < WELL_WITHIN * self.limit

    def note(self, objective: float, violation: float, is_elastic: bool) -> None:
        """Progress is to beat each earlier point in one of the two."""
        margin = SLIGHTLY_LESS * (1 + abs(objective)) + SLOPE * violation * (not is_elastic)
        is_progress = all(violation < CLEARLY_LESS * h or objective < f - margin for f, h in self.history)
        self.history.append((objective, violation))
        self.idle = 0 if is_progress else self.idle + 1
        if is_progress:
            self.limit = min(2 * self.limit, self.widest_limit)
        elif self.idle % PATIENCE == 0:
            recent = max(h for _, h in self.history[-PATIENCE:])
            self.limit = max(0.5 * min(self.limit, recent), TIGHTEST_LIMIT)
            self.raise_penalty()
