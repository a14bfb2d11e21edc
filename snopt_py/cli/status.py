"""The line on a terminal that shows a long solve going on, while its SUMMARY goes to a file."""

import shutil
import sys
from time import perf_counter

from snopt_py.model.escapes import visible
from snopt_py.model.phase import Phase
from snopt_py.model.records import Iteration, Listener, Major, Record

DELAY, INTERVAL = 0.5, 0.1  # seconds before the first line, and between lines
_ERASE = "\r\x1b[K"


class StatusLine(Listener):
    log_frequencies = (50,)
    wants_progress = True

    def __init__(self, name: str) -> None:
        self.name = visible(name)
        self.began = perf_counter()
        self.due = self.began + DELAY
        self.major = self.minor = ""
        self.is_shown = False

    def hear(self, record: Record) -> None:
        if isinstance(record, Major):
            errors = f"feasible {record.feasibility:.1e}  optimal {record.optimality:.1e}"
            self.major, self.minor = (
                f"major {record.number}  {errors}  objective {record.objective:.7g}",
                f"itn {record.iterations}",
            )
        elif isinstance(record, Iteration):
            seeking = record.phase is Phase.FEASIBILITY
            figure = (
                f"infeasibility {record.sum_of_infeasibilities:.4g}"
                if seeking
                else f"objective {record.objective:.7g}"
            )
            self.minor = f"itn {record.number}" + f"  {figure}" * (not self.major)
        if self.minor and (now := perf_counter()) >= self.due:
            text = f"{self.name}  {now - self.began:.0f} s  {self.minor}  {self.major}"
            print(
                _ERASE + text[: shutil.get_terminal_size().columns - 1], end="", file=sys.stderr, flush=True
            )
            self.due, self.is_shown = now + INTERVAL, True

    def erase(self) -> None:
        print(_ERASE * self.is_shown, end="", file=sys.stderr, flush=True)
