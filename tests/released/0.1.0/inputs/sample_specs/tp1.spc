Begin filterSQP on TP1
  Nonlinear constraints   2
  Nonlinear variables     2
  rho                    10     * the first trust-region radius
  iprint                  2     * the PRINT file has some figures on each step
End
