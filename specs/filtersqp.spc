Begin FILTERSQP options

* The problem
* Solver                                       * which solver runs; default: the one named on the Begin line, or snopt
* Minimize                                     * what to do with the objective; default: the problem's own sense
  Infinite bound size                  1.0e+20 * bounds this large are no bounds
  Least objective value               -1.0e+20 * a feasible point as good as this ends the run
  Scale mode                                 3 * of the problem's own scales: 0 none, 1 the columns', 2 the rows', 3 both

* Printing
  Print level                                1 * 1 a line an iteration, 2 scalars, 3 vectors, 4 QP logs
  Print file                                 9 * the full log
  Summary file                               6 * the brief log
* Output name                                  * of the .summary, .output and .solution files; default: the problem file's
  Solution                                 Yes * whether the PRINT file lists it
  Timing level                               3 * 0 leaves times out of the logs

* The filter method
  Optimality tolerance                 1.0e-06 * on the KT residual and on the violations
* Major iterations limit                       * QP subproblems; default: 1000, or m or 10 n if more
* Time limit                                   * seconds; 0 is none; default: none
  Trust region radius                     10.0 * its first value
  Filter upper bound                     100.0 * on the violation
  Filter bound factor                    0.125 * or this times the first violation, if more
  Filter size                              100 * past it, the upper bound is lowered
  Cold start                                   * Warm start continues the previous run

* Subproblems
* Iterations limit                             * simplex and QP iterations in all; default: none for the filter method
* Superbasics limit                            * on the dimension of the null space; default: none
  Dense limit                              150 * with more columns, the sparse engine solves the QPs
* Scale option                                 * 0 none, 1 the matrix, 2 large right-hand sides too; default: 2 for an LP, otherwise 1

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

End FILTERSQP options
