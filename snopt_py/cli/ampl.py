"""AMPL's protocol for solvers: read STUB.nl, and write STUB.sol."""

import os
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from time import perf_counter

from snopt_py.cli.console import Console
from snopt_py.formats.content import read_bytes
from snopt_py.formats.mps.deck import Source
from snopt_py.formats.nl.solution import sol_text
from snopt_py.formats.problem_file import companion_files, read_problem
from snopt_py.formats.text import read_text
from snopt_py.links.keywords import is_valid, line_for
from snopt_py.model.errors import InputError
from snopt_py.options.declaration import Ignored
from snopt_py.options.reading import read_options
from snopt_py.options.specs import Block, Line, split_blocks
from snopt_py.runs.files import Files
from snopt_py.runs.request import Request
from snopt_py.runs.run import Run
from snopt_py.solvers.registry import TABLES
from snopt_py.version import VERSION

VARIABLE = "pysnopt_options"
OWN_KEYWORDS = {
    "solver": "which solver runs; Pyomo calls it subsolver",
    "specs": "a SPECS file with one block, which the other options override",
    "outlev": "0 turns off the SUMMARY",
    "wantsol": "no effect: STUB.sol is always written",
}
Pair = tuple[str, str | None]


def list_options() -> int:
    meanings = {
        spelling.phrase.lower().replace(" ", "_"): spelling.option.help
        for solver in reversed(list(TABLES))
        for spelling in TABLES.spellings(solver)
        if not isinstance(spelling.option, Ignored)
    }
    with suppress(BrokenPipeError):
        for name, meaning in sorted((meanings | OWN_KEYWORDS).items()):
            print(f"{name:36} {meaning}")
    return 0


def solve_stub(arguments: Sequence[str], console: Console) -> int:
    """The exit status is 0 once STUB.sol is written, since that says how the run ended."""
    words = [word for word in arguments if word not in ("-AMPL", "-s")]
    if not words:
        raise InputError("-AMPL needs the stub of a .nl file")
    stub = words[0].removesuffix(".nl")
    source, answer = f"{stub}.nl", Path(f"{stub}.sol")
    pairs = [*_pairs(_environment_words()), *_pairs(words[1:])]
    own = {
        name.removeprefix("sub"): value for name, value in pairs if name.removeprefix("sub") in OWN_KEYWORDS
    }
    block = _specs_block(own.get("specs"))
    solver = TABLES.named(
        own.get("solver") or read_options(TABLES, [block], [], None)[0].solver_name
    ).solver_name
    texts = (line_for(name, value, solver) for name, value in pairs if name.removeprefix("sub") not in own)
    overrides = [Line(f"option '{text}'", text) for text in texts if text]
    [options] = read_options(TABLES, [block], overrides, solver)

    began, content = perf_counter(), read_bytes(source)
    problem = read_problem(content, Source(source), options, None)
    inputs = [Path(name) for name in (source, own.get("specs"), *companion_files(source)) if name]
    with Files(Path(), inputs) as files:
        files.claim({".sol file": answer})
        summary = 0 if own.get("outlev") == "0" else options.summary_file
        request = Request(
            problem=problem,
            options=options,
            print_path=files.output(options.given.get("print_file", 0), f"{Path(stub).name}.out"),
            summary_path=files.output(summary, f"{Path(stub).name}.sum"),
            stop=console.stop,
            block=block if block.lines else None,
            overrides=overrides,
            read_seconds=perf_counter() - began,
            warnings=console.warnings,
        )
        with console.running():
            result = Run(request, files).execute()
            work = f"{result.iterations} iterations, objective {result.objective:.12g}"
            message = f"snopt-py {VERSION}, {solver}: {result.message}\n{work}"
            files.save(
                answer,
                sol_text(content.partition(b"\n")[0].decode(errors="replace"), message, problem, result),
            )
    return 0


def _specs_block(path: str | None) -> Block:
    blocks = split_blocks(read_text(path), path) if path else [Block()]
    if len(blocks) != 1:
        raise InputError(f"{path}: this holds {len(blocks)} Begin/End blocks, but -AMPL takes one")
    return blocks[0]


def _environment_words() -> list[str]:
    lexer = shlex.shlex(re.sub(r"\s*=\s*", "=", os.environ.get(VARIABLE, "")), posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escape = True, "", ""
    try:
        return list(lexer)
    except ValueError:
        raise InputError(f"{VARIABLE} has an unmatched quote") from None


def _pairs(words: Sequence[str]) -> Iterator[Pair]:
    """An option is name=value, or a name and a value, or a name alone. Pyomo leaves blanks in names."""
    while words:
        count = next((k for k in range(min(len(words), 6), 1, -1) if _is_one_option(words[:k])), 1)
        yield _pair(words[:count])
        words = words[count:]


def _is_one_option(words: Sequence[str]) -> bool:
    if any("=" in word for word in words[:-1]):
        return False
    name, value = _pair(words)
    return name in OWN_KEYWORDS or any(
        is_valid(line_for(name, value, solver) or name, solver) for solver in TABLES
    )


def _pair(words: Sequence[str]) -> Pair:
    name, equals, value = " ".join(words).partition("=")
    if equals:
        return name.strip(), value.strip().strip("'\"")
    return (" ".join(words[:-1]), words[-1]) if len(words) > 1 else (name, None)
