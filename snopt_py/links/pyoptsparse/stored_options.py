"""The options of a run. SNOPT's callers expect them to live in the array cw, so it holds their lines."""

from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from snopt_py.links.keywords import read_line
from snopt_py.model.errors import InputError
from snopt_py.options.specs import Line

Characters = NDArray[Any]
STICKY = "Sticky parameters"
FIRST_WORD = 64  # Some versions of pyOptSparse write names to the words before this.
MARK = b"snopt-py"


def stored_lines(cw: Characters) -> list[str]:
    """An array that SNOPT itself wrote has none."""
    text = cw[FIRST_WORD:].tobytes()
    return text[len(MARK) :].decode(errors="replace").rstrip().splitlines() if text.startswith(MARK) else []


def store_lines(cw: Characters, lines: list[str]) -> None:
    room = cw[FIRST_WORD:]
    if len(text := MARK + "\n".join(lines).encode()) > room.nbytes:
        raise InputError(f"the options take {len(text)} characters, so raise the Total character workspace")
    room[...] = np.frombuffer(text.ljust(room.nbytes), room.dtype).reshape(room.shape)


def add_line(cw: Characters, line: str) -> None:
    """It replaces an earlier line for the same options, so that many restarts cannot fill the array."""
    line = " ".join(line.split())
    store_lines(cw, [*(old for old in stored_lines(cw) if _names(old) != _names(line)), line])


def take_lines(cw: Characters) -> list[str]:
    """Return the lines for a run. They stay in the array for the next one only if they are to be sticky."""
    lines = stored_lines(cw)
    sticky = [line for line in lines if _names(line) == {STICKY}]
    if not any(line.lower().endswith(("yes", "1")) for line in sticky):
        store_lines(cw, [])
    return [line for line in lines if line not in sticky]


@lru_cache(256)
def _names(line: str) -> frozenset[str]:
    with suppress(InputError):
        return frozenset(read_line(Line("", line), "snopt").given or [line])
    return frozenset([line])
