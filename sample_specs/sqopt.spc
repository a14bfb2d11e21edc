Begin  SQOPT, chosen by its name on this line
   Summary frequency    1
End
