"""One small file of each kind that the product reads, and the command line that reads it."""

import contextlib
import io
import json
from pathlib import Path

from conftest import ROOT
from nl_text import nl

from snopt_py.cli.main import main

MPS, QPS = ROOT / "mps/bakery.mps", ROOT / "mps/portfolio.qps"
SPECS = "Begin a run\n   Minimize\n   Lower bound   -2.5\n   Feasibility tolerance  1.0E-7\nEnd\n"
NL = nl("o0 o5 o0 v0 n-3 n2 o44 v1", [("o2 v0 v1", "2 -1.5")], n=2, more="x1;0 1;J0 1;1 -2", bounds="0 -4 4")
BASIS_OPTIONS = {"map": ("New basis", "Old basis"), "punch": ("Punch", "Insert"), "dump": ("Dump", "Load")}
KINDS = ["mps", "qps", "specs", "nl", "log", *BASIS_OPTIONS]


def quietly(*arguments):
    """The exit status, the output and the errors."""
    output, errors = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
        status = main(list(map(str, arguments)))
    return status, output.getvalue(), errors.getvalue()


def sample(kind):
    if kind in BASIS_OPTIONS:
        quietly(QPS, "--quiet", "--option", f"{BASIS_OPTIONS[kind][0]} file saved")
        return Path("saved").read_text()
    files = {"mps": MPS, "qps": QPS, "log": ROOT / "logs/silo.sum"}
    return files[kind].read_text() if kind in files else {"specs": SPECS, "nl": NL}[kind]


def use(kind, content, stem="sample"):
    """Return the exit status, the essence of the result, and the errors."""
    Path(name := f"{stem}.{kind}").write_bytes(content)
    if kind == "log":
        status, output, errors = quietly("explain", name)
        return status, output.replace(name, "").split(), errors
    arguments = [MPS, "--specs", name] if kind == "specs" else [name]
    if kind in BASIS_OPTIONS:
        arguments = [QPS, "--option", f'{BASIS_OPTIONS[kind][1]} file "{name}"']
    status, output, errors = quietly(*arguments, "--quiet", "--json", "-", "--option", "Time limit 5")
    results = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
    return status, [(each["status"], each["x"], each["iterations"]) for each in results], errors
