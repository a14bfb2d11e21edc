Begin  Stop early, and save the basis
   Iterations limit     2
   New basis file       saved.basis
   Solution             No
End

Begin  Carry on from that basis
   Old basis file       saved.basis
End
