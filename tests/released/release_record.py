"""What a release offers and writes, observed through its public interface alone.

To record a release, run this module with that release's built checkout first on the path:

    PYTHONPATH=CHECKOUT python tests/released/release_record.py

It makes a folder named after the version, which is never edited afterwards. 0.1.0 is commit 7aa276a.

    inputs/         the release's own examples, and the Python programs of its manual
    runs/NAME/      every file that the command of that name wrote
    record.json     the commands with their exit statuses, the flags, the library's interface and
                    what the programs printed
    specs.json      for a line with each SPECS phrase, what it sets in each solver
"""

import contextlib
import inspect
import io
import json
import re
import runpy
import shlex
import shutil
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import snopt_py

HERE = Path(__file__).resolve().parent
RELEASES = sorted(path.parent for path in HERE.glob("*/record.json"))

SOLVERS = ["snopt", "sqopt", "minos", "qpopt", "filtersqp"]
SUBCOMMANDS = ["", "options", "diff", "explain", "plot"]
PROGRAMS = [
    "README.md",
    "docs/reference/library.md",
    "docs/guides/nonlinear-models.md",
    "docs/guides/scipy.md",
    "docs/guides/openmdao.md",
]

_SILO = "mps/silo.mps --functions mps/silo.py --specs sample_specs/"
_LOGS = "--print-file run.out --summary-file run.sum"
_SAVE = " ".join(
    f"--option '{kind} file saved.{kind.split()[-1].lower()}'"
    for kind in ("New basis", "Punch", "Dump", "Solution")
)
RUNS = {
    "snopt_lp": f"mps/bakery.mps --specs sample_specs/every_iteration.spc {_LOGS} {_SAVE}",
    "snopt_nlp": f"{_SILO}silo.spc {_LOGS} {_SAVE}",
    "sqopt_qp": f"mps/portfolio.qps --solver sqopt {_LOGS} {_SAVE}",
    "minos_nlp": f"{_SILO}silo_minos.spc {_LOGS} {_SAVE}",
    "qpopt_qp": f"mps/indefinite.qps --specs sample_specs/qpopt.spc {_LOGS}",
    "filtersqp_nlp": "mps/tp1.mps --functions mps/tp1.py --specs sample_specs/tp1.spc --quiet "
    "--option 'pname run'",
    "data_in_specs": "--specs sample_specs/with_data.spc --quiet --ignore-unknown-options --option Colour",
    "batch": "mps/bakery.mps --jobs 1 --timeout 60 --resume --output-dir out --option 'Print level 0' "
    "--option 'Suppress options listing' --option 'Solution No'",
    "feasible": "mps/bakery.mps --quiet --option 'Feasible point'",
    "nonconvex": "mps/indefinite.qps --solver sqopt --quiet",
    "bad_input": "mps/bakery.mps --quiet --option Colour",
    "infeasible": "mps/shortfall.mps --quiet --summary-file run.sum",
    "unbounded": f"{_SILO}silo_plain.spc --quiet --option Maximize --option 'Bounds NONE'",
    "limit": f"mps/bakery.mps --quiet --summary-file run.sum --option 'Iterations 3' {_SAVE}",
    "interrupted": "mps/silo.mps --functions mps/ctrl_c.py --specs sample_specs/silo_plain.spc --quiet",
}
RUNS = {name: f"{line} --json result.json" for name, line in RUNS.items()} | {
    "ampl": "mps/disc -AMPL outlev=0 major_iterations_limit=50"
}
# The examples have no counterpart of these. disc.nl maximizes x y subject to x^2 + y^2 <= 8.
_OWN_INPUTS = {
    "mps/ctrl_c.py": "def funobj(x):\n    raise KeyboardInterrupt\n\n\nfuncon = funobj\n",
    "mps/disc.nl": "g3 1 1 0\n2 1 1 0 0\n1 1\n0 0\n2 2 2\n0 0 0 1\n0 0 0 0 0\n2 2\n0 0\n0 0 0 0 0\n"
    "C0\no0\no5\nv0\nn2\no5\nv1\nn2\nO0 1\no2\nv0\nv1\nx2\n0 1\n1 1\nr\n1 8\nb\n2 0\n2 0\n"
    "k1\n1\nJ0 2\n0 0\n1 0\nG0 2\n0 0\n1 0\n",
}
# These phrases are accepted, but the option reference does not list them.
_UNLISTED = """
    Rows, Columns, Elements, Coefficients, Phantom columns, Phantom elements, Workspace, maxa, mlp, mxwk,
    mxiwk, Total character workspace, Total integer workspace, Total real workspace,
    User character workspace, User integer workspace, User real workspace, Derivative option,
    Sticky parameters, Debug level, Proximal iterations limit, Report file,
    Start assigned nonlinears superbasic, Start assigned nonlinears basic,
    Start assigned nonlinears nonbasic, Start assigned nonlinears eligible for crash
"""
_TRIAL_VALUES = ["3", "0.25", "1", "", "No"]


def pysnopt(*arguments):
    """Run the command in this process. Return its exit status and its output."""
    output = io.StringIO()
    with (
        patch.object(sys, "argv", ["pysnopt", *map(str, arguments)]),
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        try:
            runpy.run_module("snopt_py", run_name="__main__")
        except SystemExit as end:
            return end.code, output.getvalue()
    return 0, output.getvalue()


def files_here():
    """The files below the current folder, but for hidden ones and bytecode."""
    names = (path.as_posix() for path in Path().rglob("*") if path.is_file())
    return {name for name in names if not re.search(r"(^|/)(\.|__pycache__)", name)}


def run_on_inputs(release, line):
    """Copy a release's inputs here and run a command. Return its exit status and the files that it made."""
    shutil.copytree(release / "inputs", ".", dirs_exist_ok=True)
    before = files_here()
    return pysnopt(*shlex.split(line))[0], sorted(files_here() - before)


def printed_by(program):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        runpy.run_path(str(program))
    return output.getvalue()


def flags(subcommand):
    """The flags in a command's help, each followed by = if it takes a value."""
    text = pysnopt(*subcommand.split(), "--help")[1]
    entries = re.findall(r"(?m)^  (-\S+(?: \S+)*)", text)
    return sorted(
        part.split()[0] + "=" * (" " in entry.split(", ")[-1])
        for entry in entries
        for part in entry.split(", ")
    )


def ampl_keywords():
    return sorted(line.split()[0] for line in pysnopt("-=")[1].splitlines() if line.strip())


def parameters(function):
    """For each parameter its kind and its default, as in "KEYWORD_ONLY = None"."""
    return {
        name: each.kind.name + f" = {each.default!r}" * (each.default is not each.empty)
        for name, each in inspect.signature(function).parameters.items()
    }


def library_names():
    """The names that each public object offers."""
    from snopt_py.links.openmdao import SnoptDriver

    def public(names):
        return sorted(name for name in names if not name.startswith("_"))

    def square(x):
        return x @ x, 2 * x

    problem, iterates, driver = snopt_py.Problem(x0=[1.0], objective=square), [], SnoptDriver()
    result = snopt_py.solve(problem, callback=iterates.append)
    errors = {name: getattr(snopt_py, name) for name in ("InputError", "InputWarning", "Undefined")}
    return {
        "snopt_py": sorted(name for name in snopt_py.__all__ if hasattr(snopt_py, name)),
        "Problem": public(dir(problem)),
        "Result": public(dir(result)),
        "Iterate": public(dir(iterates[0])),
        "OptimizeResult": public(snopt_py.minimize(square, [1.0], jac=True)),
        "SnoptDriver": public(set(dir(driver)) - set(dir(SnoptDriver.__base__()))),
        "SnoptDriver.options": public(set(driver.options) - set(SnoptDriver.__base__().options)),
        **{f"bases of {name}": [base.__name__ for base in error.__mro__] for name, error in errors.items()},
    }


def settings(solver, lines):
    """For each SPECS line, the set of lines that `pysnopt options` then lists. None if any is refused."""
    Path("lines.spc").write_text("".join(f"Begin\n{line}\nEnd\n" for line in lines))
    status, text = pysnopt("options", "--solver", solver, "--specs", "lines.spc")
    listings = [
        {" ".join(line.partition("*")[0].split()) for line in listing.splitlines()}
        for listing in re.split(r"(?m)^Begin.*", text)[1:]
    ]
    return None if status else listings


def _specs_record(reference):
    """Give a phrase each of its choices, and the trial value that sets something in most solvers."""
    values = {phrase.strip(): set() for phrase in _UNLISTED.split(",")}
    for phrases, expected in re.findall(r"(?m)^\| (`.*?`) \| (.*?) \|", reference):
        choices = expected.removeprefix("one of ").split("; ") if expected.startswith("one of ") else []
        for phrase in re.findall("`(.*?)`", phrases):
            values.setdefault(phrase, set()).update(choices)
    defaults = {solver: settings(solver, [""])[0] for solver in SOLVERS}

    def effects(line):
        found = {}
        for solver in SOLVERS:
            for listing in settings(solver, [line]) or ():
                found.setdefault("; ".join(sorted(listing - defaults[solver])), []).append(solver)
        return found

    def merit(entry):
        return any(entry[1]), sum(map(len, entry[1].values()))

    record = {}
    for phrase, choices in values.items():
        lines = [f"{phrase} {value}".strip() for value in [*sorted(choices), *_TRIAL_VALUES]]
        entries = [(line, effects(line)) for line in lines]
        record |= dict(each for each in [*entries[: len(choices)], max(entries, key=merit)] if each[1])
        assert record.keys() & lines, phrase
    return record


def _freeze_inputs(checkout, inputs):
    examples = set(re.findall(r"(?:mps|sample_specs)/\w+\.\w+", " ".join(RUNS.values()))) - set(_OWN_INPUTS)
    texts = _OWN_INPUTS | {name: (checkout / name).read_text() for name in examples}
    for page in map(Path, PROGRAMS):
        program = re.search(r"(?s)```python\n(.*?)```", (checkout / page).read_text())[1]
        texts[f"programs/from_{page.stem.lower()}.py"] = program
    for name, text in texts.items():
        (inputs / name).parent.mkdir(parents=True, exist_ok=True)
        (inputs / name).write_text(text)
    snopt_py.write(snopt_py.read(inputs / "mps/portfolio.qps"), inputs / "mps/portfolio_rewritten.qps")


@contextlib.contextmanager
def _in_empty_folder():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        yield


def _record_run(release, name):
    with _in_empty_folder():
        status, written = run_on_inputs(release, RUNS[name])
        for file in written:
            (release / "runs" / name / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, release / "runs" / name / file)
    return {"command": RUNS[name], "status": status, "files": written}


def _write_json(path, sections, depth):
    """Write JSON with one line for each entry at the given depth."""

    def text(value, level):
        if level == depth or not isinstance(value, dict):
            return json.dumps(value)
        lines = (
            f"{' ' * (level + 1)}{json.dumps(key)}: {text(each, level + 1)}" for key, each in value.items()
        )
        return "{\n" + ",\n".join(lines) + f"\n{' ' * level}}}"

    path.write_text(text(sections, 0) + "\n")


def record_release():
    checkout, release = Path(snopt_py.__file__).resolve().parent.parent, HERE / snopt_py.__version__
    release.mkdir()
    _freeze_inputs(checkout, release / "inputs")
    with _in_empty_folder():
        shutil.copytree(release / "inputs", ".", dirs_exist_ok=True)
        functions = "read", "write", "solve", "minimize", "Problem"
        record = {
            "runs": {name: _record_run(release, name) for name in RUNS},
            "flags": {subcommand: flags(subcommand) for subcommand in SUBCOMMANDS},
            "parameters": {name: parameters(getattr(snopt_py, name)) for name in functions},
            "names": library_names(),
            "programs": {path.as_posix(): printed_by(path) for path in sorted(Path("programs").iterdir())},
            "ampl_keywords": ampl_keywords(),
        }
        _write_json(release / "record.json", record, 2)
        reference = "".join(page.read_text() for page in sorted(checkout.glob("docs/reference/options/*.md")))
        _write_json(release / "specs.json", _specs_record(reference), 1)


if __name__ == "__main__":
    record_release()
