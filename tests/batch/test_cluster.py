"""Batches on a Dask cluster, whose machines are processes on this one."""

import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from batches import LEAST_AREA, index, results, silos, wait_for

# A machine loads one of these as it starts.
WITHOUT_PACKAGE = "import sys\nsys.modules['snopt_py'] = None\n"
OTHER_VERSION = "import snopt_py\nsnopt_py.__version__ = '0.0.1'\n"


class Cluster(ExitStack):
    def start(self, *arguments, **settings):
        process = self.enter_context(subprocess.Popen([sys.executable, "-m", *arguments], **settings))
        self.callback(process.kill)
        return process

    def machine(self, kind, preload, *flags):
        """Each has a folder of its own, so that no file is shared."""
        folder = Path(f"machine{len(list(Path().glob('machine*')))}").absolute()
        folder.mkdir()
        (folder / "preload.py").write_text(preload)
        flags += "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        flags += "--scheduler-file", Path("scheduler.json").absolute(), "--preload", "preload.py"
        environment = os.environ | {
            "MARKS": str(Path("marks").absolute()),
            "DASK_TEMPORARY_DIRECTORY": str(folder),
        }
        return self.start(
            f"distributed.cli.dask_{kind}", *flags, cwd=folder, env=environment, stderr=subprocess.DEVNULL
        )

    def scheduler(self, preload=""):
        def address():
            text = Path("scheduler.json").read_text() if Path("scheduler.json").exists() else ""
            return text.endswith("}") and json.loads(text)["address"]

        process = self.machine("scheduler", preload, "--port", "0")
        self.address = wait_for(address)
        return process

    def worker(self, preload=""):
        return self.machine("worker", preload, "--nthreads", "1", "--no-nanny")

    def batch(self, *arguments):
        with Path("errors").open("w") as errors:
            return self.start(
                "snopt_py", *arguments, "--scheduler", self.address, stdout=subprocess.DEVNULL, stderr=errors
            )


@pytest.fixture
def cluster():
    Path("marks").mkdir()
    with Cluster() as cluster:
        yield cluster


def errors():
    return Path("errors").read_text()


def test_a_cluster_needs_no_shared_files_and_survives_the_loss_of_every_worker(command, cluster):
    arguments = [*silos(**{f"silo{k}": 3.5 for k in range(3)}), "--option", "Dump file dump"]
    cluster.scheduler()
    first, batch = cluster.worker(), cluster.batch(*arguments)
    wait_for(Path("marks", str(first.pid)).exists)
    first.kill()
    cluster.worker(OTHER_VERSION)
    wait_for(lambda: "has snopt-py 0.0.1, but" in errors())
    cluster.worker()
    assert batch.wait(120) == 0
    assert "3 skipped" in command(*arguments, "--resume")[1]
    assert [each["objective"] for each in results().values()] == [LEAST_AREA] * 3
    assert sorted(each["file"] for each in results().values()) == arguments[:3]
    assert len(list(Path("out").glob("silo*.*"))) == 9
    assert command("diff", "out", "out")[:2] == (0, "6 same\n")


def test_the_jobs_of_a_lost_worker_go_to_another(command, cluster):
    arguments = [*silos(**{f"silo{k}": 3.5 for k in range(6)}), "--option", "Dump file dump"]
    cluster.scheduler()
    workers, batch = [cluster.worker(), cluster.worker()], cluster.batch(*arguments)
    busy = int(wait_for(lambda: next(Path("marks").iterdir(), None)).name)
    next(worker for worker in workers if worker.pid == busy).kill()
    assert batch.wait(120) == 0
    assert "6 skipped" in command(*arguments, "--resume")[1]
    assert [each["objective"] for each in results().values()] == [LEAST_AREA] * 6
    assert len(list(Path("out").glob("silo*.*"))) == 18
    assert command("diff", "out", "out")[:2] == (0, "12 same\n")


def test_a_batch_waits_for_a_worker_and_refuses_one_without_the_package(cluster):
    cluster.scheduler()
    batch = cluster.batch(*silos(good=3.0))
    wait_for(lambda: f"waiting for a worker to join {cluster.address}" in errors())
    worker = cluster.worker(WITHOUT_PACKAGE)
    assert (batch.wait(60), worker.poll()) == (2, None)
    assert "error: the worker tcp://127.0.0.1:" in errors()
    assert "cannot import snopt-py" in errors()
    assert index()[0]["error"] == "not run"


def test_a_scheduler_with_another_version_is_refused(command, cluster):
    scheduler = cluster.scheduler(OTHER_VERSION)
    status, _, said = command(*silos(good=3.0), "--scheduler", cluster.address)
    assert (status, scheduler.poll(), Path("out").exists()) == (2, None, False)
    assert f"the scheduler {cluster.address} has snopt-py 0.0.1" in said


def test_ctrl_c_ends_the_jobs_in_progress(cluster):
    """The job would sleep for longer than this test waits."""
    cluster.scheduler()
    worker, batch = cluster.worker(), cluster.batch(*silos(asleep="3.3 ", never=3.3))
    wait_for(lambda: Path("marks", str(worker.pid)).exists())
    batch.send_signal(signal.SIGINT)
    assert (batch.wait(60), worker.poll()) == (130, None)
    assert sorted(line["status"] or line["error"] for line in index()) == ["interrupted", "not run"]
    assert [each["info"] for each in results().values()] == [71]
