Begin LSSOL options

* The problem
* Solver                                       * The solver that runs. Default: the one named on the Begin
                                               * line, or snopt.
  Methods                            Automatic * Documented keeps to the original solver's methods, defaults
                                               * and kinds of log line. Automatic allows faster methods and
                                               * higher limits.
* Minimize                                     * Whether the objective is minimized or maximized. Feasible
                                               * point ignores it, and only satisfies the constraints.
                                               * Default: the problem's own sense.
  Substitute objective                     Yes * If a .nl file minimizes one variable that an equality
                                               * defines, Yes minimizes that definition directly.
* Problem type                                 * The terms of the objective: FP none, LP a linear one, QP1 a
                                               * quadratic one, LS1 a sum of squares. QP2 and LS2 add the
                                               * linear term. Types 3 and 4 are 1 and 2 with a triangular
                                               * matrix. Default: the one that has all the problem's terms.
  Infinite bound size                  1.0e+20 * A bound of this magnitude or more counts as no bound.
* Infinite step size                           * If a step would move the variables further than this, the
                                               * solver suspects that the problem is unbounded. Default: 1e20,
                                               * or the Infinite bound size if more.

* Printing
  Print level                               10 * How much the PRINT file shows: 1 the solution, 5 the
                                               * iterations, 10 both, 20 the values at each iteration too, 30
                                               * the factors' diagonals too.
  Print file                                 9 * The file that gets the full log, or a unit number: 0 is none,
                                               * 6 is the screen, and any other is the problem's name with
                                               * .out.
  Summary file                               6 * The file that gets the brief log, or a unit number: 0 is
                                               * none, 6 is the screen, and any other is the problem's name
                                               * with .sum.
  List                                         * List repeats your option lines at the top of the PRINT file,
                                               * and Nolist does not.
  Timing level                               3 * 0 leaves the times out of the logs, so that equal runs write
                                               * equal files. Any other level shows them.

* Convergence
  Feasibility tolerance               1.05e-08 * The violation of a bound or a linear row that a solution may
                                               * have.
  Optimality tolerance                1.05e-08 * The largest multiplier of the wrong sign that a solution may
                                               * have.
* Rank tolerance                               * A diagonal entry of the objective's triangular factor counts
                                               * as zero if its relative size is below this. The others give
                                               * the rank. Default: 1.05e-7 for QP1 and QP2, otherwise
                                               * 1.11e-14.

* The start
  Cold start                                   * Cold start begins afresh. Warm start begins from the basis of
                                               * the previous block's run.
  Crash tolerance                         0.01 * At a cold start, the constraints that are this near to a
                                               * bound are held on it.
  Scale option                               1 * How the problem is scaled: 0 not at all, 1 by rows and
                                               * columns, 2 also so that large right-hand sides shrink.
                                               * Results are always in your units.
  Hessian                                   No * This has no effect, because a warm start needs no factor of
                                               * the Hessian from you.

* Iterations
* Feasibility phase iteration limit            * The most iterations in phase 1, which seeks a feasible point.
                                               * Default: 1000, or 50 (m + n) if more.
* Optimality phase iteration limit             * The most iterations in phase 2, which goes from a feasible
                                               * point to a solution. Default: 1000, or 50 (m + n) if more.
* Time limit                                   * The most seconds that the solve may take, without reading and
                                               * writing. 0 means no limit. Default: none.

* Why, and what if
  Sensitivity                               No * Yes finds how far each cost and each active bound of an LP
                                               * can move before the optimal basis changes.
* Conflict                                     * Yes finds a minimal set of rows and bounds that cannot all
                                               * hold, if the problem is infeasible. Default: Yes if there is
                                               * a Conflict file.
  Conflict file                              0 * The MPS file that gets the rows and bounds in conflict.
                                               * Naming one implies Conflict Yes.

* MPS input
  MPS file                                   0 * The file that holds the problem, if the command names none.
* Objective                                    * The name of the N row that is the linear objective. NONE
                                               * means that there is no such row, and so does funobj if that
                                               * function is the whole objective. Default: the first N row.
* Residual rows                                * The N rows whose names begin with this text are residuals:
                                               * half the sum of their squares joins the objective. ALL takes
                                               * every N row. Default: none.
* RHS                                          * The name of the set in the RHS section that is used. NONE
                                               * uses no set. Default: the first set.
* Ranges                                       * The name of the set in the RANGES section that is used. NONE
                                               * uses no set. Default: the first set.
* Bounds                                       * The name of the set in the BOUNDS section that is used. NONE
                                               * uses no set. Default: the first set.
  Lower bound                              0.0 * The lower bound of each column to which the MPS file gives
                                               * none.
* Upper bound                                  * The upper bound of each column to which the MPS file gives
                                               * none. Default: none.
  Aij tolerance                        1.0e-10 * A constraint coefficient of smaller magnitude than this is
                                               * dropped as the MPS file is read.
  Undeclared rows                       Refuse * What happens to an entry in a row that the ROWS section
                                               * lacks. Refuse stops with an error, and Ignore skips the entry
                                               * with a warning.
  List limit                                 0 * The number of lines of the MPS file that are copied to the
                                               * PRINT file.
  Error message limit                       10 * The most errors or warnings of one kind that are shown for an
                                               * MPS file.

* Starting again
* Defaults                                     * This takes back every option that was given before it.
                                               * Default: off.

End LSSOL options
