from snopt_py import Problem, solve

problem = Problem(cost=[3, 2], matrix=[[2, 2]], row_upper=30, upper=10, maximize=True)
first = solve(problem, options={"Feasibility tolerance": 1e-8})
print(first.status, first.x, first.row_dual)

problem.row_upper[0] = 34
second = solve(problem, start=first)
print(second.objective, second.iterations)
