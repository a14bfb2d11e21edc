"""A linear or quadratic program in scaled form, the interface of the methods that solve it, and checks."""
