"""The primal and dual simplex methods, with their pricing rules and the dual ratio test."""
