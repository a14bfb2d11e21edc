Begin NLSSOL options

* Least squares
  JTJ initial Hessian                          * The first approximation of the Hessian: J'J, where J is the
                                               * residuals' Jacobian, or the identity matrix.
  Reset frequency                            2 * The Hessian's approximation returns to J'J after so many
                                               * iterations, unless a nonlinear row is active. J is the
                                               * residuals' Jacobian.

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
  Infinite bound size                  1.0e+20 * A bound of this magnitude or more counts as no bound.
* Infinite step size                           * If a step would move the variables further than this, the
                                               * solver suspects that the problem is unbounded. Default: 1e20,
                                               * or the Infinite bound size if more.

* Printing
  Major print level                         10 * How much the PRINT file shows: 1 the solution, 5 the
                                               * iterations, 10 both, 20 the values at each iteration too, 30
                                               * the factors' diagonals too.
  Minor print level                          0 * How much the logs show of the QP subproblems: 0 nothing, 1
                                               * their iterations, 20 their values too, 30 their factors'
                                               * diagonals too.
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
* Feasibility tolerance                        * This sets both the Linear feasibility tolerance and the
                                               * Nonlinear feasibility tolerance. Default: none.
* Linear feasibility tolerance                 * The violation of a bound or a linear row that a solution may
                                               * have. Default: 1.05e-08.
* Nonlinear feasibility tolerance              * The violation of a nonlinear row that a solution may have.
                                               * Default: 1.05e-08, or 5.4e-06 below Derivative level 2.
* Optimality tolerance                         * The relative accuracy that is wanted in the objective. The
                                               * last step and the reduced gradient must be within its square
                                               * root. Default: the Function precision to the power 0.8.

* The start
  Cold start                                   * Cold start begins afresh. Warm start begins from the point,
                                               * the working set, the multipliers and the Hessian of the
                                               * previous block's run.
  Crash tolerance                         0.01 * At a cold start, the constraints that are this near to a
                                               * bound are held on it.
  Scale option                               1 * How the problem is scaled: 0 not at all, 1 by rows and
                                               * columns, 2 also so that large right-hand sides shrink.
                                               * Results are always in your units.
  Hessian                                   No * This has no effect, because a warm start needs no factor of
                                               * the Hessian from you.

* Iterations
* Major iterations limit                       * The most major iterations in a run. Each of them solves a QP
                                               * subproblem. Default: 1000, or m or 10 n if more.
* Minor iterations limit                       * The most iterations in one QP, counted from its first
                                               * feasible point. Default: 50, or 3 (m + n) if more; for an LP
                                               * or QP, 1000, or 50 (m + n) if more.
* Time limit                                   * The most seconds that the solve may take, without reading and
                                               * writing. 0 means no limit. Default: none.
  Step limit                               2.0 * A limit on the relative change in x at the first trial point
                                               * of a line search.
  Linesearch tolerance                     0.9 * How exactly a line search finds the lowest point along its
                                               * direction. Smaller values are more exact, and take more
                                               * evaluations.

* Derivatives
  Derivative level                           3 * The derivatives that your functions give in full: 3 all, 2
                                               * the constraints' Jacobian, 1 the objective's gradient, 0
                                               * neither. Missing ones are estimated by differences.
  Function precision                 4.374e-15 * The relative error in the values of your functions. The
                                               * solver does not chase changes that are smaller.
* Difference interval                          * The relative step with which forward differences estimate a
                                               * missing derivative. Default: the square root of the Function
                                               * precision.
* Central difference interval                  * The relative step with which central differences estimate a
                                               * missing derivative, near a solution. Default: the cube root
                                               * of the Function precision.
  Verify level                               0 * How your derivatives are checked: -1 not at all, 0 along one
                                               * direction, 1 each entry of the gradient too, 2 each entry of
                                               * the Jacobian too, 3 both. Add 10 to check at your start, even
                                               * if it violates the linear rows.
  Start objective check at variable           1 * The first column whose entry in the objective's gradient is
                                               * checked, at Verify level 1 or 3.
* Stop objective check at variable             * The last column whose entry in the objective's gradient is
                                               * checked, at Verify level 1 or 3. Default: the last column.
  Start constraint check at variable           1 * The first column of the Jacobian whose entries are checked,
                                               * at Verify level 2 or 3.
* Stop constraint check at variable            * The last column of the Jacobian whose entries are checked, at
                                               * Verify level 2 or 3. Default: the last column.

* When a run fails
* Evaluation error limit                       * The number of points at which a function may be undefined.
                                               * One more ends the run. Default: none.
  Infeasible exit ok                           * Feasible exit goes on to seek a feasible point if the run
                                               * stalls or reaches an iteration limit at an infeasible one.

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
  Nonlinear constraints                      0 * The number of rows, at the top of the MPS file, to which
                                               * funcon adds a nonlinear term.
  Nonlinear variables                        0 * The number of columns, from the first in the MPS file, on
                                               * which both funobj and funcon depend.
* Nonlinear objective variables                * The number of columns, from the first in the MPS file, on
                                               * which funobj depends. Default: Nonlinear variables.
* Nonlinear Jacobian variables                 * The number of columns, from the first in the MPS file, on
                                               * which funcon depends. Default: Nonlinear variables.
  Jacobian                               Dense * Dense lets every nonlinear row depend on every nonlinear
                                               * column. With Sparse, it depends only on those for which the
                                               * MPS file has an entry.
  Problem number                             0 * A number that is passed to each of your functions that has a
                                               * parameter named nprob.

* Starting again
* Defaults                                     * This takes back every option that was given before it.
                                               * Default: off.

End NLSSOL options
