"""The command line."""

from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from pathlib import Path

from snopt_py.solvers.registry import SOLVERS
from snopt_py.version import VERSION

_EPILOG = """\
other commands:
  pysnopt options       list a solver's options as a SPECS file
  pysnopt diff          compare two logs, or two folders of them
  pysnopt explain       say what a log, a code or an option means
  pysnopt STUB -AMPL    act as a solver for AMPL or Pyomo; -= lists the options
  pysnopt plot          draw the progress of runs
  pysnopt pyoptsparse   print the setting that makes pyOptSparse use this solver

exit status:
  0 solved, 1 failed, 2 bad input, 3 infeasible, 4 unbounded,
  5 limit reached, 130 interrupted"""


class _Once(Action):
    def __call__(
        self, parser: ArgumentParser, parsed: Namespace, value: object, flag: str | None = None
    ) -> None:
        if getattr(parsed, self.dest) is not None:
            parser.error(f"{flag} may be given only once")
        setattr(parsed, self.dest, value)


def parse_solve_arguments(arguments: Sequence[str]) -> Namespace:
    parser = _parser(
        "pysnopt",
        "Solve linear, quadratic and nonlinear programs, with the logs of SNOPT and its kin.",
        _EPILOG,
    )
    parser.add_argument(
        "problems",
        nargs="*",
        metavar="PROBLEM",
        help="MPS, QPS or .nl, plain or compressed; - is standard input",
    )
    parser.add_argument(
        "--functions",
        action=_Once,
        type=Path,
        metavar="FILE.py",
        help="defines funobj and funcon for MPS data",
    )
    parser.add_argument("--print-file", type=Path, metavar="PATH", help="the full log (default: STEM.out)")
    parser.add_argument(
        "--summary-file", type=Path, metavar="PATH", help="the brief log (default: standard output)"
    )
    parser.add_argument(
        "--output-dir", type=Path, default=Path(), metavar="DIR", help="for STEM.out and basis files"
    )
    parser.add_argument("--json", type=_json_path, metavar="PATH", help="one line of JSON for each run")
    parser.add_argument("--quiet", action="store_true", help="write no log that has no path given")
    parser.add_argument("--version", action="version", version=f"snopt-py {VERSION}")
    batch = parser.add_argument_group(
        "batches", "Each problem gets STEM.out and STEM.sum in the output folder."
    )
    batch.add_argument(
        "--jobs", type=_at_least_zero(int), metavar="N", help="solve so many at once; 0 is one per core"
    )
    batch.add_argument("--resume", action="store_true", help="skip what has finished with the same input")
    batch.add_argument("--timeout", type=_at_least_zero(float), metavar="SECONDS", help="for each problem")
    batch.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster to run on")
    parsed = parser.parse_intermixed_args(arguments)
    is_asked = parsed.resume or any(
        flag is not None for flag in (parsed.jobs, parsed.timeout, parsed.scheduler)
    )
    is_possible = (
        parsed.problems and "-" not in parsed.problems and not (parsed.print_file or parsed.summary_file)
    )
    if is_asked and not is_possible:
        parser.error("a batch takes PROBLEM files, and names their logs itself")
    parsed.is_batch = is_asked or bool(
        is_possible and len(parsed.problems) > 1 and parsed.output_dir != Path()
    )
    if not parsed.problems and not parsed.specs and not parsed.option:
        parser.error("name a PROBLEM, or a SPECS file that holds or names one")
    return parsed


def parse_options_arguments(arguments: Sequence[str]) -> Namespace:
    return _parser("pysnopt options", "List every option with its value, as a SPECS file.").parse_args(
        arguments
    )


def parse_diff_arguments(arguments: Sequence[str]) -> Namespace:
    parser = ArgumentParser(
        "pysnopt diff",
        description="Compare what two logs mean. Exit status: 0 same, 1 different, 2 unreadable.",
        allow_abbrev=False,
    )
    parser.add_argument("old", type=Path, metavar="OLD", help="a PRINT or SUMMARY file, or a folder of them")
    parser.add_argument("new", type=Path, metavar="NEW")
    tolerance = _at_least_zero(float)
    parser.add_argument("--rtol", type=tolerance, default=1e-6, help="relative tolerance (default: 1e-6)")
    parser.add_argument("--atol", type=tolerance, help="absolute tolerance (default: the log's own rounding)")
    parser.add_argument(
        "--drift", type=tolerance, default=0.1, help="relative change in counts (default: 0.1)"
    )
    parser.add_argument("--strict", action="store_true", help="compare the iteration lines too")
    parser.add_argument("--junit", type=Path, metavar="PATH", help="write a JUnit XML report")
    return parser.parse_args(arguments)


def parse_explain_arguments(arguments: Sequence[str]) -> Namespace:
    parser = ArgumentParser("pysnopt explain", description="Say what happened in a run.", allow_abbrev=False)
    parser.add_argument(
        "topic", nargs="+", metavar="TOPIC", help="a log file, an INFO code, an option, a label or a flag"
    )
    parser.add_argument("--solver", choices=list(SOLVERS), help="whose code or option is meant")
    parser.add_argument("--html", type=Path, metavar="PATH", help="write a page with the log and its plots")
    return parser.parse_args(arguments)


def parse_plot_arguments(arguments: Sequence[str]) -> Namespace:
    parser = ArgumentParser("pysnopt plot", description="Draw the progress of runs.", allow_abbrev=False)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a PRINT or SUMMARY file")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="PATH", help="a .png, .svg or .pdf"
    )
    return parser.parse_intermixed_args(arguments)


def parse_pyoptsparse_arguments(arguments: Sequence[str]) -> Namespace:
    description = "Print the shell command that makes pyOptSparse's SNOPT use this solver."
    epilog = 'To apply it: eval "$(pysnopt pyoptsparse)"'
    return ArgumentParser("pysnopt pyoptsparse", None, description, epilog).parse_args(arguments)


def _json_path(text: str) -> Path:
    return Path("-" if text in ("/dev/stdout", "/dev/fd/1") else text)


def _at_least_zero(kind: Callable[[str], float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not (value := kind(text)) >= 0:
            raise ArgumentTypeError(f"{text} is not 0 or more")
        return value

    return number


def _parser(program: str, description: str, epilog: str | None = None) -> ArgumentParser:
    parser = ArgumentParser(
        program, None, description, epilog, formatter_class=RawDescriptionHelpFormatter, allow_abbrev=False
    )
    parser.add_argument(
        "--specs", action=_Once, metavar="FILE", help="options; each Begin/End block is one run"
    )
    parser.add_argument("--solver", metavar="NAME", help=f"{', '.join(SOLVERS)}; the first is the default")
    parser.add_argument(
        "--option", action="append", default=[], metavar="LINE", help="a SPECS line, applied last"
    )
    parser.add_argument(
        "--ignore-unknown-options", action="store_true", help="warn of unknown keywords and go on"
    )
    return parser
