"""Problems, results and the records of a run: plain data, with no input or output."""
