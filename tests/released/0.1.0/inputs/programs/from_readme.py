import snopt_py

result = snopt_py.solve(snopt_py.read("mps/portfolio.qps"), solver="sqopt")
print(result.status, result.objective, result.x)
