"""Problems that misbehave on request, and what a batch wrote of them."""

import json
import time
from pathlib import Path

import pytest
from conftest import ROOT

# The first radius tells the functions how to misbehave.
FUNCTIONS = (
    (ROOT / "mps/silo.py").read_text()
    + """
import os, signal, time
area = funobj

def funobj(x):
    if x[0] == 3.1:
        os.kill(os.getpid(), signal.SIGKILL)
    if x[0] == 3.2:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
    if x[0] in (3.3, 3.5) and "MARKS" in os.environ:
        open(os.path.join(os.environ["MARKS"], str(os.getppid())), "w").close()
    if x[0] in (3.2, 3.3):
        open("asleep", "w").close()
        time.sleep(100)
    if x[0] == 3.4:
        time.sleep(0.1)
    if x[0] == 3.5:
        time.sleep(1)
    return area(x)
"""
)
NONLINEAR = ["--specs", ROOT / "sample_specs/silo_plain.spc", "--functions", "model.py"]
LEAST_AREA = pytest.approx(530.52633)


def silos(**radii):
    Path("model.py").write_text(FUNCTIONS)
    text = (ROOT / "mps/silo.mps").read_text()
    for name, radius in radii.items():
        Path(f"{name}.mps").write_text(
            text.replace("RADIUS    3.0", f"RADIUS    {radius}").replace("SILO", name)
        )
    return [*(f"{name}.mps" for name in radii), *NONLINEAR, "--output-dir", "out", "--json", "all.json"]


def results():
    return {each["problem"]: each for each in map(json.loads, Path("all.json").read_text().splitlines())}


def index():
    return list(map(json.loads, Path("out/batch.jsonl").read_text().splitlines()))


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value
