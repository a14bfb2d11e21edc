Begin  Optimal control: mps/tram.mps.gz with --functions mps/tram.py
   Nonlinear constraints          1000    * the changes of speed
   Nonlinear Jacobian variables   1000    * the speeds
   Nonlinear objective variables  2000    * the speeds and then the forces
   Jacobian                       Sparse
   Objective = funobj
   Print frequency                1000
   Summary frequency              1000
   Solution                       No
End
