"""The sections that hold a Hessian: QUADOBJ, QMATRIX and QSECTION."""

import numpy as np
import scipy.sparse as sp

from snopt_py.formats.mps.deck import QUADRATIC_SECTIONS, Deck, repeats
from snopt_py.formats.mps.names import Names
from snopt_py.formats.mps.sets import Pairs
from snopt_py.linalg.sparse.arrays import integers


def read_hessian(deck: Deck, rows: Names, columns: Names, objective: int | None) -> sp.csc_array | None:
    present = [name for name in deck.sections if name in QUADRATIC_SECTIONS]
    if not present:
        return None
    name, (header, arguments, _) = present[0], deck.sections[present[0]]
    if len(present) > 1:
        deck.fail(deck.sections[present[1]].header, f"{name} has already given the Hessian")
    if (
        name == "QSECTION"
        and arguments
        and rows.find(deck.scanner, integers(1, arguments[0]))[0] != objective
    ):
        deck.fail(header, "this QSECTION is not the objective's, and quadratic constraints are not supported")
    cards = deck.cards(name, 3, columns)
    deck.require_fields(cards, np.isin(cards.length, [3, 5]), "a column and one or two columns with values")
    pairs, declared = Pairs.of(cards), columns.count
    named = np.concatenate([cards.first, pairs.field])
    numbers = columns.find(deck.scanner, named, True).astype(np.int64)
    column, row = numbers[pairs.card], numbers[len(cards.first) :]
    value, n, is_new = deck.numbers(pairs.field + 1), columns.count, numbers >= declared
    deck.warn(named[is_new][~repeats(numbers[is_new])], lambda word: f"column '{word}' is not in COLUMNS")

    deck.refuse(pairs.field[repeats(column * n + row)], lambda _: "this Hessian entry is given twice")
    given = sp.csc_array((value, (row, column)), (n, n))
    if name == "QMATRIX":
        unequal = np.abs(given[column, row] - value) > 1e-12 * np.abs(value) if len(value) else value != 0
        deck.refuse(
            pairs.field[unequal], lambda _: "QMATRIX is not symmetric here; for one triangle use QUADOBJ"
        )
        return given
    mirrored = repeats(np.minimum(row, column) * n + np.maximum(row, column))
    deck.refuse(pairs.field[mirrored], lambda _: f"{name} holds one triangle; for both use QMATRIX")
    return sp.csc_array(given + given.T - sp.diags_array(given.diagonal()))
