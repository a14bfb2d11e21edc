Begin SNOPT options

* The problem
* Solver                                       * which solver runs; default: the one named on the Begin line, or snopt
* Minimize                                     * what to do with the objective; default: the problem's own sense
  Substitute objective                     Yes * replaces a .nl file's objective variable by the equality that defines it
* Objective row                                * its number in ROWS; 0 is none; default: the one that Objective names
  Infinite bound size                  1.0e+20 * bounds this large are no bounds

* Printing
  Major print level                          1 * 0 the exit only, 1 the log, 10 factorizations too
  Minor print level                          1 * 0 no iteration log, 10 factorizations too
  Print file                                 9 * the full log
  Summary file                               6 * the brief log
  Print frequency                          100 * iterations per PRINT line
  Summary frequency                        100 * iterations per SUMMARY line
  Solution                                 Yes * whether the PRINT file lists it
* Suppress options listing                     * leaves out the Parameters; default: off
  System information                        No * logs tolerance changes and resets too
  Timing level                               3 * 0 leaves times out of the logs
  Log style                                7.2 * the version whose labels the logs use
  Exit prefix                           SNOPTA * the name on the EXIT and INFO lines

* Convergence
  Minor feasibility tolerance          1.0e-06 * on bounds and linear constraints
  Major optimality tolerance           1.0e-06 * on reduced gradients
* Minor optimality tolerance                   * the same, for an LP or QP alone; default: the major tolerance

* The start
* Scale option                                 * 0 none, 1 the matrix, 2 large right-hand sides too; default: 2 for an LP, otherwise 1
  Scale tolerance                          0.9 * nearer 1 allows more passes
* Scale print                                  * lists the scales; default: off
* Crash option                                 * 0 slacks; 1, 2, 3 a triangular first basis; default: 3, or 0 with LP method Dual
  Crash tolerance                          0.1 * the crash ignores entries this much smaller
  Cold start                                   * Warm start continues the previous run; Hot start keeps its Hessian too

* Iterations
* Iterations limit                             * simplex and QP iterations in all; default: 10000, or 50 (m + n) if more
* Time limit                                   * seconds; 0 is none; default: none
* Pricing                                      * how a simplex step chooses a variable; QP steps use Dantzig; default: Steepest edge, or Dantzig with Partial price
* Partial price                                * sections for Dantzig pricing; default: 10 for an LP, otherwise 1
  Pivot tolerance                      3.7e-11 * smaller entries cannot stop a step
  Check frequency                           60 * iterations between row checks
  Expand frequency                       10000 * iterations in a cycle of EXPAND

* Linear programs
* Presolve                                     * removes rows and columns before a cold start; default: Yes for an LP with 1000 rows and columns or more
* LP method                                    * the simplex method to begin with; default: Dual for such an LP, unless Pricing or Partial price is given

* Quadratic objectives
* QPSolver                                     * for the reduced Hessian, or on the KKT matrix; default: Interior from 200 nonlinear columns if its factors are sparse, or Cholesky
  Reduced Hessian dimension                750 * with more superbasics, CG takes over
* Superbasics limit                            * stops a run that needs more; default: none
  Subspace tolerance                       0.1 * CG and QN price after this reduction
  CG tolerance                            0.01 * reduction sought in one step
  CG iterations                            100 * at most, in one step
  Unbounded step size                  1.0e+18 * a longer line search is a ray

* Infeasible problems
  Elastic mode                               0 * 0 (No) only for nonlinear rows, 1 for any if infeasible, 2 (Yes) from the start
  Elastic objective                          2 * 0 the objective, 2 the violations, 1 both
  Elastic weight                       10000.0 * of the violations, with Elastic objective 1

* Basis factors
* Factorization frequency                      * most basis changes between factorizations; default: 100 for an LP, otherwise 50
* LU factor tolerance                          * largest multiplier in L; default: 100.0 for an LP, otherwise 3.99
* LU update tolerance                          * smaller refuses more updates; default: 10.0 for an LP, otherwise 3.99
  LU singularity tolerance            3.25e-11 * smallest pivot
  LU density tolerance                     0.5 * where the dense finish starts
  LU partial pivoting                          * or rook, or complete

* Basis and solution files
  Old basis file                             0 * a basis map to start from
  New basis file                             0 * the basis map, saved as the run goes
  Backup basis file                          0 * a second copy of the periodic saves
  Save frequency                           100 * iterations between saves
  Insert file                                0 * a PUNCH file to start from
  Punch file                                 0 * the final basis, in MPS style
  Load file                                  0 * a DUMP file to start from
  Dump file                                  0 * every final state and value, by name
  Solution file                              0 * the solution listing, in E format

* MPS input
  MPS file                                   0 * the problem, if the command names none
* Objective                                    * the objective row, or NONE; default: the first N row
* RHS                                          * the RHS set, or NONE; default: the first set
* Ranges                                       * the RANGES set, or NONE; default: the first set
* Bounds                                       * the BOUNDS set, or NONE; default: the first set
  Lower bound                              0.0 * for columns given none
* Upper bound                                  * for columns given none; default: none
  Aij tolerance                        1.0e-10 * smaller constraint coefficients are dropped
  List limit                                 0 * MPS lines echoed to the PRINT file
  Error message limit                       10 * MPS errors shown of one kind
  Nonlinear constraints                      0 * leading rows with nonlinear functions
  Nonlinear variables                        0 * leading columns in nonlinear functions
* Nonlinear objective variables                * those in the objective; default: Nonlinear variables
* Nonlinear Jacobian variables                 * those in the constraints; default: Nonlinear variables
  Jacobian                               Dense * Sparse takes the pattern from the MPS entries
  Problem number                             0 * passed to the functions as nprob

* The SQP method
  Major feasibility tolerance          1.0e-06 * on nonlinear constraints
* Major iterations limit                       * QP subproblems; default: 1000, or m or 10 n if more
  Minor iterations limit                   500 * in one subproblem
  Major step limit                         2.0 * relative change in x
  New superbasics limit                     99 * in one subproblem
  Linesearch tolerance                     0.9 * smaller is more exact
  Derivative linesearch                        * or Nonderivative
  Penalty parameter                        0.0 * its first value
  Proximal point method                      1 * the norm that keeps x near its start
  Violation limit                         10.0 * on nonlinear constraints in a line search
  Unbounded objective value            1.0e+15 * a larger one is unbounded

* Derivatives
  Derivative level                           3 * which gradients are supplied
  Function precision                   3.0e-13 * relative error of the functions
* Difference interval                          * for forward differences; default: the square root of the precision
* Central difference interval                  * for central differences; default: its cube root
  Verify level                               0 * how derivatives are checked
  Start objective check at column            1 * first gradient verified
* Stop objective check at column               * last gradient verified; default: the last
  Start constraint check at column           1 * first column verified
* Stop constraint check at column              * last column verified; default: the last

* When a run fails
* Evaluation error limit                       * points at which a function may be undefined; default: none
  Infeasible exit ok                           * Feasible exit seeks a feasible point after a limit or a stall

* Hessian approximation
* Hessian full memory                          * how BFGS updates are kept, or second derivatives; default: full up to 75 nonlinear variables, then exact if that is cheap, or else limited
  Hessian frequency                     999999 * updates between full-memory resets
  Hessian updates                           20 * updates kept in limited memory
  Hessian flush                         999999 * updates between resets

End SNOPT options
