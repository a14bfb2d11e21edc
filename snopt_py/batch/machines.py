"""The machines of a Dask cluster, and whether each has this version of the package.

A machine that lacks it would die of a job that names one of its functions. So the question is put with a
function of Python's own.
"""

from collections.abc import Callable
from pkgutil import resolve_name
from time import monotonic
from typing import Any

from snopt_py.model.errors import InputError
from snopt_py.version import VERSION

QUESTION = "snopt_py:__version__"
LOOK_SECONDS = 0.5  # The list of workers is fetched again after so long.


class Machines:
    def __init__(self, client: Any, warn: Callable[[str], None]) -> None:
        """Raise InputError if the scheduler, or any of the present workers, is unfit."""
        self.client, self.warn, self.address = client, warn, client.scheduler.address
        self.fit: dict[str, int] = {}  # It has the number of threads of each worker that may be given jobs.
        self.unfit: set[str] = set()
        self.is_waiting, self.next_look = False, 0.0
        try:
            answer = client.run_on_scheduler(resolve_name, QUESTION)
        except Exception as error:
            answer = error
        if faults := [*filter(None, [_fault(f"the scheduler {self.address}", answer)]), *self._look()]:
            raise InputError("\n".join(faults))

    def review(self, has_begun: bool) -> None:
        """Check the workers that have joined. Once jobs have gone out, an unfit one is only left idle."""
        if monotonic() < self.next_look:
            return
        faults = self._look()
        if faults and not has_begun:
            raise InputError("\n".join(faults))
        for fault in faults:
            self.warn(f"{fault}. It gets no jobs")
        if not (self.fit or self.is_waiting):
            self.warn(f"the batch is waiting for a worker to join {self.address}")
        self.is_waiting, self.next_look = not self.fit, monotonic() + LOOK_SECONDS

    def _look(self) -> list[str]:
        threads, faults = self.client.nthreads(), []
        self.fit = {worker: threads[worker] for worker in self.fit if worker in threads}
        new = [worker for worker in threads if worker not in self.fit and worker not in self.unfit]
        answers = self.client.run(resolve_name, QUESTION, workers=new, on_error="return") if new else {}
        for worker, answer in answers.items():
            if isinstance(answer, OSError):  # It has left again, or cannot be reached yet.
                continue
            if fault := _fault(f"the worker {worker}", answer):
                self.unfit.add(worker)
                faults.append(fault)
            else:
                self.fit[worker] = threads[worker]
        return faults


def _fault(machine: str, answer: object) -> str | None:
    if isinstance(answer, BaseException):
        return f"{machine} cannot import snopt-py ({answer}); install version {VERSION} there"
    return None if answer == VERSION else f"{machine} has snopt-py {answer}, but this command has {VERSION}"
