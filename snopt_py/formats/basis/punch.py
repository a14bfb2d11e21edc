"""PUNCH and INSERT files: the changes that lead from the slack basis to another.

Other solvers write such files too. docs/reference/basis-files.md says how theirs differ.
"""

import re

import numpy as np

from snopt_py.formats.basis.cards import KEYS, STATES, Card, CardReader, write_cards
from snopt_py.formats.basis.readings import best_reading
from snopt_py.formats.basis.sides import Bounds, States
from snopt_py.model.problem import Problem, nonlinear_columns
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC, Start

_TAG = "PUNCH/INSERT"
# These are the ends of their NAME lines.
_CLP, _CPLEX, _GUROBI = r" (VALUES|FREEIEEE)$", r" Rows \d+ +Cols \d+$", r" \d+ Variables \d+ Constraints$"


def write_punch(problem: Problem, start: Start) -> str:
    n, state, value = len(problem.cost), start.state, start.value
    bounds, is_nonlinear = Bounds.of(problem), nonlinear_columns(problem)
    is_free = np.isinf(bounds.lower) & np.isinf(bounds.upper)
    leaving = iter((n + np.flatnonzero(state[n:] != BASIC)).tolist())
    cards = []
    for j in range(n):
        if state[j] == BASIC:
            slack = next(leaving)
            cards.append(Card("XU" if state[slack] == AT_UPPER else "XL", j, slack, value[j]))
        elif state[j] == BETWEEN:  # Where LL would lose the value, SB keeps it.
            is_kept = (
                not bounds.holds(j, AT_LOWER, value[j]) if is_nonlinear[j] else is_free[j] and not value[j]
            )
            cards.append(Card("LL" if is_kept else "SB", j, -1, value[j]))
        elif state[j] != AT_LOWER or problem.lower[j] != 0:
            cards.append(Card(KEYS[state[j]], j, -1, value[j]))
    cards += [Card("SB", j, -1, value[j]) for j in range(n, len(state)) if KEYS[state[j]] == "SB"]
    return write_cards(problem, _TAG, cards)


def read_insert(text: str, source: str, problem: Problem) -> Start:
    reader, bounds = CardReader(text, source, problem), Bounds.of(problem)
    cards, size = reader.cards(("XL", "XU", "LL", "UL", "SB", "BS")), len(bounds.lower)
    start = _follow(cards, problem, bounds)
    state, range_states, value = start.state[:size], start.state[size:], start.value[:size]
    if re.search(_GUROBI, reader.title) or any(card.variable >= size for card in cards):
        _take_in_ranges(state, range_states, bounds)
    names_slacks = bounds.prefer_finite(state)
    if _TAG in reader.title and not names_slacks:
        return Start(state, value)

    # Other solvers leave out every column that is on its lower bound, whatever its magnitude.
    is_unnamed = ~bounds.is_row & ~np.isin(np.arange(size), [card.variable for card in cards])
    from_lower = np.where(is_unnamed & bounds.two_sided(), AT_LOWER, state).astype(np.intc)
    readings = [from_lower] if re.search(f"{_CLP}|{_CPLEX}|{_GUROBI}", reader.title) else [state, from_lower]
    readings += [bounds.with_ranges_reversed(reading) for reading in readings]
    return Start(best_reading(problem, readings, value), value)


def _follow(cards: list[Card], problem: Problem, bounds: Bounds) -> Start:
    """The result has room for Gurobi's columns at its end."""
    (m, n), is_nonlinear = problem.matrix.shape, nonlinear_columns(problem)
    state = np.concatenate([bounds.smallest().state[:n], np.repeat([BASIC, AT_LOWER], m)]).astype(np.intc)
    start, entering = Start(state, np.zeros(len(state))), []
    for key, j, slack, value in cards:
        if state[j] in (BASIC, SUPERBASIC) or (slack >= 0 and state[slack] != BASIC):
            continue
        start.value[j] = value or 0.0
        if slack >= 0:
            state[j], state[slack] = BASIC, STATES[key]
        elif key == "BS":
            state[j] = SUPERBASIC
            entering.append(j)
        elif key != "SB" and value is not None and j < n and is_nonlinear[j]:
            state[j] = STATES[key] if bounds.holds(j, STATES[key], value) else BETWEEN
        else:
            state[j] = STATES[key]

    # BS names no slack to leave. Unless LL or UL on a row makes room, the variable stays superbasic.
    leaving = {j: key for key, j, *_ in cards if key in ("LL", "UL") and n <= j < n + m and state[j] == BASIC}
    for j, slack in zip(entering, leaving, strict=False):
        state[j], state[slack] = BASIC, STATES[leaving[slack]]
    return start


def _take_in_ranges(state: States, range_states: States, bounds: Bounds) -> None:
    """Gurobi makes a ranged row an equality: its activity and the added column sum to its upper bound."""
    rows, is_ranged = state[len(state) - len(range_states) :], bounds.two_sided()[bounds.is_row]
    is_held = is_ranged & (rows != BASIC)
    rows[is_held] = np.where(range_states[is_held] == AT_UPPER, AT_LOWER, AT_UPPER)
    rows[range_states == BASIC] = BASIC
