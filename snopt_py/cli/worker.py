"""A batch's worker process, which runs the command for one job after another."""

import json
import os
import signal
import sys
import threading
from pathlib import Path
from time import sleep

from snopt_py.batch.worker import GRACE
from snopt_py.cli.main import run_in_batch
from snopt_py.runs.exit_statuses import INTERRUPTED


def serve() -> None:
    """The user's functions may read and print, so the requests and replies leave the standard streams."""
    requests, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()
    home = Path.cwd()
    for request in map(json.loads, requests):
        os.chdir(home)
        status = run_in_batch(request["command"], request["stem"])
        sys.stderr.flush()
        print(status, file=replies, flush=True)


def _end_with(parent: int) -> None:
    """A batch that is killed cannot stop its workers."""
    while os.getppid() == parent:
        sleep(GRACE / 10)
    os.kill(os.getpid(), signal.SIGTERM)
    sleep(GRACE)
    os._exit(INTERRUPTED)
