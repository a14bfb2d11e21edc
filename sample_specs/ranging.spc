Begin  How far can each price and each stock move before the plan changes?
   Sensitivity          Yes
End
