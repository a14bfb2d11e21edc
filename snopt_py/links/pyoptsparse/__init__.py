"""The routines that pyOptSparse calls in its compiled module `snopt`, on our solver."""
