Begin  If the rows cannot be met, charge 7.5 for each unit of violation
   Solver               SQOPT
   Elastic mode         1
   Elastic objective    1
   Elastic weight       7.5
   Summary frequency    1
End
