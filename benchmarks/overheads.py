"""Measure what surrounds a solve: starting the command, and reading a million nonzeros.

python benchmarks/overheads.py [SMALL_PROBLEM]
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import snopt_py

EXAMPLE = Path(__file__).resolve().parent.parent / "mps" / "bakery.mps"
READERS = {
    "snopt-py": "from snopt_py import read",
    "HiGHS": "import highspy; h = highspy.Highs(); h.silent(); read = h.readModel",
}
# Linux reports the peak of this process alone only in /proc; getrusage includes the parent's.
TIMED_READ = """
import re, sys, time
began = time.perf_counter()
read(sys.argv[1])
print(time.perf_counter() - began, re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def seconds_to_run(command: list[str], folder: str) -> float:
    began = time.perf_counter()
    subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - began


def measure_start(problem: Path, folder: str) -> None:
    commands = ["pysnopt", str(problem)], [sys.executable, "-c", "import numpy, scipy.sparse"]
    rounds = [[seconds_to_run(command, folder) for command in commands] for _ in range(21)]
    whole, imports = map(statistics.median, zip(*rounds, strict=True))
    print(f"pysnopt {problem.name}: {whole:.3f} s, {whole / imports:.2f} times the imports ({imports:.3f} s)")


def measure_reading(folder: str) -> None:
    rng, rows, columns = np.random.default_rng(0), 50_000, 200_000
    matrix = sp.random_array((rows, columns), density=1e-4, random_state=rng)
    problem = snopt_py.Problem(cost=rng.random(columns), matrix=matrix, row_lower=1, upper=10)
    snopt_py.write(problem, path := Path(folder, "large.mps"))
    print(f"{matrix.nnz} nonzeros, {path.stat().st_size / 1e6:.0f} MB of text")
    for name, setup in READERS.items():
        command = [sys.executable, "-c", setup + TIMED_READ, str(path)]
        seconds, peak = min(tuple(map(float, subprocess.check_output(command).split())) for _ in range(5))
        print(f"{name:9} reads it in {seconds:.2f} s; the process peaks at {peak / 1024:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure_start(Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else EXAMPLE, scratch)
        measure_reading(scratch)
