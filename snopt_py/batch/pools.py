"""Where the jobs run: in processes on this machine, or on a Dask cluster."""

import threading
from collections.abc import Iterator, Sequence
from queue import Empty, SimpleQueue
from typing import Protocol

from snopt_py.batch.jobs import Job, Report
from snopt_py.batch.worker import Command, Worker
from snopt_py.runs.exit_statuses import FAILURE

POLL = 0.1  # seconds between looks at the stop flag


class Pool(Protocol):
    def run(self, jobs: Sequence[Job], stop: threading.Event) -> Iterator[tuple[Job, Report]]:
        """Yield the jobs as they finish. After `stop`, those that have not begun are left out."""


class LocalPool:
    def __init__(self, command: Command, size: int) -> None:
        self.command = command
        self.size = size

    def run(self, jobs: Sequence[Job], stop: threading.Event) -> Iterator[tuple[Job, Report]]:
        waiting: SimpleQueue[Job] = SimpleQueue()
        finished: SimpleQueue[tuple[Job, Report] | None] = SimpleQueue()
        for job in jobs:
            waiting.put(job)

        def drive(worker: Worker) -> None:
            try:
                while not stop.is_set():
                    job = waiting.get_nowait()
                    finished.put((job, _run(worker, job)))
            except Empty:
                pass
            finally:
                worker.close()
                finished.put(None)

        workers = [Worker(self.command) for _ in range(min(self.size, len(jobs)))]
        for worker in workers:
            threading.Thread(target=drive, args=[worker], daemon=True).start()
        busy = len(workers)
        try:
            while busy:
                for worker in workers if stop.is_set() else ():
                    worker.interrupt()
                try:
                    item = finished.get(timeout=POLL)
                except Empty:
                    continue
                busy -= item is None
                yield from [item] if item else []
        finally:
            for worker in workers:
                worker.interrupt()


def _run(worker: Worker, job: Job) -> Report:
    try:
        return worker.run(job)
    except OSError as error:
        return Report(FAILURE, messages=f"pysnopt: error: {job.problem}: {error}\n", mishap="crashed")
