"""Measure many solves in one process: the memory after 10,000, and the gain from a second thread.

python benchmarks/repeated.py memory PROBLEM...
python benchmarks/repeated.py threads PROBLEM...
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import snopt_py

SETTLING, SOLVES = 1000, 10_000
ROUND_SECONDS = 0.2  # Each thread repeats a quick solve for about this long.


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def measure_memory(path: str) -> None:
    """Cold and warm solves alternate."""
    problem, result, sizes = snopt_py.read(path), None, []
    for count in SETTLING, SOLVES:
        for k in range(count):
            result = snopt_py.solve(problem, start=result if k % 2 else None)
        sizes.append(resident_megabytes())
    print(f"{Path(path).name:28} {sizes[0]:7.2f} MB, and after {SOLVES} more solves {sizes[1]:7.2f} MB")


def measure_threads(path: str) -> float:
    """Return the time that two threads take, as a share of the time that one takes for both jobs."""
    problem = snopt_py.read(path)
    seconds = snopt_py.solve(problem).seconds["solve"]

    def job(_: int) -> None:
        for _ in range(max(1, round(ROUND_SECONDS / seconds))):
            snopt_py.solve(problem)

    def time_with(threads: int) -> float:
        began = time.perf_counter()
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(job, range(2)))
        return time.perf_counter() - began

    ratio = statistics.median(time_with(2) / time_with(1) for _ in range(3))
    print(f"{Path(path).name:28} one solve {seconds:7.3f} s, two threads {ratio:.2f}")
    return ratio


if __name__ == "__main__":
    if sys.argv[1] == "memory":
        for name in sys.argv[2:]:
            measure_memory(name)
    else:
        print(f"median {statistics.median(map(measure_threads, sys.argv[2:])):.2f}")
