"""The basis: choosing a first one, solving with its factors, and repairing it."""
