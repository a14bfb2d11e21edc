Begin  The largest hexagon: mps/hexagon.mps with --functions mps/hexagon.py
   Solver               npsol
   Nonlinear constraints   14     * the distances
   Nonlinear variables      9
   Objective = funobj             * there is no linear objective row
End
