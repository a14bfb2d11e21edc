"""Keywords of the SOL family that a SPECS file may hold although the chosen solver has no use for them."""

STORAGE_PHRASES = (
    *("Rows", "Columns", "Elements", "Coefficients", "Phantom columns", "Phantom elements", "Workspace"),
    *(
        f"{whose} {kind} workspace"
        for whose in ("Total", "User")
        for kind in ("character", "integer", "real")
    ),
)

_OF_SNOPT = """
    Major print level, Minor print level, Major feasibility tolerance, Major optimality tolerance,
    Major iterations limit, Minor iterations limit, Major step limit, Derivative level, Derivative option,
    Derivative linesearch, Nonderivative linesearch, Linesearch tolerance, Function precision,
    Difference interval, Central difference interval, New superbasics limit, Penalty parameter,
    Proximal point method, Violation limit, Unbounded objective value, Verify level,
    Start objective check at column, Stop objective check at column, Start constraint check at column,
    Stop constraint check at column, Hessian full memory, Hessian limited memory, Hessian frequency,
    Hessian updates, Hessian flush, Sticky parameters, Debug level, Proximal iterations limit,
    LU swap tolerance, Log style, Exit prefix"""
_OF_MINOS = """
    Multiple price, Weight on linear objective, Row tolerance, Radius of convergence, Lagrangian,
    Completion full, Completion partial, Major damping parameter, Minor damping parameter,
    Cycle limit, Cycle print, Cycle tolerance, Report file, Verify gradients, Verify objective gradients,
    Verify constraint gradients, Verify"""
_OF_QPOPT = """
    Feasibility phase iteration limit, Optimality phase iteration limit, Hessian rows, Infinite step size,
    Maximum degrees of freedom, Min sum, Rank tolerance"""

SIBLING_PHRASES = tuple(
    phrase.strip() for phrases in (_OF_SNOPT, _OF_MINOS, _OF_QPOPT) for phrase in phrases.split(",")
)
