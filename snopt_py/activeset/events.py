"""Why a compiled loop hands control back. All but a pause are suspicions, to be checked on fresh factors."""

from typing import Final

PAUSED: Final = 0
STATIONARY: Final = 1  # no variable improves the current phase's objective
FEASIBLE: Final = 2
RAY: Final = 3
REFACTORIZE: Final = 4  # `Basis.demand` has the reason
OUT_OF_ITERATIONS: Final = 5
OUT_OF_SUPERBASICS: Final = 6
NEGATIVE_CURVATURE: Final = 7
NEW_SUBSPACE: Final = 8  # the reduced Hessian must be formed again, or handled in another way

# Reasons to factorize, as the log numbers them.
FIRST: Final = 0
FREQUENCY: Final = 1
FILL: Final = 2
CONFIRMATION: Final = 3
STORAGE: Final = 7
ROW_RESIDUALS: Final = 10
INCONSISTENCY: Final = 11
