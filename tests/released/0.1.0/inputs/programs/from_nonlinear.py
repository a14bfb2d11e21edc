import numpy as np
from snopt_py import Problem, solve

problem = Problem(
    x0=[1.0, 0.0],
    lower=-np.inf,
    objective=lambda x: (x[0] + x[1], [1, 1]),
    constraints=lambda x: ([x @ x], [2 * x]),
    row_upper=[2],
)
result = solve(problem, callback=lambda iterate: iterate.major_iterations >= 50)
print(result.status, result.x.round(4), result.row_dual.round(4))
