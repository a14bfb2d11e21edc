Begin  Log every iteration
   Print frequency      1
   Summary frequency    1
End
