Begin LSSOL options

* The problem
* Solver                                       * which solver runs; default: the one named on the Begin line, or snopt
  Methods                            Automatic * Documented keeps to the original's own methods, defaults and log lines
* Minimize                                     * what to do with the objective; default: the problem's own sense
  Substitute objective                     Yes * replaces a .nl file's objective variable by the equality that defines it
* Problem type                                 * which terms make up the objective; default: the one that has all the problem's terms
  Infinite bound size                  1.0e+20 * bounds this large are no bounds
* Infinite step size                           * a longer step is a ray; default: 1e20, or the Infinite bound size if more

* Printing
  Print level                               10 * 1 the solution, 5 the log, 10 both, 20 and 30 vectors too
  Print file                                 9 * the full log
  Summary file                               6 * the brief log
  List                                         * whether the PRINT file repeats the options
  Timing level                               3 * 0 leaves times out of the logs

* Convergence
  Feasibility tolerance               1.05e-08 * on bounds and linear constraints
  Optimality tolerance                1.05e-08 * on multipliers
* Rank tolerance                               * a smaller relative diagonal of R is zero; default: 1.05e-7 for QP1 and QP2, otherwise 1.11e-14

* The start
  Cold start                                   * Warm start continues the previous run
  Crash tolerance                         0.01 * constraints this near are held at first
  Scale option                               1 * 0 none, 1 the matrix, 2 large right-hand sides too
  Hessian                                   No * no effect: a warm start needs no factor from the caller

* Iterations
* Feasibility phase iteration limit            * for phase 1; default: 1000, or 50 (m + n) if more
* Optimality phase iteration limit             * for phase 2; default: 1000, or 50 (m + n) if more
* Time limit                                   * seconds; 0 is none; default: none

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

* Starting again
* Defaults                                     * forgets the options before it; default: off

End LSSOL options
