Begin  No dimension of the silo may exceed 5 metres, so it cannot hold enough
   Nonlinear constraints    1
   Nonlinear variables      3
   Upper bound              5
End
