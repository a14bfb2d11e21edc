"""The subproblems: a nonlinear problem linearized at a point, and handed to a QP method."""
