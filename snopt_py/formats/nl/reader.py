"""Reading a Problem from a .nl file. Expressions that are linear or quadratic become coefficients."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

from snopt_py.autodiff.functions import ScalarFunction, VectorFunction, multiply_out
from snopt_py.autodiff.nodes import Nodes
from snopt_py.formats.nl import suffixes
from snopt_py.formats.nl.header import read_header
from snopt_py.formats.nl.segments import Segments
from snopt_py.formats.text import read_text
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.errors import InputError, InputWarning
from snopt_py.model.problem import Expansion, Origin, Problem


def read_nl(content: bytes, source: str, name_files: list[Path], chosen: int | None = None) -> Problem:
    """`chosen` is the number of the objective, from 1. With 0 there is none, and by default the first."""
    header, tokens = read_header(content, source)
    if chosen is not None and chosen > header.objectives:
        raise InputError(
            f"{source}, line 2: there is no objective {chosen}; the file has {header.objectives}"
        )
    number, has_doubt = (0, header.objectives > 1) if chosen is None else (chosen - 1, False)
    segments = Segments(header, tokens, suffixes.OF_SETS | (suffixes.OF_BLENDS if has_doubt else {}))
    segments.read()
    nodes = segments.graph.nodes()
    rows, row_constants = _rows(segments, nodes)
    objective, expansion = _objective(segments, nodes, number, rows_are_linear="constraints" not in rows)
    lower, upper = segments.bounds.get("b", np.zeros((0, 2))).T
    try:
        problem = Problem(
            **rows,
            **objective,
            lower=lower,
            upper=upper,
            x0=segments.guess("x"),
            maximize=number in segments.maximized,
            column_scale=suffixes.scales(segments.suffixes, suffixes.OF_COLUMNS, header.columns),
            row_scale=suffixes.scales(segments.suffixes, suffixes.OF_ROWS, header.rows),
            name=header.name,
            column_names=_names(name_files, ".col", header.columns, 0),
            row_names=_names(name_files, ".row", header.rows, header.objectives),
        )
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    duals = segments.guess("d")
    problem._origin = Origin(
        format="nl",
        initial=suffixes.advanced_basis(problem, duals, segments.suffixes),
        multipliers=duals,
        row_constants=row_constants,
        expansion=expansion,
    )
    if header.integers:
        _warn(f"{source}, line 7: integer variables are treated as continuous: the relaxation is solved")
    if has_doubt:
        _warn(f"{source}, line 2: of the {header.objectives} objectives, only the first is used")
    if ignored := suffixes.unused(segments.suffixes):
        _warn(f"{source}: suffixes are ignored ({', '.join(ignored)})")
    return problem


def _rows(segments: Segments, nodes: Nodes) -> tuple[dict[str, Any], Reals]:
    """The arguments for Problem, and the constants that were moved from linear rows to their bounds."""
    m, n = segments.header.rows, segments.header.columns
    roots = np.array([segments.expressions["C"][i] for i in range(m)], np.intc)
    curved = np.asarray(nodes.degree)[roots] > 1
    constants = np.zeros(m)
    constants[~curved], slopes = VectorFunction(nodes, roots[~curved].tolist())(np.zeros(n))
    if not np.isfinite(constants).all():
        raise InputError(
            f"{segments.tokens.name}: C{np.argmin(np.isfinite(constants))} is undefined everywhere"
        )
    matrix = segments.linear["J"].matrix()
    matrix += sp.csc_array((slopes.data, (np.flatnonzero(~curved)[slopes.row], slopes.col)), (m, n))
    lower, upper = segments.bounds.get("r", np.zeros((0, 2))).T - constants
    arguments = {"matrix": matrix, "row_lower": lower, "row_upper": upper}
    if curved.any():
        function = VectorFunction(nodes, roots[curved].tolist())
        arguments |= {"constraints": function, "nonlinear_rows": np.flatnonzero(curved)}
        arguments |= {"jacobian_pattern": function.pattern()}
    return arguments, constants


def _objective(
    segments: Segments, nodes: Nodes, number: int, rows_are_linear: bool
) -> tuple[dict[str, Any], Expansion | None]:
    header = segments.header
    if number not in segments.expressions["O"]:
        return {"cost": np.zeros(header.columns)}, None
    cost = segments.linear["G"].row(number) + 0.0
    root = segments.expressions["O"][number]
    function = ScalarFunction(nodes, root)
    written = {
        "cost": cost,
        "objective": function,
        "objective_columns": np.sort(function.tape.pattern.column),
    }
    if nodes.degree[root] > 1 + rows_are_linear or not (quadratic := multiply_out(function)):
        return written, None
    if not np.isfinite(quadratic.constant):
        raise InputError(f"{segments.tokens.name}: O{number} is undefined everywhere")
    expansion = Expansion(quadratic.constant, cost + quadratic.cost, quadratic.hessian, written)
    return {"constant": expansion.constant, "cost": expansion.cost, "hessian": expansion.hessian}, expansion


def _names(files: list[Path], suffix: str, count: int, others: int) -> list[str] | None:
    """A .row file goes on to name the objectives."""
    path = next((path for path in files if path.suffix == suffix), None)
    if path is None:
        return None
    names = [name for line in read_text(path).split("\n") if (name := line.strip())]
    if len(names) in (count, count + others) and len(set(names[:count])) == count:
        return names[:count]
    _warn(f"{path}: this is ignored, because it does not hold {count} different names")
    return None


def _warn(text: str) -> None:
    warnings.warn(text, InputWarning, stacklevel=4)
