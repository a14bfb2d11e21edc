"""The dense engine: its first working set, its factorizations and its phases."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.basis.initial_basis import place
from snopt_py.activeset.core import snapshot as observation
from snopt_py.activeset.core.driver import Driver
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.dense.inertia_control import InertiaControl
from snopt_py.activeset.dense.iteration import DenseIteration
from snopt_py.activeset.dense.multipliers import Multipliers
from snopt_py.activeset.dense.tq_factors import TqFactors
from snopt_py.activeset.reduced_hessian.choose_direction import as_operator
from snopt_py.control.monitor import Watch
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.model.records import Iteration, Listener, Phase, WorkingSetFacts
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, Start
from snopt_py.qp.program import Program
from snopt_py.qp.settings import Settings

# The share of its normal that a row must have outside the span of the others: to be taken, and to stay.
WELL_APART, APART = 1e-7, 1e-13
LONGER_CYCLE = 10  # iterations, after each cycle of EXPAND that runs its course


class DenseEngine(Driver):
    confirms_afresh = True  # whether a verdict needs new factors

    def __init__(self, program: Program, settings: Settings, listener: Listener, watch: Watch) -> None:
        super().__init__(program, settings, listener, watch)
        self.tq = TqFactors(self.matrix)
        self.inertia = InertiaControl(self.tq, as_operator(program), settings.rank_tolerance)
        self.multipliers = Multipliers(self.tq, self.variables)
        self.ratio_test = RatioTest(self.inertia.identity, self.variables, settings)
        self.method: DenseIteration = DenseIteration(
            self.inertia, self.multipliers, self.ratio_test, self.counters, settings
        )

    def start(self, start: Start | None) -> None:
        """A basis gives the working set. Otherwise it is the constraints that nearly hold at the point."""
        size, n = self.matrix.size, self.matrix.n
        start = start or Start(np.full(size, BETWEEN, np.intc), np.zeros(size), is_basis=False)
        place(self.variables, start.state, start.value)
        state, value = np.asarray(self.variables.state), np.asarray(self.variables.value)
        if not start.is_basis:
            value[n:] = self.program.matrix @ value[:n]
            state[:] = self._crash(value)
        state[state > AT_UPPER] = BASIC
        self.variables.reset_to_bounds()
        self._factorize(WELL_APART)
        if not self._is_curved and self.matrix.m <= n:
            self._make_vertex()

    def reload(self, program: Program, guess: Reals) -> None:
        self.inertia.hessian = as_operator(program)
        super().reload(program, guess)

    def row_multipliers(self) -> Reals:
        self.multipliers.compute_multipliers()
        return np.asarray(self.multipliers.row_multipliers.value)

    def describe(self) -> Iteration:
        tq, factor, multipliers, unit = self.tq, self.inertia.factor, self.multipliers, self.program.unit
        steps = np.arange(tq.rows)
        t, r = (
            np.asarray(tq.t)[tq.free - 1 - steps, steps],
            np.diagonal(factor.entry)[: factor.size],
        )
        price = self.program.objective_unit if self.variables.objective_weight else 1.0
        norm, deleted = multipliers.norm(self.method.dimension()), self.counters.entering
        has_multipliers = norm <= multipliers.tolerance and not self.inertia.singular
        if has_multipliers:
            multipliers.compute_multipliers()
        added, artificial = (
            self.counters.left_basis,
            multipliers.reduced[self.method.dimension() : tq.nullity],
        )
        facts = WorkingSetFacts(
            deleted=self._change(deleted, self.method.deleted_state),
            added=self._change(added, self.variables.state[max(added, 0)]),
            bounds=self.matrix.n - tq.free,
            rows=tq.rows,
            artificials=tq.nullity - factor.size,
            condition=float(np.abs(t).max() / np.abs(t).min()) if len(t) else 1.0,
            last_pivot=self.inertia.last_pivot * abs(price) if self.inertia.singular else None,
            has_multipliers=has_multipliers,
            diagonals=(t, r * np.sqrt(abs(price))),
            point=Start(np.array(self.variables.state), self.variables.value * unit),
            multipliers=np.asarray(multipliers.multiplier) * price / unit * has_multipliers,
        )
        return replace(
            observation.iteration(self),
            reduced_gradient=self.counters.reduced_gradient
            * price
            / (unit[deleted] if deleted < len(unit) else 1),
            nonoptimal=(multipliers.nonoptimal + int(np.sum(np.abs(artificial) > multipliers.tolerance)))
            * has_multipliers,
            superbasics=factor.size,
            gradient_norm=norm * abs(price),
            condition=factor.condition(),
            working_set=facts,
        )

    @property
    def hessian_products(self) -> int:
        return self.inertia.products

    @property
    def _refactor_reason(self) -> RefactorReason:
        return self.method.refactor_reason

    def _change(self, j: int, state: int) -> tuple[int, str]:
        if j < 0:
            return 0, ""
        if j >= self.matrix.size:
            return j - self.matrix.size + 1, "A"
        is_equality = self.program.lower[j] == self.program.upper[j]
        return j + 1, "E" if is_equality else {AT_LOWER: "L", AT_UPPER: "U"}.get(state, "F")

    def _crash(self, value: Reals) -> Integers:
        lower, upper, unit = self.program.lower, self.program.upper, self.program.unit
        below, above = (np.abs(value - bound) / (1 / unit + np.abs(bound)) for bound in (lower, upper))
        is_near = (np.fmin(below, above) <= self.settings.crash_tolerance) | (lower == upper)
        nearer = np.where(np.isnan(below) | (above < below), AT_UPPER, AT_LOWER)
        return np.where(is_near, nearer, BASIC).astype(np.intc)

    def _make_vertex(self) -> None:
        """Temporary bounds use up the null space, so that the steps are those of the simplex method."""
        for least_share in 0.1, 0.5 / np.sqrt(max(self.matrix.n, 1)):
            for j in np.asarray(self.tq.column)[: self.tq.free].tolist():
                if self.tq.add(j, least_share):
                    self.variables.state[j] = BETWEEN

    def _factorize(self, least_share: float) -> None:
        """Equalities come first. A row that depends on those before it is let go."""
        state, n = np.asarray(self.variables.state), self.matrix.n
        self.tq.reset(np.flatnonzero(state[:n] == BASIC).astype(np.intc))
        held = n + np.flatnonzero(state[n:] != BASIC)
        is_inequality = self.program.lower[held] < self.program.upper[held]
        for j in held[np.argsort(is_inequality, kind="stable")].tolist():
            if not self.tq.add(j, least_share):
                state[j] = BASIC

    def _rebuild(self, refactor_reason: RefactorReason) -> None:
        is_routine = self.ratio_test.steps_left <= 0
        self.ratio_test.frequency += LONGER_CYCLE * is_routine
        afresh = refactor_reason != RefactorReason.CONFIRMATION or (self.confirms_afresh and not is_routine)
        if afresh:
            self._factorize(APART)
        for _ in range(2):
            self.tq.satisfy(self.variables.value, self.inertia.direction)
        self.method.refactor_reason = RefactorReason.NOT_DUE
        self._aim(reform=afresh)

    def _aim(self, reform: bool = False) -> None:
        before, tolerance = self._enter_phase(), self.optimality_tolerance
        seeking, is_curved = self.phase is Phase.FEASIBILITY, self.phase is Phase.QUADRATIC
        if not is_curved:
            self.inertia.clear()
        elif reform or before is not Phase.QUADRATIC:
            self.inertia.form(self.program.hessian, self.settings.superbasics_limit)
        if seeking:
            self.variables.set_phase_costs(0.0, 0.0, True)
        else:
            tolerance = max(
                tolerance, self.program.gradient_noise(self._compute_gradient()) * self.goal.objective
            )
            self.variables.set_phase_costs(float(self.goal.objective), self.goal.weight, False)
        self.method.refresh(seeking, is_curved, self._phase_one_tolerance if seeking else tolerance)
