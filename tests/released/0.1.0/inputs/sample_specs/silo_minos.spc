Begin  MINOS with a nonlinear constraint: mps/silo.mps with --functions mps/silo.py
   Nonlinear constraints    1
   Nonlinear variables      3
   Objective = funobj
   Penalty parameter     0.01     * the volume is in the hundreds, so its departures are large
End
