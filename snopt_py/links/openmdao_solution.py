"""A driver's `pyopt_solution`, with the attributes of pyOptSparse's. All is in the driver's scaling."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from snopt_py.links.openmdao_model import Model, by_name
from snopt_py.model.problem import Problem, Vector
from snopt_py.model.result import Result

INFINITY = 1e20  # It stands for a bound that a variable lacks.


class Inform(dict[str, Any]):
    """pyOptSparse has a dictionary up to version 2.13, and then an object with attributes. This is both."""

    def __init__(self, value: int, text: str) -> None:
        super().__init__(value=value, text=text)
        self.value, self.message = value, text


@dataclass
class Objective:
    name: str
    value: float
    scale: float = 1.0


@dataclass
class Variable:
    name: str
    value: float
    lower: float
    upper: float
    type: str = "c"
    scale: float = 1.0
    offset: float = 0.0


@dataclass
class Constraint:
    """A group of rows. None stands for a bound that one lacks."""

    name: str
    ncon: int
    value: Vector
    lower: list[float | None]
    upper: list[float | None]
    linear: bool
    scale: float = 1.0


class Solution:
    def __init__(self, model: Model, problem: Problem, result: Result, seconds: float) -> None:
        variables, self.name = model.driver._designvars, problem.name
        self.optInform, self.fStar = Inform(result.info, result.message), result.objective
        self.xStar, self.lambdaStar = (
            by_name(result.x, variables),
            by_name(result.row_dual, model.constraints),
        )
        self.objectives = {model.responses[0]: Objective(model.responses[0], result.objective)}
        bounds = np.clip([problem.lower, problem.upper], -INFINITY, INFINITY)
        self.variables = {
            name: [Variable(f"{name}_{k}", *entry) for k, entry in enumerate(entries.tolist())]
            for name, entries in by_name(np.vstack([result.x, bounds]).T, variables).items()
        }
        rows = by_name(np.vstack([result.row_activity + model.offset, model.row_bounds]).T, model.constraints)
        self.constraints = {
            name: Constraint(
                name, len(each), each[:, 0], _bounds(each[:, 1]), _bounds(each[:, 2]), name in model.linear
            )
            for name, each in rows.items()
        }
        self.userObjCalls, self.userObjTime = model.runs.calls, model.runs.seconds
        self.userSensCalls, self.userSensTime = model.derivatives.calls, model.derivatives.seconds
        self.optTime, self.optCodeTime = seconds, seconds - model.all_work.seconds
        self.interfaceTime = model.all_work.seconds - self.userObjTime - self.userSensTime

    def getDVs(self) -> dict[str, Any]:
        """A variable with one entry is a number."""
        return {name: x.copy() if len(x) != 1 else float(x[0]) for name, x in self.xStar.items()}

    def summary_str(self, minimal_print: bool = False, print_multipliers: bool = False) -> str:
        """With `minimal_print`, only what is on or beyond a bound is listed."""
        entries: list[tuple[Any, ...]] = [
            (each.name, each.lower, each.value, each.upper)
            for group in self.variables.values()
            for each in group
        ]
        for name, group in self.constraints.items():
            columns = group.lower, group.value, group.upper, *[self.lambdaStar[name]] * print_multipliers
            entries += [(f"{name}_{k}", *entry) for k, entry in enumerate(zip(*columns, strict=True))]
        width = max(len(entry[0]) for entry in [("Name",), *entries])
        heading = "Lower", "Value", "Upper", *["Multiplier"] * print_multipliers
        lines = [
            f"{self.name}: inform {self.optInform.value}, {self.optInform.message}",
            f"Objective {self.fStar:.10g}, after {self.userObjCalls} model runs",
            "Name".ljust(width) + "".join(f"{word:>16}" for word in heading),
        ]
        for name, *figures in entries:
            if not minimal_print or _is_active(*figures[:3]):
                lines.append(name.ljust(width) + "".join(map(_figure, figures)))
        return "\n".join(lines)

    def __str__(self) -> str:
        return self.summary_str(print_multipliers=True)


def _bounds(side: Vector) -> list[float | None]:
    return [bound if abs(bound) < INFINITY else None for bound in side.tolist()]


def _is_active(lower: float | None, value: float, upper: float | None) -> bool:
    margin = 1e-6 * (1 + abs(value))
    return (lower is not None and value <= lower + margin) or (upper is not None and value >= upper - margin)


def _figure(value: float | None) -> str:
    return f"{'None':>16}" if value is None or abs(value) == INFINITY else f"{value:16.7e}"
