"""The part of a job that runs on a cluster's worker."""

import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from snopt_py.batch.jobs import Job, Report
from snopt_py.batch.worker import Command, Worker

Parcel = dict[str, bytes]  # files by their relative paths
LOOK_SECONDS = 0.25  # A running job asks the scheduler this often whether the batch was stopped.


def run_remotely(command: Command, job: Job, parcel: Parcel, stop_name: str) -> tuple[Report, Parcel] | None:
    """Return None if the batch was stopped before the job began. `stop_name` is that of a Dask event."""
    import distributed

    stop = distributed.Event(stop_name)
    if stop.is_set():
        return None
    with tempfile.TemporaryDirectory(prefix="pysnopt-") as name, ThreadPoolExecutor(1) as thread:
        home = Path(name)
        for relative, content in parcel.items():
            (home / relative).parent.mkdir(exist_ok=True)
            (home / relative).write_bytes(content)
        worker = Worker(command, home)
        try:
            running = thread.submit(worker.run, job)
            while not wait([running], LOOK_SECONDS).done:
                if stop.is_set():
                    worker.interrupt()
            report = running.result()
        finally:
            worker.close()
        outputs = (path for path in (home / job.folder).glob("*") if path.is_file())
        return report, {path.name: path.read_bytes() for path in outputs}
