"""The dense engine as QPOPT runs it: with a limit on each phase, and second-order tests at the end."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.dense.critical_cone import PARALLEL, CriticalCone, Undecided
from snopt_py.activeset.dense.solver import DenseEngine
from snopt_py.control.monitor import Watch
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Event, Listener, Phase
from snopt_py.model.start import BASIC, Start
from snopt_py.pipelines.settings import engine_settings
from snopt_py.qp.program import Program
from snopt_py.solvers.qpopt.options import QpoptOptions


class QpoptEngine(DenseEngine):
    def __init__(self, program: Program, options: QpoptOptions, listener: Listener, watch: Watch) -> None:
        settings = replace(
            engine_settings(options),
            rank_tolerance=options.rank_tolerance,
            infinite_step=options.infinite_step,
        )
        super().__init__(program, settings, listener, watch)
        self._allowances = {False: options.feasibility_phase_limit, True: options.iterations_limit}
        self._is_optimizing = False
        self.method.may_diverge = program.may_be_indefinite
        self.counters.limit = self._allowances[False]

    def critical_cone(self) -> CriticalCone:
        self.multipliers.compute_multipliers()
        multiplier = np.asarray(self.multipliers.multiplier)
        return CriticalCone(self.program, self.variables, multiplier, self.multipliers.tolerance)

    def _enter_phase(self) -> Phase | None:
        """The log has two lines for the first feasible point: one for each phase."""
        becomes_feasible = self.phase in (None, Phase.FEASIBILITY) and not self.variables.count_violated()
        if becomes_feasible and self.goal.objective:
            self.report()
            self._reported -= 1
            self.counters.begin(-1, 0.0)
        before = super()._enter_phase()
        self._allowances[self._is_optimizing] = self.counters.limit - self.counters.iterations
        self._is_optimizing = self.phase is not Phase.FEASIBILITY and self.goal.objective
        self.counters.limit = self.counters.iterations + self._allowances[self._is_optimizing]
        return before

    def _judge_stationary_point(self) -> Outcome | None:
        if self.phase is not Phase.QUADRATIC or not self.program.may_be_indefinite:
            return super()._judge_stationary_point()
        cone = self.critical_cone()
        try:
            direction = cone.descent()
        except Undecided:
            return Outcome.DEAD_POINT
        return Outcome.OPTIMAL if direction is None else self._follow(direction, cone)

    def _follow(self, direction: Reals, cone: CriticalCone) -> Outcome | None:
        """Along negative curvature, the best step is to the nearest constraint."""
        program, value, n = self.program, np.array(self.variables.value), len(direction)
        rate = np.concatenate([direction, program.matrix @ direction])
        scale = np.concatenate([np.ones(n), np.sqrt(program.matrix.power(2).sum(axis=1))])
        moving = (np.abs(rate) > 2 * PARALLEL * scale) & ~cone.held
        room = np.where(rate > 0, program.upper, program.lower) - value
        length = (room[moving] / rate[moving]).min()
        if length == np.inf:
            self.method.entering = int(np.abs(direction * program.unit[:n]).argmax())
            self.method.sign = direction[self.method.entering]
            return Outcome.UNBOUNDED
        slope = np.asarray(self.variables.gradient)[:n] @ direction
        if length <= 0 or slope + 0.5 * length * direction @ program.hessian_times(direction) >= 0:
            return Outcome.DEAD_POINT
        if self.counters.iterations >= self.counters.limit:
            return Outcome.ITERATION_LIMIT
        self.monitor.notify(Event.NEGATIVE_CURVATURE)
        state = np.where(moving, BASIC, self.variables.state).astype(np.intc)
        self.start(Start(state, value + length * rate))
        self.counters.begin(-1, 0.0)
        self.counters.count(length, False)
        self._restore_bounds()
        return None
