import numpy as np
from scipy.optimize import NonlinearConstraint, minimize, rosen, rosen_der

import snopt_py

disc = NonlinearConstraint(lambda x: x @ x, -np.inf, 1)
result = minimize(rosen, [0, 0], method=snopt_py.minimize, jac=rosen_der, constraints=disc)
print(result.success, result.x.round(4), result.v[0].round(4))
