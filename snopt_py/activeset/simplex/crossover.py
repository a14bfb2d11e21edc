"""The crossover from an interior solution of an LP to a basis (Bixby and Saltzman 1994).

The first basis has as many as possible of the variables that are on no bound, and slacks in the other rows.
The dual and the primal push phases then make it fit the solution. The simplex method goes on from it.
"""

from contextlib import suppress

import numpy as np

from snopt_py.activeset.basis.factorize_and_repair import BasisError, Factorizer
from snopt_py.activeset.core.stop_reason import StopReason
from snopt_py.activeset.simplex.push import Pushes
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.csc_products import combined_rows
from snopt_py.model.parts import Part
from snopt_py.model.records import Event
from snopt_py.model.start import AT_LOWER, AT_UPPER
from snopt_py.qp.working_set import WorkingSet

TOLERANCE_SHARE = 0.01  # The pushes are this much stricter than the simplex method that checks them.
PUSHES_PER_CHECK = 32  # The watch is asked after this many pushes.


def cross_over(factorizer: Factorizer, solution: WorkingSet, multipliers: Reals, optimality: float) -> None:
    """The solution must be within its bounds. Its variables are on a bound or SUPERBASIC."""
    basis, monitor, program = factorizer.basis, factorizer.monitor, factorizer.program
    variables, state = basis.variables, np.asarray(basis.variables.state)
    state[:], np.asarray(variables.value)[:] = solution.state, solution.value
    reduced_cost = np.append(program.cost - combined_rows(program.matrix, multipliers), multipliers)
    inward = (state == AT_LOWER) * 1.0 - (state == AT_UPPER)
    reduced_cost[(inward * reduced_cost <= 0.0) & (program.lower < program.upper)] = 0.0
    tolerances = TOLERANCE_SHARE * variables.tolerance, TOLERANCE_SHARE * optimality
    pushes = Pushes(basis, solution.value.copy(), reduced_cost, *tolerances)
    monitor.announce(Part.CROSSOVER)
    with suppress(BasisError):  # The simplex method meets the same error, and reports it.
        factorizer.build_sparse_basis()
        factorizer.refactorize(RefactorReason.FIRST)
        for is_dual, event in (True, Event.DUAL_PUSHES), (False, Event.PRIMAL_PUSHES):
            pushes.begin(is_dual)
            _complete_phase(pushes, factorizer)
            monitor.notify(event, pushes.count)
    np.asarray(variables.value)[:] = pushes.value


def _complete_phase(pushes: Pushes, factorizer: Factorizer) -> None:
    basis, reason = factorizer.basis, StopReason.PAUSED
    while reason is not StopReason.STATIONARY and not factorizer.monitor.watch.verdict():
        if (reason := pushes.run(PUSHES_PER_CHECK)) is StopReason.REFACTORIZE:
            np.asarray(basis.variables.value)[:] = pushes.value
            factorizer.refactorize(basis.refactor_reason)
