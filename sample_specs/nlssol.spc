Begin  Fitting a curve: mps/hs57.mps with --functions mps/hs57.py
   Solver              nlssol
   Nonlinear constraints    1     * CURVED
   Nonlinear variables      2     * LEVEL and RATE
End
