"""The nonlinear part of an MPS problem: leading rows and columns, and the user's funobj and funcon."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from inspect import signature
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.model import checks
from snopt_py.model.errors import InputError, InputWarning
from snopt_py.options.table import Options


class Routines(NamedTuple):
    source: str
    funobj: Callable[..., Any] | None
    funcon: Callable[..., Any] | None
    matmod: Callable[..., Any] | None = None
    hessian: Callable[..., Any] | None = None
    scales: Callable[..., Any] | None = None
    funres: Callable[..., Any] | None = None

    @property
    def objective_name(self) -> str:
        """The name of the function that gives the objective."""
        return "funres" if self.funres else "funobj"


class Extent(NamedTuple):
    """How many leading rows and columns are nonlinear."""

    rows: int
    objective_columns: int
    jacobian_columns: int


def find_extent(options: Options, routines: Routines | None, source: str) -> Extent:
    """`Nonlinear variables` stands for the other two counts, where there is a function for them."""
    both, rows = options.nonlinear_variables, options.nonlinear_constraints
    has_objective = not rows or bool(routines and (routines.funobj or routines.funres))
    extent = Extent(
        rows,
        options.given.get("nonlinear_objective_variables", both * has_objective),
        options.given.get("nonlinear_jacobian_variables", both * bool(rows)),
    )
    if bool(extent.rows) != bool(extent.jacobian_columns):
        raise InputError(f"{source}: Nonlinear constraints and Nonlinear Jacobian variables need each other")
    if routines is None or not (routines.funobj or routines.funres or routines.funcon):
        if any(extent):
            raise InputError(f"{source}: the options declare nonlinear variables, but no functions are given")
        return extent
    if routines.funobj and routines.funres:
        raise InputError(
            f"{routines.source}: funobj and funres are both defined, but a problem takes one of them"
        )
    if not any(extent):
        raise InputError(
            f"{routines.source}: the functions need the option Nonlinear variables, to have an x"
        )
    for name, count, phrase in (
        (routines.objective_name, extent.objective_columns, "Nonlinear objective variables"),
        ("funcon", extent.rows, "Nonlinear constraints"),
    ):
        if count and getattr(routines, name) is None:
            raise InputError(f"{routines.source}: {phrase} is {count}, but there is no function {name}")
        if not count and getattr(routines, name) is not None:
            warnings.warn(
                f"{routines.source}: {name} is not used, because {phrase} is 0", InputWarning, stacklevel=1
            )
    return extent


def describe_functions(
    routines: Routines | None, options: Options, extent: Extent, n: int, rows: Integers, *entries: Any
) -> dict[str, Any]:
    """The arguments for Problem. `entries` are the Jacobian's rows, columns and values in the file."""
    arguments: dict[str, Any] = {}
    if routines and routines.funobj and extent.objective_columns:
        funobj = _with_problem_number(routines.funobj, options.problem_number)
        arguments["objective"] = Objective(funobj, extent.objective_columns)
        arguments["objective_columns"] = np.arange(extent.objective_columns)
    if routines and routines.funres and extent.objective_columns:
        funres = _with_problem_number(routines.funres, options.problem_number)
        arguments["residuals"] = Residuals(funres, extent.objective_columns)
        arguments["objective_columns"] = np.arange(extent.objective_columns)
    if routines and routines.funcon and extent.rows:
        row, column, value = np.searchsorted(rows, entries[0]).astype(np.intc), entries[1], entries[2]
        funcon = _with_problem_number(routines.funcon, options.problem_number)
        sparse, all_known = options.jacobian == "Sparse", options.given.get("derivative_level", 3) >= 2
        arguments["constraints"] = Constraints(funcon, extent, row, column, value, sparse, all_known)
        arguments["nonlinear_rows"] = rows
        arguments["constraint_columns"] = np.arange(extent.jacobian_columns)
        arguments["jacobian_pattern"] = (
            sp.coo_array((value, (row, column)), (len(rows), n)) if sparse else None
        )
    if routines and routines.hessian and arguments:
        hessian = _with_problem_number(routines.hessian, options.problem_number)
        arguments["lagrangian_hessian"] = Hessian(hessian, max(extent[1:]))
    return arguments


def _with_problem_number(routine: Callable[..., Any], number: int) -> Callable[..., Any]:
    try:
        return partial(routine, nprob=number) if "nprob" in signature(routine).parameters else routine
    except ValueError:  # Some compiled functions have no signature.
        return routine


@dataclass(frozen=True)
class Objective:
    """The user's funobj, as a function of all the columns."""

    funobj: Callable[..., Any]
    columns: int

    def __call__(self, x: Reals) -> Any:
        result = self.funobj(x[: self.columns])
        if not checks.is_pair(result, 1) or result[1] is None:
            return result
        if np.size(result[1]) != self.columns:
            raise InputError(f"funobj returned {np.size(result[1])} derivatives for {self.columns} variables")
        return result[0], np.concatenate([np.ravel(result[1]), np.zeros(len(x) - self.columns)])


@dataclass(frozen=True)
class Residuals:
    """The user's funres, as a function of all the columns."""

    funres: Callable[..., Any]
    columns: int

    def __call__(self, x: Reals) -> Any:
        result = self.funres(x[: self.columns])
        if len(x) == self.columns or not checks.has_jacobian(result) or result[1] is None:
            return result
        shape, given = (np.size(result[0]), self.columns), result[1]
        if np.shape(given) != shape and not (min(shape) == 1 and np.shape(given) == (max(shape),)):
            raise InputError(f"funres returned a Jacobian of shape {np.shape(given)}, not {shape}")
        if sp.issparse(given):
            return result[0], sp.hstack(
                [given.reshape(shape), sp.coo_array((shape[0], len(x) - self.columns))]
            )
        return result[0], np.pad(np.reshape(given, shape), ((0, 0), (0, len(x) - self.columns)))


@dataclass(frozen=True)
class Hessian:
    """The user's hessian, as a function of all the columns."""

    hessian: Callable[..., Any]
    columns: int

    def __call__(self, x: Reals, multipliers: Reals, weight: float) -> sp.csc_array:
        matrix = checks.sparse(
            "the Hessian", self.hessian(x[: self.columns], multipliers, weight), self.columns
        )
        if matrix.shape[0] != self.columns:
            raise InputError(f"hessian returned a matrix of shape {matrix.shape}, which is not square")
        matrix.resize((len(x), len(x)))
        return matrix


@dataclass(frozen=True)
class Constraints:
    """The user's funcon, as a function of all the columns. Its MPS entries are in the file's order."""

    funcon: Callable[..., Any]
    extent: Extent
    row: Integers
    column: Integers
    value: Reals
    sparse: bool
    unset_are_constant: bool

    def __call__(self, x: Reals) -> Any:
        m, n = self.extent.rows, self.extent.jacobian_columns
        result = self.funcon(x[:n])
        if not checks.is_pair(result, m) or result[1] is None:
            return result
        jacobian = result[1].tocoo() if sp.issparse(result[1]) else self._entries(np.atleast_1d(result[1]))
        if jacobian.shape != (m, n):
            raise InputError(f"funcon returned a Jacobian of shape {jacobian.shape}, not {(m, n)}")
        return result[0], sp.coo_array((jacobian.data, (jacobian.row, jacobian.col)), (m, len(x)))

    def _entries(self, given: Any) -> sp.coo_array:
        """A vector lists the entries by columns. One that is None is left unset."""
        m, n = self.extent.rows, self.extent.jacobian_columns
        listed = self.sparse and given.shape == self.value.shape
        if not listed and given.shape not in ((m, n), (m * n,)):
            count = len(self.value) if self.sparse else m * n
            raise InputError(f"funcon returned a Jacobian of shape {given.shape}, not {(m, n)} or {(count,)}")
        given = given if listed else given.reshape((m, n), order="F")
        values = given.astype(np.float64)
        if given.dtype == object and self.unset_are_constant:
            constants = (
                self.value
                if listed
                else sp.coo_array((self.value, (self.row, self.column)), (m, n)).toarray()
            )
            values = np.where(np.equal(given, None), constants, values)  # type: ignore[call-overload]
        return sp.coo_array((values, (self.row, self.column)) if listed else values, (m, n))
