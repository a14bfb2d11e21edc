"""The solvers. They format nothing and open no file."""
