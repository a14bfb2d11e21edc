"""filterSQP: the trust-region filter method of Fletcher and Leyffer, with second derivatives."""
