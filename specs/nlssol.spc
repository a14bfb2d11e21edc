Begin NLSSOL options

* Least squares
  JTJ initial Hessian                          * the first Hessian is J'J, or else I
  Reset frequency                            2 * iterations between returns to J'J, while no nonlinear row is active

* The problem
* Solver                                       * which solver runs; default: the one named on the Begin line, or snopt
  Methods                            Automatic * Documented keeps to the original's own methods, defaults and log lines
* Minimize                                     * what to do with the objective; default: the problem's own sense
  Substitute objective                     Yes * replaces a .nl file's objective variable by the equality that defines it
  Infinite bound size                  1.0e+20 * bounds this large are no bounds
* Infinite step size                           * a longer step is a ray; default: 1e20, or the Infinite bound size if more

* Printing
  Major print level                         10 * 1 the solution, 5 the log, 10 both, 20 and 30 vectors too
  Minor print level                          0 * 1 logs the subproblems' iterations, 20 and 30 their vectors too
  Print file                                 9 * the full log
  Summary file                               6 * the brief log
  List                                         * whether the PRINT file repeats the options
  Timing level                               3 * 0 leaves times out of the logs

* Convergence
* Feasibility tolerance                        * sets both the linear and the nonlinear one; default: none
* Linear feasibility tolerance                 * on bounds and linear constraints; default: 1.05e-08
* Nonlinear feasibility tolerance              * on nonlinear constraints; default: 1.05e-08, or 5.4e-06 below Derivative level 2
* Optimality tolerance                         * on the objective; its square root applies to steps and gradients; default: the precision to the power 0.8

* The start
  Cold start                                   * Warm start continues the previous run, with its multipliers and Hessian
  Crash tolerance                         0.01 * constraints this near are held at first
  Scale option                               1 * 0 none, 1 the matrix, 2 large right-hand sides too
  Hessian                                   No * no effect: a warm start needs no factor from the caller

* Iterations
* Major iterations limit                       * QP subproblems; default: 1000, or m or 10 n if more
* Minor iterations limit                       * in phase 2 of one QP; default: 50, or 3 (m + n) if more; for an LP or QP, 1000, or 50 (m + n) if more
* Time limit                                   * seconds; 0 is none; default: none
  Step limit                               2.0 * relative change in x at a line search's first trial
  Linesearch tolerance                     0.9 * smaller is more exact

* Derivatives
  Derivative level                           3 * which gradients are supplied
  Function precision                 4.374e-15 * relative error of the functions
* Difference interval                          * for forward differences; default: the square root of the precision
* Central difference interval                  * for central differences; default: its cube root
  Verify level                               0 * how derivatives are checked; 10 to 13 are 0 to 3 at the given start
  Start objective check at variable           1 * first gradient verified
* Stop objective check at variable             * last gradient verified; default: the last
  Start constraint check at variable           1 * first column verified
* Stop constraint check at variable            * last column verified; default: the last

* When a run fails
* Evaluation error limit                       * points at which a function may be undefined; default: none
  Infeasible exit ok                           * Feasible exit seeks a feasible point after a limit or a stall

* Why, and what if
  Sensitivity                               No * whether to find how far each cost and active bound of an LP can move
* Conflict                                     * whether to find a minimal set of rows and bounds that makes the problem infeasible; default: Yes if there is a Conflict file
  Conflict file                              0 * that minimal set, as an MPS file

* MPS input
  MPS file                                   0 * the problem, if the command names none
* Objective                                    * the objective row, or NONE; default: the first N row
* Residual rows                                * N rows whose names begin so, or ALL, are squared and added to the objective; default: none
* RHS                                          * the RHS set, or NONE; default: the first set
* Ranges                                       * the RANGES set, or NONE; default: the first set
* Bounds                                       * the BOUNDS set, or NONE; default: the first set
  Lower bound                              0.0 * for columns given none
* Upper bound                                  * for columns given none; default: none
  Aij tolerance                        1.0e-10 * smaller constraint coefficients are dropped
  Undeclared rows                       Refuse * Ignore skips and lists the entries on rows that are not in ROWS
  List limit                                 0 * MPS lines echoed to the PRINT file
  Error message limit                       10 * MPS errors shown of one kind
  Nonlinear constraints                      0 * leading rows with nonlinear functions
  Nonlinear variables                        0 * leading columns in nonlinear functions
* Nonlinear objective variables                * those in the objective; default: Nonlinear variables
* Nonlinear Jacobian variables                 * those in the constraints; default: Nonlinear variables
  Jacobian                               Dense * Sparse takes the pattern from the MPS entries
  Problem number                             0 * passed to the functions as nprob

* Starting again
* Defaults                                     * forgets the options before it; default: off

End NLSSOL options
