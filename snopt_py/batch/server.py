"""The inside of a worker process, which runs one job after another."""

import json
import os
import signal
import sys
import threading
from pathlib import Path
from pkgutil import resolve_name
from time import sleep

from snopt_py.runs.exit_statuses import INTERRUPTED

GRACE = 2.0  # seconds between asking a process to stop and killing it


def serve(command_name: str) -> None:
    """Answer each request on standard input with the exit status of the command `module:function`."""
    # The user's functions may read and print, so the requests and replies leave the standard streams.
    requests, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()
    command, home = resolve_name(command_name), Path.cwd()
    for request in map(json.loads, requests):
        os.chdir(home)
        status = command(request["command"], request["stem"], request["deadline"])
        sys.stderr.flush()
        print(status, file=replies, flush=True)


def _end_with(parent: int) -> None:
    """A batch that is killed cannot stop its workers, so each watches for the loss of its parent."""
    while os.getppid() == parent:
        sleep(GRACE / 10)
    os.kill(os.getpid(), signal.SIGTERM)
    sleep(GRACE)
    os._exit(INTERRUPTED)
