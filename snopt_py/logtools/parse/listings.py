"""The lines of a solution listing, in each dialect. The heading says where its columns are."""

import re
from collections.abc import Callable
from functools import partial
from math import inf
from typing import NamedTuple

from snopt_py.logtools.parse.numbers import WIDTH, read_fields
from snopt_py.logtools.parse.records import Entry
from snopt_py.report import table

NO_BOUND = 1e20  # what E format prints for an infinite bound
VIOLATED = 1e-6  # the relative violation that earns the key I, where a listing prints no keys


class Section(NamedTuple):
    is_of_rows: bool
    read: Callable[[str], Entry | None]
    continues: bool = False  # It adds to the rows of the section before.


def read_section_heading(line: str) -> Section | None:
    if match := re.match(r"  Number  \.(\.\.Row\.|Column)\. +State", line):
        return Section(
            match[1] != "Column", partial(_mps_style, start=match.end(), is_column=match[1] == "Column")
        )
    if match := re.match(
        r" (Variable|Linear constrnt|Nonlin constrnt) +State(?= {6}Value +Lower bound)", line
    ):
        return Section(match[1] != "Variable", partial(_npsol_style, start=match.end() - 1), continues=True)
    if match := re.match(r" (Variable|Constraint) +State(?= +Value +Lower bound)", line):
        return Section(match[1] != "Variable", partial(_qpopt_style, start=match.end()))
    if match := re.match(r" (Variable|Constraint) +lower bound(?= +value)", line):
        return Section(match[1] != "Variable", partial(_filter_style, start=match.end() - WIDTH))
    return None


def _mps_style(line: str, start: int, is_column: bool) -> Entry | None:
    if not line[:8].strip().isdigit() or len(line) < start + 5 * WIDTH + 7:
        return None
    value, gradient, lower, upper, dual = read_fields(line, start, 5)
    name, key, state = line[10 : start - 6].rstrip(), line[start - 5].strip(), line[start - 3 : start].strip()
    # The objective row's multiplier is a convention, which not every log follows. It is no shadow price.
    is_objective = state == "BS" and min(abs(lower), upper) >= NO_BOUND and abs(dual) == 1
    lower, dual = -inf if lower == inf else lower, 0.0 if is_objective else dual
    return Entry(name, key, state, value, lower, upper, dual, (gradient,) * is_column)


def _qpopt_style(line: str, start: int) -> Entry | None:
    if not line[start - 13 : start - 6].strip().isdigit() or len(line) < start + 4 * WIDTH:
        return None
    value, lower, upper, dual = read_fields(line, start, 4)
    name, key, state = line[1 : start - 13].rstrip(), line[start - 5].strip(), line[start - 2 : start]
    return Entry(name, key, state, value, -inf if lower == inf else lower, upper, dual)


def _npsol_style(line: str, start: int) -> Entry | None:
    """A row or column without a name is known by its kind and its number."""
    number = line[start - 13 : start - 7].strip()
    if not number.isdigit() or len(line) <= start + 3 * WIDTH + WIDTH // 2:
        return None
    value, lower, upper, dual = read_fields(line, start, 4)
    name, key, state = line[1 : start - 13].rstrip(), line[start - 4].strip(), line[start - 2 : start]
    name = f"{name} {number}" if name in ("variable", "lincon", "nlncon") else name
    return Entry(name, key, state, value, -inf if lower == inf else lower, upper, dual)


def _filter_style(line: str, start: int) -> Entry | None:
    """filterSQP's listing has no states or keys, but the figures imply them."""
    if not re.fullmatch(rf"(?: +{table.NUMBER}| *\*+){{4}}", line[start:]) or len(line) != start + 4 * WIDTH:
        return None
    lower, value, upper, dual = read_fields(line, start, 4)
    lower, upper = -inf if lower <= -NO_BOUND else lower, inf if upper >= NO_BOUND else upper
    state = "EQ" if lower == upper else "FR" if not dual else "LL" if value - lower < upper - value else "UL"
    key = "I" * (max(lower - value, value - upper) > VIOLATED * (1 + abs(value)))
    return Entry(line[1:start].rstrip(), key, state, value, lower, upper, dual)
