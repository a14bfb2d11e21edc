"""Standard error, and the signals."""

import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from pathlib import Path

from snopt_py.model.escapes import visible


class Console:
    def __init__(self) -> None:
        self.stop = threading.Event()
        self.deadline = inf  # A signal after this reading of the monotonic clock is a batch's time-out.
        self.warnings: list[str] = []
        self._has_work_to_report = False
        for name, mode in ("stdin", "r"), ("stdout", "w"), ("stderr", "w"):
            if getattr(sys, name) is None:  # the caller closed it
                setattr(sys, name, Path(os.devnull).open(mode))  # noqa: SIM115
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")

    def error(self, text: str) -> None:
        for line in text.split("\n"):
            print(f"pysnopt: error: {visible(line)}", file=sys.stderr)

    def show_warning(self, message: Warning | str, *_: object, **__: object) -> None:
        self.warnings.append(str(message))
        print(f"pysnopt: warning: {visible(str(message))}", file=sys.stderr)

    @contextmanager
    def catching_signals(self) -> Iterator[None]:
        previous = {
            number: signal.signal(number, self._on_signal) for number in (signal.SIGINT, signal.SIGTERM)
        }
        try:
            yield
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)

    @contextmanager
    def running(self, solving: bool = True) -> Iterator[None]:
        """While solving, a signal asks the solver to stop and report. Otherwise it interrupts at once."""
        before, self._has_work_to_report = self._has_work_to_report, solving
        try:
            yield
        finally:
            self._has_work_to_report = before

    def _on_signal(self, *_: object) -> None:
        if not self._has_work_to_report:
            raise KeyboardInterrupt
        self.stop.set()
