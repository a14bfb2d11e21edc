Begin  Show the scales and the basis factorizations
   Minor print level          10
   Print frequency             1
   Scale print
   Factorization frequency     3
   LU rook pivoting
   Solution                   No
End
