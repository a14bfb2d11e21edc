"""What a caller asks of one run."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.arrays import integers
from snopt_py.model.iterate import Iterate
from snopt_py.model.problem import Problem
from snopt_py.model.records import Callback, Listener
from snopt_py.model.result import Result
from snopt_py.model.start import BETWEEN, Start
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.specs import Block, Line


class Previous(NamedTuple):
    """Where an earlier run stood, for a warm start to continue from."""

    start: Start
    columns: int

    @staticmethod
    def of(earlier: Result | Iterate) -> "Previous":
        if (start := earlier._start) is None:
            value = np.concatenate([earlier.x, earlier.row_activity])
            start = Start(integers(len(value), BETWEEN), value, False, earlier.row_dual)
        return Previous(start, len(earlier.x))


@dataclass(kw_only=True, slots=True)
class Request:
    problem: Problem
    options: SparseOptions
    print_path: Path | None = None
    summary_path: Path | None = None
    json_path: Path | None = None
    previous: Previous | None = None
    callback: Callback | None = None
    observer: Listener | None = None  # a further listener, such as the status line
    stop: threading.Event | None = None
    deadline: float = inf  # A stop after this reading of the monotonic clock counts as a time limit.
    source: str = ""  # the problem's file; runs on one source may replace each other's basis files
    stem: str = ""  # for the files that a solver names itself, if they are wanted
    # What the logs say of the input.
    block: Block | None = None
    overrides: Sequence[Line] = ()
    read_seconds: float | None = None
    mps_lines: Sequence[str] = ()
    warnings: Sequence[str] = ()
