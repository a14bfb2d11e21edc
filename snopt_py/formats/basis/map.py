"""OLD, NEW and BACKUP BASIS files: one digit for each variable, then the values that digits cannot give."""

import math
import re
import warnings

import numpy as np
from numpy.typing import NDArray

from snopt_py.formats.basis.errors import DamagedBasisError, ForeignBasisError
from snopt_py.formats.basis.readings import best_reading
from snopt_py.formats.basis.sides import Bounds
from snopt_py.model.errors import InputWarning
from snopt_py.model.problem import Problem, nonlinear_columns
from snopt_py.model.records import Checkpoint
from snopt_py.model.start import AT_LOWER, BASIC, BETWEEN, SUPERBASIC, Start

DIGITS_PER_LINE = 80
_DIMENSIONS = re.compile(r"M=\s*(\d{1,18})\s*N=\s*(\d{1,18})\s*SB=", re.IGNORECASE)
_VALUE_LINE = re.compile(
    r"\s*(\d{1,18})(?:\s*([-+ ](?:\d+\.?\d*|\.\d+)(?:[ED][-+]?\d+)?))?\s*", re.IGNORECASE
)


def write_basis_map(problem: Problem, point: Checkpoint, status: str) -> str:
    state, value, origin = point.start.state, point.start.value, problem._origin
    objective = "" if origin.objective_row is None else problem.row_names[origin.objective_row]
    digits = (np.where(state == BETWEEN, AT_LOWER, state) + ord("0")).astype(np.uint8).tobytes().decode()
    valued = (state == SUPERBASIC) | (state == BETWEEN)
    if nonlinear_columns(problem).any():  # Recomputed values would change the gradient.
        valued[: len(problem.cost)] |= state[: len(problem.cost)] == BASIC
    lines = [
        f"{problem.name:8}  ITN{point.iteration:8d}    {status:12}  NINF{point.infeasibilities:7d}"
        f"      OBJ{point.objective:21.12E}",
        f"OBJ={objective:8} RHS={origin.rhs:8} RNG={origin.ranges:8} BND={origin.bounds:8} "
        f"M={len(problem.row_names):7d} N={len(problem.cost):7d} SB={np.sum(state == SUPERBASIC):5d}",
        *(digits[k : k + DIGITS_PER_LINE] for k in range(0, len(digits), DIGITS_PER_LINE)),
        *(f"{j + 1:8d}{value[j]:24.16E}" for j in np.flatnonzero(valued)),
        f"{0:8d}",
    ]
    return "\n".join(lines) + "\n"


def read_basis_map(text: str, source: str, problem: Problem) -> Start:
    lines = [(f"{source}, line {k}", line) for k, line in enumerate(text.split("\n"), 1) if line.strip()]
    m, n = problem.matrix.shape
    dimensions = _DIMENSIONS.search(lines[1][1]) if len(lines) > 1 else None
    if dimensions is None:
        raise DamagedBasisError(f"{source}, line 2: a basis map has M=, N= and SB= here")
    if (int(dimensions[1]), int(dimensions[2])) != (m, n):
        raise ForeignBasisError(
            f"{lines[1][0]}: the basis is for {dimensions[1]} rows and {dimensions[2]} columns, "
            f"but the problem has {m} and {n}"
        )
    name = re.split(r"ITN(?=[\s\d]|$)", lines[0][1].upper())[0].strip()
    if name and not problem.name.upper().startswith(name):
        message = f"{lines[0][0]}: the basis was saved for problem '{name}', not '{problem.name}'"
        warnings.warn(message, InputWarning, stacklevel=2)

    map_end = 2 + math.ceil((n + m) / DIGITS_PER_LINE)
    state = _read_states(lines[2:map_end], source, n + m, m)
    value, bounds = _read_values(lines[map_end:], source, state), Bounds.of(problem)
    if bounds.prefer_finite(state):  # The map names the bounds of slacks, as MINOS's do.
        state = best_reading(problem, [state, bounds.with_ranges_reversed(state)], value)
    return Start(state, value)


def _read_states(lines: list[tuple[str, str]], source: str, size: int, m: int) -> NDArray[np.intc]:
    for k, (place, line) in enumerate(lines):
        expected = min(DIGITS_PER_LINE, size - k * DIGITS_PER_LINE)
        if not re.fullmatch(f"[0-3]{{{expected}}}", line.strip()):
            raise DamagedBasisError(f"{place}: this line should hold {expected} digits from 0 to 3")
    digits = "".join(line.strip() for _, line in lines)
    if len(digits) < size:
        raise DamagedBasisError(f"{source}: the file ends after {len(digits)} of its {size} states")
    if (basics := digits.count(str(BASIC))) != m:
        raise DamagedBasisError(f"{source}: {basics} variables are marked basic, but there are {m} rows")
    return (np.frombuffer(digits.encode(), np.uint8) - ord("0")).astype(np.intc)


def _read_values(lines: list[tuple[str, str]], source: str, state: NDArray[np.intc]) -> NDArray[np.float64]:
    value = np.full(len(state), np.nan)
    for place, line in lines:
        found = _VALUE_LINE.fullmatch(line.expandtabs())
        if found and int(found[1]) == 0:
            break
        number = float(found[2].upper().replace("D", "E")) if found and found[2] else math.nan
        if not (found and int(found[1]) <= len(state) and math.isfinite(number)):
            raise DamagedBasisError(f"{place}: this line should hold an index up to {len(state)} and a value")
        value[int(found[1]) - 1] = number
    else:
        raise DamagedBasisError(
            f"{source}: the closing line 0 is missing, so the file may have been cut short"
        )
    if len(missing := np.flatnonzero((state == SUPERBASIC) & np.isnan(value))):
        raise DamagedBasisError(f"{source}: superbasic variable {missing[0] + 1} has no value")
    state[~np.isnan(value) & (state < SUPERBASIC)] = BETWEEN
    return np.where(np.isnan(value), 0.0, value)
