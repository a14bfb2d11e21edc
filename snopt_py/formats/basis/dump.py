"""DUMP and LOAD files: the state and the value of every variable."""

import numpy as np
from numpy.typing import NDArray

from snopt_py.formats.basis.cards import KEYS, STATES, Card, CardReader, write_cards
from snopt_py.formats.basis.sides import Bounds
from snopt_py.model.problem import Problem, function_rows
from snopt_py.model.start import AT_LOWER, BASIC, BETWEEN, SUPERBASIC, Start


def write_dump(problem: Problem, start: Start) -> str:
    bounds, is_nonlinear = Bounds.of(problem), _nonlinear_rows(problem)
    cards = []
    for j, (state, value) in enumerate(zip(start.state.tolist(), start.value.tolist(), strict=True)):
        # Where LL would be read as the bound, SB keeps the value.
        is_kept = state == BETWEEN and not (is_nonlinear[j] or bounds.holds(j, AT_LOWER, value))
        cards.append(Card("LL" if is_kept else KEYS[state], j, -1, value))
    return write_cards(problem, "DUMP/LOAD", cards)


def read_load(text: str, source: str, problem: Problem) -> Start:
    bounds, is_nonlinear = Bounds.of(problem), _nonlinear_rows(problem)
    start, vacancies = bounds.smallest(), len(problem.row_names)
    for key, j, _, value in CardReader(text, source, problem).cards(("LL", "UL", "BS", "SB")):
        if start.state[j] in (BASIC, SUPERBASIC):
            continue
        state = STATES[key]
        if state == BASIC:
            state, vacancies = BASIC if vacancies > 0 else SUPERBASIC, vacancies - 1
        elif state != SUPERBASIC and value is not None and not is_nonlinear[j]:
            state = state if bounds.holds(j, state, value) else BETWEEN
        start.state[j], start.value[j] = state, value or 0.0
    bounds.prefer_finite(start.state)
    return start


def _nonlinear_rows(problem: Problem) -> NDArray[np.bool_]:
    """Such a row's value is that of its function, which may be far from the bound that holds its slack."""
    m, n = problem.matrix.shape
    return np.isin(np.arange(n + m), n + function_rows(problem))
