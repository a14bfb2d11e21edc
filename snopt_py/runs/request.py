"""What a caller asks of one run."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path

from snopt_py.model.iterate import Iterate
from snopt_py.model.problem import (
    Problem,
)
from snopt_py.model.records import Listener
from snopt_py.model.result import Result
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.specs import Block, Line


@dataclass(kw_only=True, slots=True)
class Request:
    problem: Problem
    options: SparseOptions
    print_path: Path | None = None
    summary_path: Path | None = None
    json_path: Path | None = None
    previous: Result | None = None  # the result that a warm start continues
    callback: Callable[[Iterate], object] | None = None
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
