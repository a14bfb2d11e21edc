"""Making an LP smaller before the simplex method, and extending the basis that it finds."""
