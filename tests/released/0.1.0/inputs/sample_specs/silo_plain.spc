Begin  The silo, with no more options than it needs
   Nonlinear constraints    1
   Nonlinear variables      3
End
