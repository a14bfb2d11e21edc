"""Running jobs on a Dask cluster. The inputs travel with each job and the outputs with its report."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from time import monotonic, sleep
from typing import Any, NamedTuple, cast
from uuid import uuid4

from snopt_py.batch.jobs import Job, Report
from snopt_py.batch.machines import Machines
from snopt_py.batch.plan import Plan
from snopt_py.batch.pools import POLL
from snopt_py.batch.remote import Parcel, run_remotely
from snopt_py.batch.server import GRACE
from snopt_py.batch.worker import Command
from snopt_py.formats.problem_file import companion_files
from snopt_py.formats.text import replace_content
from snopt_py.model.errors import InputError, missing_extra
from snopt_py.runs.exit_statuses import BAD_INPUT, FAILURE

CONNECTION_SECONDS = 10  # how long to wait for the scheduler to answer
PER_THREAD = 2  # jobs in flight, so that the inputs are never all in memory
MOST_SENDINGS = 3  # A job is sent again if all its workers are lost, but it may be what kills them.


class _Sent(NamedTuple):
    job: Job
    future: Any
    workers: frozenset[str]  # Only these may run it, since they are known to be fit.


class ClusterPool:
    def __init__(
        self, command: Command, address: str, most_jobs: int | None, plan: Plan, warn: Callable[[str], None]
    ) -> None:
        try:
            import distributed
        except ImportError:
            raise missing_extra("--scheduler needs Dask", "cluster") from None
        if elsewhere := [name for name in plan.file_names() if Path(name).name != name]:
            raise InputError(f"{elsewhere[0]}: with --scheduler, a file option takes a name without a folder")
        self.command, self.plan, self.most_jobs = command, plan, most_jobs
        try:
            self.client = distributed.Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"{address}: no Dask scheduler answers there ({error})") from None
        try:
            self.machines = Machines(self.client, warn)
        except BaseException:
            self.client.close()
            raise
        self.remote_stop = distributed.Event(f"pysnopt-{uuid4()}", self.client)
        self.sent: list[_Sent] = []
        self.sendings = Counter[Job]()

    def run(self, jobs: Sequence[Job], stop: threading.Event) -> Iterator[tuple[Job, Report]]:
        """The scheduler gives the jobs of a worker that dies to the others."""
        waiting = list(reversed(jobs))
        with self.client:
            try:
                while (waiting or self.sent) and not stop.is_set():
                    yield from self._send(waiting)
                    if not any(each.future.done() for each in self.sent):
                        stop.wait(POLL)
                    yield from self._collect()
            finally:
                with suppress(OSError):
                    if self.sent:
                        self.remote_stop.set()
            deadline = monotonic() + GRACE + CONNECTION_SECONDS  # The runs in progress report their points.
            while self.sent and self.machines.fit and monotonic() < deadline:
                sleep(POLL)
                yield from self._collect()

    def _send(self, waiting: list[Job]) -> Iterator[tuple[Job, Report]]:
        """Fill the free places from the end of the list. Yield the jobs that cannot be sent."""
        try:
            self.machines.review(has_begun=bool(self.sendings))
        except OSError as error:  # The scheduler is gone.
            yield from ((job, _failure(job, error)) for job in [*(each.job for each in self.sent), *waiting])
            self.sent, waiting[:] = [], []
        fit = frozenset(self.machines.fit)
        for stranded in [each for each in self.sent if not (each.workers & fit or each.future.done())]:
            self.sent.remove(stranded)
            stranded.future.cancel()
            waiting.append(stranded.job)
        capacity = self.most_jobs or PER_THREAD * sum(self.machines.fit.values())
        while waiting and fit and len(self.sent) < capacity:
            job = waiting.pop()
            self.sendings[job] += 1
            try:
                if self.sendings[job] > MOST_SENDINGS:
                    raise ConnectionError("its workers were lost again and again")
                self.sent.append(_Sent(job, self._submit(job, fit), fit))
            except Exception as error:  # an input cannot be read, or the scheduler is gone
                yield job, _failure(job, error)

    def _submit(self, job: Job, workers: frozenset[str]) -> Any:
        parcel: Parcel = {}

        def pack(path: str | Path, folder: str) -> str:
            parcel[_packed(path, folder)] = Path(path).read_bytes()
            return _packed(path, folder)

        for path in companion_files(job.problem):
            pack(path, "problem")
        for path in filter(Path.is_file, self.plan.basis_inputs(job)):
            pack(path, "out")
        moved = replace(
            job,
            problem=pack(job.problem, "problem"),
            folder=Path("out"),
            specs=job.specs and pack(job.specs, "specs"),
            functions=job.functions and Path(pack(job.functions, "functions")),
        )
        arguments = self.command, moved, parcel, self.remote_stop.name
        return self.client.submit(run_remotely, *arguments, pure=False, workers=sorted(workers))

    def _collect(self) -> Iterator[tuple[Job, Report]]:
        for each in [each for each in self.sent if each.future.done()]:
            self.sent.remove(each)
            if report := _unpacked(each.job, each.future):
                yield each.job, report


def _packed(path: str | Path, folder: str) -> str:
    return f"{folder}/{Path(path).name}"


def _unpacked(job: Job, future: Any) -> Report | None:
    """Save the job's files here. Return None if it never began."""
    try:
        if (answer := cast("tuple[Report, Parcel] | None", future.result())) is None:
            return None
        report, outputs = answer
        for name, content in outputs.items():
            if name.startswith(f"{job.stem}.") and Path(name).name == name:
                replace_content(job.folder / name, content)
    except Exception as error:  # a lost worker, or a lost scheduler
        return _failure(job, error)
    report.messages = report.messages.replace(_packed(job.problem, "problem"), job.problem)
    return report


def _failure(job: Job, error: Exception) -> Report:
    if isinstance(error, FileNotFoundError | IsADirectoryError | PermissionError):
        return Report(
            BAD_INPUT, messages=f"pysnopt: error: {error.filename}: {error.strerror}\n", mishap="bad input"
        )
    return Report(FAILURE, messages=f"pysnopt: error: {job.problem}: {error!r}\n", mishap="crashed")
