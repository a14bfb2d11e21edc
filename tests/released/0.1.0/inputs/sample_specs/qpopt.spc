Begin QPOPT on a nonconvex quadratic program
  Problem type   QP2    * a linear and a quadratic term
  Scale          No     * as in the guide, whose log this repeats
End
