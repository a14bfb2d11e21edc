Begin  Linear least squares: mps/ls1.mps
   Solver           lssol
   Residual rows    RES     * the N rows whose names begin so
End
