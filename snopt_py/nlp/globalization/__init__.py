"""Ways to make progress from far away: a line search on a merit function, or a filter."""
