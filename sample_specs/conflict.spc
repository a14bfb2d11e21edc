Begin  Which rows and bounds make the problem infeasible?
   Conflict             Yes
End
