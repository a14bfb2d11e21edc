import openmdao.api as om

from snopt_py.links.openmdao import SnoptDriver

problem = om.Problem(reports=False)
problem.model.add_subsystem("box", om.ExecComp("area = x * y"), promotes=["*"])
problem.model.add_subsystem("rim", om.ExecComp("girth = 2 * x + 2 * y"), promotes=["*"])
problem.model.add_design_var("x", lower=0)
problem.model.add_design_var("y", lower=0)
problem.model.add_objective("area", scaler=-1)
problem.model.add_constraint("girth", upper=12, linear=True)

problem.driver = SnoptDriver(optimizer="SNOPT", print_results=False)
problem.driver.opt_settings["Major optimality tolerance"] = 1e-8
problem.setup()
print(problem.run_driver().success, problem["area"].round(4))
