"""The parts of compare.py. None of them imports snopt_py, so the recheck shares no code with it."""
