"""What the logs can say of the basis after a step."""

import numpy as np

from snopt_py.activeset.basis.basis import Basis
from snopt_py.model.records import BasisFacts


def basis_facts(basis: Basis, has_exchanged: bool) -> BasisFacts:
    """If new factors are due, the exchange has not updated the old ones."""
    variables, moving = basis.variables, np.array(basis.head[: basis.m + basis.superbasics])
    was_checked = basis.steps > 0 and basis.steps % basis.check_frequency == 0
    was_updated = has_exchanged and basis.lu.updates > 0 and not basis.is_due()
    return BasisFacts(
        row_error=basis.row_error if was_checked else None,
        last_in_spike=basis.lu.last_in_spike() if was_updated else None,
        moving=moving,
        values=np.asarray(variables.value)[moving] * np.asarray(variables.unit)[moving],
    )
