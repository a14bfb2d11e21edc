"""AMPL's .nl format (Gay 2005), as text and as binary."""
