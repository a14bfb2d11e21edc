"""The handle by which a batch drives one of its worker processes."""

import json
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from time import monotonic

from snopt_py.batch.jobs import Job, Report
from snopt_py.batch.server import GRACE
from snopt_py.runs.exit_statuses import BAD_INPUT, FAILURE, INTERRUPTED, LIMIT

# A function at the top level of its module. It takes a job's arguments, its stem and the reading of the
# monotonic clock at which it times out. It returns an exit status.
Command = Callable[[Sequence[str], str, float], int]
# The first argument makes the process import this copy of the package, wherever it starts.
_BOOT = (
    "import sys; sys.path.insert(0, sys.argv[1]); from snopt_py.batch.server import serve; serve(sys.argv[2])"
)


class Worker:
    """The process starts with the first job, and again after each crash."""

    def __init__(self, command: Command, home: Path | None = None) -> None:
        self.command_name = f"{command.__module__}:{command.__qualname__}"
        self.home = home
        self.scratch = tempfile.TemporaryDirectory(prefix="pysnopt-")
        self.process: subprocess.Popen[bytes] | None = None
        self.was_interrupted = False

    def run(self, job: Job) -> Report:
        results, messages = Path(self.scratch.name, "results"), Path(self.scratch.name, "messages")
        results.write_bytes(b"")
        messages.write_bytes(b"")
        began, is_late, self.was_interrupted = monotonic(), threading.Event(), False

        def give_up() -> None:
            is_late.set()
            self.interrupt()

        allowed = min(job.timeout or threading.TIMEOUT_MAX, threading.TIMEOUT_MAX)
        request = {
            "command": [f"--json={results}", *job.command()],
            "stem": job.stem,
            "deadline": began + allowed,
        }
        timer = threading.Timer(allowed, give_up)
        timer.daemon = True
        timer.start()
        status = self._ask(request, messages)
        timer.cancel()
        report = Report(FAILURE if status is None else status, seconds=monotonic() - began)
        report.results = list(map(json.loads, results.read_text().splitlines()))
        report.messages = messages.read_text(errors="replace")
        self._note_mishap(report, job, status, is_late.is_set())
        if status is None or is_late.is_set():
            self._dismiss()
        return report

    def _note_mishap(self, report: Report, job: Job, status: int | None, is_late: bool) -> None:
        """A status of None means that the process gave no reply."""
        cause, report.was_killed = "", status is None
        if is_late and status in (None, INTERRUPTED):
            report.status, report.mishap = LIMIT, "timed out"
            cause = "" if report.results and status else "it timed out before it could report a point"
        elif status == INTERRUPTED or (status is None and self.was_interrupted):
            report.status, report.mishap = INTERRUPTED, "interrupted"
            cause = "" if status else "it was interrupted before it could report a point"
        elif status is None:
            report.mishap, cause = "crashed", f"its process {self._fate()}"
        elif status == BAD_INPUT:
            report.mishap = "bad input"
        if cause:
            line_end = "\n" * bool(report.messages and not report.messages.endswith("\n"))
            report.messages += f"{line_end}pysnopt: error: {job.problem}: {cause}\n"

    def interrupt(self) -> None:
        """The run gets a moment to report its point."""
        if (process := self.process) and not self.was_interrupted:
            self.was_interrupted = True
            process.terminate()
            killer = threading.Timer(GRACE, process.kill)
            killer.daemon = True
            killer.start()

    def close(self) -> None:
        self._dismiss()
        self.scratch.cleanup()

    def _ask(self, request: dict[str, object], messages: Path) -> int | None:
        """Return the exit status, or None if the process died."""
        if self.process is None or self.process.poll() is not None:
            self._dismiss()
            with messages.open("ab") as stream:
                command = [
                    sys.executable,
                    "-P",
                    "-c",
                    _BOOT,
                    str(Path(__file__).parents[2]),
                    self.command_name,
                ]
                pipe = subprocess.PIPE
                self.process = subprocess.Popen(
                    command, stdin=pipe, stdout=pipe, stderr=stream, cwd=self.home, start_new_session=True
                )
        assert self.process.stdin
        assert self.process.stdout
        with suppress(OSError, ValueError):
            self.process.stdin.write(json.dumps(request).encode() + b"\n")
            self.process.stdin.flush()
            return int(self.process.stdout.readline())
        return None

    def _fate(self) -> str:
        assert self.process
        code = self.process.wait()
        return f"died: {signal.strsignal(-code)}" if code < 0 else f"exited with status {code}"

    def _dismiss(self) -> None:
        if process := self.process:
            self.process = None
            process.kill()
            with suppress(OSError), process:
                pass
