"""Running jobs on a Dask cluster. The inputs travel with each job and the outputs with its report."""

import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from snopt_py.batch.jobs import Job, Report
from snopt_py.batch.plan import Plan
from snopt_py.batch.pools import POLL
from snopt_py.batch.worker import Command, Worker
from snopt_py.formats.problem_file import companion_files
from snopt_py.formats.text import replace_content
from snopt_py.model.errors import InputError, missing_extra
from snopt_py.runs.exit_statuses import BAD_INPUT, FAILURE

CONNECTION_SECONDS = 10  # how long to wait for the scheduler to answer
PER_THREAD = 2  # jobs in flight, so that the inputs are never all in memory
Parcel = dict[str, bytes]  # files by their relative paths


class ClusterPool:
    def __init__(self, command: Command, address: str, most_jobs: int | None, plan: Plan) -> None:
        try:
            import distributed
        except ImportError:
            raise missing_extra("--scheduler needs Dask", "cluster") from None
        if elsewhere := [name for name in plan.file_names() if Path(name).name != name]:
            raise InputError(f"{elsewhere[0]}: with --scheduler, a file option takes a name without a folder")
        self.command = command
        self.plan = plan
        self.most_jobs = most_jobs
        try:
            self.client = distributed.Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"{address}: no Dask scheduler answers there ({error})") from None

    def run(self, jobs: Sequence[Job], stop: threading.Event) -> Iterator[tuple[Job, Report]]:
        """The scheduler gives the jobs of a worker that dies to the others."""
        waiting, running = list(reversed(jobs)), dict[Any, Job]()
        with self.client:
            while (waiting or running) and not stop.is_set():
                free_slots = self._capacity() - len(running) if waiting else 0
                for job in [waiting.pop() for _ in range(min(free_slots, len(waiting)))]:
                    try:
                        running[self._submit(job)] = job
                    except Exception as error:  # an input cannot be read, or the scheduler is gone
                        yield job, _failure(job, error)
                while running and not any(future.done() for future in running) and not stop.wait(POLL):
                    pass
                for future in [future for future in running if future.done()]:
                    job = running.pop(future)
                    yield job, _collect(job, future)

    def _capacity(self) -> int:
        with suppress(OSError):
            return self.most_jobs or PER_THREAD * max(sum(self.client.nthreads().values()), 1)
        return PER_THREAD

    def _submit(self, job: Job) -> Any:
        parcel: Parcel = {}

        def pack(path: str | Path, folder: str) -> str:
            name = f"{folder}/{Path(path).name}"
            parcel[name] = Path(path).read_bytes()
            return name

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
        return self.client.submit(run_remotely, self.command, moved, parcel, pure=False)


def run_remotely(command: Command, job: Job, parcel: Parcel) -> tuple[Report, Parcel]:
    with tempfile.TemporaryDirectory(prefix="pysnopt-") as name:
        home = Path(name)
        for relative, content in parcel.items():
            (home / relative).parent.mkdir(exist_ok=True)
            (home / relative).write_bytes(content)
        worker = Worker(command, home)
        try:
            report = worker.run(job)
        finally:
            worker.close()
        return report, {
            path.name: path.read_bytes() for path in (home / job.folder).glob("*") if path.is_file()
        }


def _collect(job: Job, future: Any) -> Report:
    try:
        report, outputs = cast("tuple[Report, Parcel]", future.result())
        for name, content in outputs.items():
            if name.startswith(f"{job.stem}.") and Path(name).name == name:
                replace_content(job.folder / name, content)
    except Exception as error:  # a lost worker, a lost scheduler, or a worker that lacks this package
        return _failure(job, error)
    return report


def _failure(job: Job, error: Exception) -> Report:
    if isinstance(error, FileNotFoundError | IsADirectoryError | PermissionError):
        return Report(
            BAD_INPUT, messages=f"pysnopt: error: {error.filename}: {error.strerror}\n", mishap="bad input"
        )
    return Report(FAILURE, messages=f"pysnopt: error: {job.problem}: {error!r}\n", mishap="crashed")
