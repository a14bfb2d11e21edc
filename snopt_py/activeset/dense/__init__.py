"""The dense inertia-controlling method of Gill and Murray (1978), for QPs that need not be convex."""
