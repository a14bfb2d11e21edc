"""The command line."""

from argparse import Action, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from pathlib import Path

from snopt_py.version import VERSION

_EPILOG = """\
other commands:
  pysnopt options       list a solver's options as a SPECS file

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
        "pysnopt", "Solve linear, quadratic and nonlinear programs, with SNOPT's or SQOPT's logs.", _EPILOG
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
    parser.add_argument("--json", type=Path, metavar="PATH", help="one line of JSON for each run")
    parser.add_argument("--quiet", action="store_true", help="write no log that has no path given")
    parser.add_argument("--version", action="version", version=f"snopt-py {VERSION}")
    parsed = parser.parse_intermixed_args(arguments)
    if not parsed.problems and not parsed.specs and not parsed.option:
        parser.error("name a PROBLEM, or a SPECS file that holds or names one")
    return parsed


def parse_options_arguments(arguments: Sequence[str]) -> Namespace:
    return _parser("pysnopt options", "List every option with its value, as a SPECS file.").parse_args(
        arguments
    )


def _parser(program: str, description: str, epilog: str | None = None) -> ArgumentParser:
    parser = ArgumentParser(
        program, None, description, epilog, formatter_class=RawDescriptionHelpFormatter, allow_abbrev=False
    )
    parser.add_argument(
        "--specs", action=_Once, metavar="FILE", help="options; each Begin/End block is one run"
    )
    parser.add_argument("--solver", metavar="NAME", help="snopt (the default) or sqopt")
    parser.add_argument(
        "--option", action="append", default=[], metavar="LINE", help="a SPECS line, applied last"
    )
    parser.add_argument(
        "--ignore-unknown-options", action="store_true", help="warn of unknown keywords and go on"
    )
    return parser
