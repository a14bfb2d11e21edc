Begin  A short log that is the same every time, for diff
   Timing level         0
   Summary frequency    0    * no iteration lines
   Suppress options listing
End
