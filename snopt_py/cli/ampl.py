"""AMPL's protocol for solvers: read STUB.nl, and write STUB.sol."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from time import perf_counter

from snopt_py.cli.ampl_keywords import Pair, read_keywords
from snopt_py.cli.console import Console
from snopt_py.formats.content import read_bytes
from snopt_py.formats.mps.deck import Source
from snopt_py.formats.nl.solution import sol_text
from snopt_py.formats.problem_file import companion_files, read_problem
from snopt_py.formats.text import read_text
from snopt_py.links.keywords import as_lines, line_for
from snopt_py.model.errors import InputError
from snopt_py.model.escapes import visible
from snopt_py.model.problem import hessian_columns, unexpanded
from snopt_py.model.result import Result
from snopt_py.options.reading import read_options
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.specs import Block, Line, split_blocks
from snopt_py.runs.files import Files
from snopt_py.runs.given_options import specs_line
from snopt_py.runs.request import Request
from snopt_py.runs.run import Run
from snopt_py.solvers.registry import TABLES
from snopt_py.version import VERSION


def solve_stub(arguments: Sequence[str], console: Console) -> int:
    """The exit status is 0 once STUB.sol is written, since that says how the run ended."""
    words = [word for word in arguments if word not in ("-AMPL", "-s")]
    if not words:
        raise InputError("-AMPL needs the stub of a .nl file")
    stub = words[0].removesuffix(".nl")
    source, answer = f"{stub}.nl", Path(f"{stub}.sol")
    own, pairs = read_keywords(words[1:])
    block, overrides, options = _options(own, pairs)
    if "version" in own:
        print(f"snopt-py {VERSION}", flush=True)

    began, content = perf_counter(), read_bytes(source)
    objective = int(own["objno"]) if "objno" in own else None
    problem = read_problem(content, Source(source), options, None, objective)
    if own.get("qpcheck") == "0" and hessian_columns(problem).any():
        problem = unexpanded(problem) or problem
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
            first_line = content.partition(b"\n")[0].decode(errors="replace")
            files.save(answer, sol_text(first_line, _message(result, console), problem, result, objective))
    return 0


def _options(own: Mapping[str, str], pairs: Sequence[Pair]) -> tuple[Block, list[Line], SparseOptions]:
    block = _specs_block(own.get("specs"))
    named = own.get("solver") or read_options(TABLES, [block], [], None)[0].solver_name
    solver = TABLES.named(named).solver_name
    texts = [line_for(name, value, solver) for name, value in pairs]
    if "objrep" in own:  # Only an equality is ever substituted, which 2 and 3 ask for.
        texts.append(specs_line("Substitute objective", int(own["objrep"]) >= 2))
    overrides = as_lines(texts)
    return block, overrides, read_options(TABLES, [block], overrides, solver)[0]


def _message(result: Result, console: Console) -> str:
    """Pyomo hides the screen, so the warnings are repeated here, such as that of relaxed integers."""
    verdict = f"snopt-py {VERSION}, {result.solver}: {result.message}"
    work = f"{result.iterations} iterations, objective {result.objective:.12g}"
    return "\n".join([verdict, work, *(f"warning: {visible(text)}" for text in console.warnings)])


def _specs_block(path: str | None) -> Block:
    blocks = split_blocks(read_text(path), path) if path else [Block()]
    if len(blocks) != 1:
        raise InputError(f"{path}: this holds {len(blocks)} Begin/End blocks, but -AMPL takes one")
    return blocks[0]
