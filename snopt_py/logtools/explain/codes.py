"""What each of SNOPT's INFO codes means, and which of them stands for another solver's exit."""

import re

from snopt_py.logtools.parse.records import LoggedRun
from snopt_py.model.outcome import Outcome
from snopt_py.solvers.registry import SOLVERS
from snopt_py.solvers.snopt import exits

LINEAR_INFEASIBLE, NONLINEAR_INFEASIBLE, NO_PROGRESS, INVALID_INPUT = 11, 13, 41, 91
UNDEFINED = 61, 62, 63
DEAD_POINT = 1001  # SNOPT has no code for a dead point, so this one is never printed
_RESTART = "If the last lines were still gaining, raise it. A warm start, or a New basis file, can go on."
_SCALE = "Try Scale option 2 or LU rook pivoting, and look for nearly dependent rows."
_GUARD = "Start where the functions are defined, and add bounds that keep x there."

MEANINGS = {
    1: "The point is feasible and satisfies the first-order conditions. For a nonconvex problem it is a "
    "local solution.",
    2: "The point satisfies the constraints. Feasible point asked for no more.",
    3: "The point is nearly optimal, but rounding or noise stopped the run short of the tolerance. "
    "It is often good enough. Otherwise scale the problem, or set Function precision.",
    4: "The point is optimal, and so are others nearby.",
    5: "The objective plus the weighted violations was minimized, and violations remain. "
    "A larger Elastic weight gives them more say.",
    6: "The sum of the violations of elastic bounds was minimized.",
    11: "No point satisfies the bounds and the linear rows. Check the data of those that are violated, and "
    "of the rows that have nonzero multipliers.",
    12: "The linear equalities conflict, with each other or with the bounds.",
    13: "The violations of the nonlinear rows are at a local minimum that is not zero. Feasible points may "
    "lie elsewhere: check the violated rows, and try another start.",
    14: "No point satisfies the linear constraints. This one has the least sum of violations.",
    15: "The linear rows of a subproblem conflict, though the first point met their tolerance. "
    "Rescale those with tiny coefficients, or tighten the Minor feasibility tolerance.",
    16: "The constraints that may not be violated conflict.",
    21: "The objective improves without limit at feasible points. A bound or a row is missing, or a sign "
    "is wrong.",
    22: "The objective improves without limit at points that violate the nonlinear rows. "
    "Add bounds, or lower the Violation limit.",
    31: f"The Iterations limit ended the run. {_RESTART}",
    32: f"The Major iterations limit ended the run. {_RESTART}",
    33: "The solution has more degrees of freedom than the Superbasics limit allows. Raise it.",
    34: f"The Time limit ended the run. {_RESTART}",
    41: "No step improves a point that is not optimal. Wrong derivatives are the usual cause, so try "
    "Verify level 3. The others are functions with kinks or noise (see Function precision), and bad "
    "scaling.",
    42: f"The basis stayed singular after repair. {_SCALE}",
    43: f"The basis is too ill-conditioned for the rows to be satisfied. {_SCALE} Wrong derivatives can do "
    "this too.",
    44: f"A subproblem was too ill-conditioned to solve. {_SCALE}",
    45: f"No stable factorization of the basis was found. {_SCALE}",
    51: "A derivative of the objective disagrees with differences. Correct the element marked bad?.",
    52: "A derivative of a row disagrees with differences. Correct the element marked bad?.",
    53: "The QP is not convex, which SQOPT and LSSOL require. SNOPT finds a local solution.",
    61: f"A function is undefined at the first point that satisfies the linear rows. {_GUARD}",
    62: f"A function is undefined at the starting point. {_GUARD}",
    63: f"Every step leads to where a function is undefined. {_GUARD}",
    71: "The run was stopped while the functions were being evaluated.",
    72: "The constraint function stopped the run, or failed.",
    73: "The objective function stopped the run, or failed.",
    74: "A signal or the callback stopped the run.",
    91: "An input could not be used. The lines marked XXX say which.",
    92: "The basis file belongs to a problem of another size.",
    DEAD_POINT: "The point is stationary, but so many multipliers are zero that it could not be told from a "
    "saddle point. Change the cost slightly, or start elsewhere.",
}

_CODES_BY_OUTCOME = {outcome: exit.code for outcome, exit in exits.EXITS.items()} | {
    Outcome.DEAD_POINT: DEAD_POINT,
    Outcome.INDEFINITE: 53,
    Outcome.UNCONVERGED: 3,
}

# MINOS and SQOPT print an exit's text without a number, and a log of theirs may have lost its banner.
# These are the whole texts, ours and those of their guides, with nnn in place of any number.
_CODES_BY_TEXT = {
    "optimal solution found": 1,
    "feasible point found": 2,
    "near-optimal solution found": 3,
    "requested accuracy could not be achieved": 3,
    "weak solution found": 4,
    "elastic objective minimized, but the problem is feasible": 5,
    "the problem is infeasible": 11,
    "the problem is unbounded (or badly scaled)": 21,
    "violation limit exceeded -- the problem may be unbounded": 22,
    "iteration limit exceeded": 31,
    "minor iteration limit exceeded": 31,
    "too many iterations": 31,
    "major iteration limit exceeded": 32,
    "the superbasics limit is too small": 33,
    "the superbasics limit is too small: nnn": 33,
    "time limit exceeded": 34,
    "the current point cannot be improved": 41,
    "the current point cannot be improved upon": 41,
    "singular basis after nnn factorization attempts": 42,
    "singular basis after several factorization attempts": 42,
    "cannot satisfy the general constraints": 43,
    "subroutine funobj seems to be giving incorrect gradients": 51,
    "subroutine funcon seems to be giving incorrect gradients": 52,
    "QP Hessian appears to be indefinite": 53,
    "constraint and objective values could not be calculated": 63,
    "terminated from subroutine s1User": 74,
    "the basis file dimensions do not match this problem": 92,
    "the basis file state vector does not match this problem": 92,
}


def code_of(run: LoggedRun) -> int | None:
    """The INFO code that the log prints, or the one that means the same as its exit."""
    code = run.info or _code_for(run.message, run.solver.lower())
    # MINOS has one text for both kinds of infeasibility, but begins major iterations only once the
    # linear rows hold. filterSQP logs its first point in either case.
    is_past_linear_rows = run.majors and run.solver != "FILTERSQP"
    return NONLINEAR_INFEASIBLE if code == LINEAR_INFEASIBLE and is_past_linear_rows else code


def describe(code: int, solver: str) -> list[str]:
    """The text and the meaning of a solver's own code, or no lines if it has no such code."""
    if solver == "snopt":
        return _describe_snopt(code)
    entry, lines = SOLVERS[solver], []
    for exit in dict.fromkeys([*entry.exits.values(), entry.foreign_basis_file, entry.damaged_basis_file]):
        if exit.code == code:
            lines += [
                f"{solver} {code} -- {exit.text}",
                MEANINGS[_code_for(exit.text, solver) or NO_PROGRESS],
            ]
    return lines


def _code_for(message: str, solver: str) -> int | None:
    """An unlisted text that a solver prints for several outcomes gets the code of the first, and plainest."""
    if code := _CODES_BY_TEXT.get(re.sub(r"\b\d+\b", "nnn", message).rstrip(" .?")):
        return code
    if solver not in SOLVERS:
        return None
    own = SOLVERS[solver]
    if message in (own.foreign_basis_file.text, own.damaged_basis_file.text):
        return INVALID_INPUT
    codes = (
        _CODES_BY_OUTCOME[outcome]
        for outcome in Outcome
        if outcome in own.exits and own.exits[outcome].text == message
    )
    return next(codes, None)


def _describe_snopt(code: int) -> list[str]:
    """A multiple of ten is an EXIT, and stands for all its INFO codes."""
    texts = dict([*exits.EXITS.values(), exits.DAMAGED_BASIS_FILE, exits.FOREIGN_BASIS_FILE])
    group = code // 10 * 10
    members = [each for each in MEANINGS if each == code or (code == group == each // 10 * 10)]
    lines = [f"EXIT {group} -- {exits.EXIT_CLASSES[group]}"] if members else []
    for each in members:
        lines += [
            f"INFO {each}" + (f" -- {' '.join(texts[each].split())}" if each in texts else ""),
            MEANINGS[each],
        ]
    return lines
