"""The SQP method with a trust region and a filter (Fletcher and Leyffer 2002)."""
