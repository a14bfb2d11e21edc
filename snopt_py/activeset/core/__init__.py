"""What the active-set methods share: the variables, the ratio test and the loop that confirms verdicts."""
