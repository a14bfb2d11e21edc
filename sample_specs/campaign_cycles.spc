Begin  MINOS on a sequence of problems, which matmod in mps/campaign.py makes
   Nonlinear variables      5
   Cycle limit             10
   Cycle tolerance       0.05     * matmod stops once the budget's multiplier is this small
End
