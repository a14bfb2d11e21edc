"""When to change an option. The option tables say what each is."""

ADVICE = {
    "Major step limit": "The first trial of a line search moves x by at most this times 1 + |x|, and the "
    "flag l shows when that binds. Lower it, to 0.1 say, if the functions overflow or the run leaves a good "
    "start.",
    "Violation limit": "A step may not violate a nonlinear row by more than this times the first violation, "
    "or than this if that is more. The flag d shows when that binds. Lower it if the objective is unbounded "
    "outside.",
    "Major optimality tolerance": "The log's Optimal must fall below it. With noisy functions, ask for no "
    "more than about the square root of their precision.",
    "Major feasibility tolerance": "The log's Feasible must fall below it. Tightening it is usually cheap.",
    "Minor feasibility tolerance": "Raise it if the data have fewer digits, and a problem is infeasible by a "
    "hair.",
    "Linesearch tolerance": "0.9 takes almost any decrease. Try 0.1 if evaluations cost less than "
    "subproblems.",
    "Function precision": "Set it for functions that come from a simulation or an inner iteration. The "
    "difference intervals follow it, and the line search does not chase changes below it.",
    "Verify level": "0 checks one direction; 1, 2 and 3 check each element of the gradient, the Jacobian or "
    "both; -1 checks nothing. Use 3 for every new model, and after INFO 41.",
    "Derivative level": "3 both, 2 the Jacobian, 1 the gradient, 0 neither. The rest come from differences.",
    "Elastic weight": "A smaller weight lets the objective guide an infeasible run for longer.",
    "Minor iterations limit": "Past it, the variables that have not moved are frozen, and the flag t "
    "appears.",
    "New superbasics limit": "Past it, the variables that have not moved are frozen, and the flag T appears.",
    "Hessian full memory": "Full memory takes fewer major iterations, but n^2 work for each product with the "
    "Hessian.",
    "Hessian updates": "More updates take fewer major iterations, and more work in each minor one.",
    "Reduced Hessian dimension": "Raise it if nS is a little larger, and conjugate gradients take many "
    "iterations.",
    "Scale option": "2 helps a nonlinear problem only if the Jacobian at the start is typical. Good units do "
    "better.",
    "Penalty parameter": "A larger value keeps early iterates nearer the constraints.",
    "Proximal point method": "It acts only if the first point violates a linear row. 0 takes any point that "
    "does not.",
    "Major damping parameter": "The log's step falls below 1 when it binds. Lower it, to 0.2 say, if the "
    "major iterations jump about.",
    "Subspace tolerance": "A larger value frees variables sooner, which suits many superbasics.",
    "Multiple price": "Try 5 or 10 if few variables are superbasic at the start and many at the end.",
    "LU factor tolerance": "Values nearer 1 give more stable and denser factors. Lower it if condU grows.",
}
