"""The factor by which a quasi-Newton matrix H is multiplied before a BFGS update.

For a step s and a change y in the gradient, the ratio  s'y / s'Hs  compares the measured curvature with the
modelled one. Oren and Luenberger (1974) multiply H by that ratio at every step. BFGS soon corrects a
curvature that is too small and is slow to correct one that is too large, so Al-Baali (1998) only ever
shrinks H, and by a bounded factor.
"""

OVERESTIMATE = 0.9  # A ratio below this shows that H has clearly too much curvature.
SMALLEST_FACTOR = 0.5  # One step may shrink H by no more than this.


def self_scaling_factor(ratio: float) -> float:
    """Return the factor for H, given the ratio s'y / s'Hs."""
    return max(ratio, SMALLEST_FACTOR) if ratio < OVERESTIMATE else 1.0
