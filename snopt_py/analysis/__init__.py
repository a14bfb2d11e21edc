"""What can be said once a run has ended: how far a solution holds, and why there is none."""
