"""The user's functions: calling them, and checking or estimating their derivatives."""
