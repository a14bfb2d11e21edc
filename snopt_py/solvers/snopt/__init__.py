"""SNOPT. A linear or quadratic program goes straight to the active-set engine."""
