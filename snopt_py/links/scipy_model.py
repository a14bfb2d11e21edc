"""A Problem from the arguments of scipy.optimize.minimize."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint
from scipy.sparse.linalg import LinearOperator

from snopt_py.linalg.sparse.arrays import reals
from snopt_py.links.stacking import stacked, stacked_jacobians, stacked_values
from snopt_py.model import checks
from snopt_py.model.errors import InputError, InputWarning
from snopt_py.model.problem import Problem, Vector, empty_matrix

COMPLEX_STEP = 1e-30  # complex-step differences have no cancellation, so the step can be tiny
FINEST, FINEST_DIFFERENCED = 1e-9, 1e-7  # the least tolerances with given and with differenced derivatives
SCHEMES = None, False, "2-point", "3-point"  # the solver chooses between forward and central differences


class Objective:
    def __init__(self, fun: Callable[..., Any], jac: Any, args: tuple[Any, ...]) -> None:
        self.fun = _with(fun, args)
        self.returns_pair = jac is True
        self.jac = None if self.returns_pair else _derivative(self.fun, jac, args, "jac")
        self.calls = 0

    @property
    def is_differenced(self) -> bool:
        return not (self.returns_pair or self.jac)

    def __call__(self, x: Vector) -> Any:
        self.calls += 1
        value = self.fun(x.copy())
        return tuple(value) if self.returns_pair else (value, self.jac(x) if self.jac else None)


@dataclass
class Block:
    """The rows of one constraint. It has either a `matrix` or a function."""

    lower: Vector
    upper: Vector
    matrix: Any = None
    fun: Callable[[Vector], Any] | None = None
    jac: Callable[[Vector], Any] | None = None
    hess: Any = None
    pattern: Any = None

    def unknown_jacobian(self, x: Vector) -> Any:
        """NaN stands for what is to be differenced."""
        return (
            np.full((len(self.lower), len(x)), np.nan)
            if self.pattern is None
            else sp.coo_array(self.pattern) * np.nan
        )


class Model:
    def __init__(self, objective: Objective, x0: Vector, bounds: Any, constraints: Any) -> None:
        self.objective = objective
        self.x0 = x0
        self.lower, self.upper = _bounds(bounds, len(x0))
        self.has_bounds = bounds is not None
        self.constraint_calls = self.hessian_calls = 0
        is_single = isinstance(constraints, dict | LinearConstraint | NonlinearConstraint)
        inside = np.minimum(np.maximum(x0, self.lower), self.upper)
        given = [constraints] if is_single else constraints or ()
        with np.errstate(all="ignore"):  # Each function is called once, to count its rows.
            self.blocks = [_block(each, inside) for each in given]
        self.nonlinear = [block for block in self.blocks if block.fun]
        self._functions = [block.fun for block in self.blocks if block.fun]
        self._jacobians = [block.jac or block.unknown_jacobian for block in self.nonlinear]
        self._sizes = [len(block.lower) for block in self.nonlinear]
        self._has_jacobian = any(block.jac for block in self.nonlinear)

    @property
    def derivative_level(self) -> int:
        return (not self.objective.is_differenced) + 2 * all(block.jac for block in self.nonlinear)

    @property
    def finest_tolerance(self) -> float:
        return FINEST if self.derivative_level == 3 else FINEST_DIFFERENCED

    def problem(self, objective_hessian: Callable[[Vector], Any] | None = None, **more: Any) -> Problem:
        """The further arguments go to Problem. If `residuals` is one of them, it replaces the objective."""
        blocks, none, n = self.blocks, reals(0), len(self.x0)
        arguments: dict[str, Any] = {"constraints": self._rows} if self.nonlinear else {}
        if 0 < len(self.nonlinear) < len(blocks):
            is_nonlinear = [bool(block.fun) for block in blocks for _ in block.lower]
            arguments["nonlinear_rows"] = np.flatnonzero(is_nonlinear)
        if len(self.nonlinear) < len(blocks):
            parts = [empty_matrix(len(each.lower), n) if each.fun else each.matrix for each in blocks]
            arguments["matrix"] = stacked(parts)
        if any(block.pattern is not None for block in self.nonlinear):
            parts = [
                np.ones((len(each.lower), n)) if each.pattern is None else each.pattern
                for each in self.nonlinear
            ]
            arguments["jacobian_pattern"] = sp.vstack([sp.coo_array(part) for part in parts])
        if objective_hessian and all(callable(block.hess) for block in self.nonlinear):
            arguments["lagrangian_hessian"] = lambda *point: self._hessian(objective_hessian, *point)
        return Problem(
            x0=self.x0,
            lower=self.lower,
            upper=self.upper,
            objective=None if "residuals" in more else self.objective,
            row_lower=np.concatenate([none, *(block.lower for block in blocks)]),
            row_upper=np.concatenate([none, *(block.upper for block in blocks)]),
            **arguments,
            **more,
        )

    def by_block(self, rows: Any, blocks: list[Block]) -> list[Any]:
        ends = accumulate((len(block.lower) for block in blocks), initial=0)
        return [rows[first:stop] for first, stop in pairwise(ends)]

    def _rows(self, x: Vector) -> tuple[Vector, Any]:
        self.constraint_calls += 1
        values = stacked_values(self._functions, x)
        return values, stacked_jacobians(self._jacobians, self._sizes, x) if self._has_jacobian else None

    def _hessian(
        self, of_objective: Callable[[Vector], Any], x: Vector, multipliers: Vector, weight: float
    ) -> Any:
        self.hessian_calls += 1
        pairs = zip(self.nonlinear, self.by_block(multipliers, self.nonlinear), strict=True)
        total = sum((_matrix(block.hess(x, -y)) for block, y in pairs), weight * _matrix(of_objective(x)))
        return 0.5 * (total + total.T)


def _with(function: Callable[..., Any], args: Any) -> Callable[[Any], Any]:
    return (lambda x: function(x, *args)) if len(args) else function


def _matrix(given: Any) -> sp.csc_array:
    given = given @ np.eye(given.shape[1]) if isinstance(given, LinearOperator) else given
    return sp.csc_array(given if sp.issparse(given) else np.atleast_2d(np.asarray(given, float)))


def _derivative(
    fun: Callable[[Any], Any], jac: Any, args: tuple[Any, ...], what: str
) -> Callable[[Vector], Any] | None:
    if callable(jac):
        return _with(jac, args)
    if jac == "cs":
        return lambda x: (
            np.transpose([np.ravel(fun(x + step)).imag for step in 1j * COMPLEX_STEP * np.eye(len(x))])
            / COMPLEX_STEP
        )
    if jac not in SCHEMES:
        raise InputError(f"{what} must be a function, '2-point', '3-point', 'cs' or None, not {jac!r}")
    return None


def _bounds(bounds: Any, n: int) -> tuple[Vector, Vector]:
    if isinstance(bounds, Bounds):
        sides = [bounds.lb, bounds.ub]
    else:
        pairs: list[Any] = list(() if bounds is None else bounds) or [(None, None)]
        try:
            sides = list(zip(*[(_number(lower), _number(upper)) for lower, upper in pairs], strict=True))
        except (TypeError, ValueError, IndexError):
            raise InputError("bounds must be a Bounds, or a pair of numbers for each variable") from None
    # None has become NaN, which these functions pass over.
    return np.fmax(_spread("bounds", sides[0], n), -np.inf), np.fmin(_spread("bounds", sides[1], n), np.inf)


def _number(bound: Any) -> Any:
    return bound if bound is None or isinstance(bound, int | float) else np.ravel(bound)[0]


def _spread(what: str, given: Any, size: int) -> Vector:
    values = np.array(given, float).ravel()
    if len(values) not in (1, size):
        raise InputError(f"{what} has {len(values)} entries, not {size}")
    return values if len(values) == size else values.repeat(size)


def _block(constraint: Any, x: Vector) -> Block:
    if isinstance(constraint, dict):
        return _from_dictionary(constraint, x)
    if isinstance(constraint, LinearConstraint):
        if (columns := np.shape(constraint.A)[1]) != len(x):
            raise InputError(f"a LinearConstraint has {columns} columns, but x0 has {len(x)} entries")
        matrix = (
            checks.sparse("matrix", constraint.A, columns)
            if sp.issparse(constraint.A)
            else np.asarray(constraint.A)
        )
        return Block(
            _spread("lb", constraint.lb, matrix.shape[0]),
            _spread("ub", constraint.ub, matrix.shape[0]),
            matrix,
        )
    if not isinstance(constraint, NonlinearConstraint):
        raise InputError(
            f"a constraint must be a dict, LinearConstraint or NonlinearConstraint, not {constraint!r}"
        )
    if constraint.keep_feasible is not False and np.any(constraint.keep_feasible):
        warnings.warn("keep_feasible has no effect on a nonlinear constraint", InputWarning, stacklevel=4)
    m, pattern = _count_rows(constraint.fun, x), constraint.finite_diff_jac_sparsity
    if pattern is not None and (pattern := _matrix(pattern)).shape != (m, len(x)):
        cause = f"finite_diff_jac_sparsity is ignored: its shape is {pattern.shape}, not {m, len(x)}"
        warnings.warn(cause, InputWarning, stacklevel=4)
        pattern = None
    return Block(
        _spread("lb", constraint.lb, m),
        _spread("ub", constraint.ub, m),
        None,
        constraint.fun,
        _derivative(constraint.fun, constraint.jac, (), "a constraint's jac"),
        constraint.hess,
        pattern,
    )


def _from_dictionary(given: dict[str, Any], x: Vector) -> Block:
    kind, args, jac = str(given.get("type")).lower(), given.get("args", ()), given.get("jac")
    if kind not in ("eq", "ineq") or not callable(given.get("fun")):
        raise InputError("a constraint dict needs a function 'fun', and 'type' 'eq' or 'ineq'")
    fun = _with(given["fun"], args)
    m = _count_rows(fun, x)
    upper = reals(m, 0.0 if kind == "eq" else np.inf)
    return Block(reals(m), upper, None, fun, _derivative(fun, jac, args, "a constraint's jac"))


def _count_rows(fun: Callable[[Vector], Any], x: Vector) -> int:
    value = fun(x.copy())
    return 1 if isinstance(value, float) else int(np.size(value))
