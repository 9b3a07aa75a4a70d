"""Several objectives at once: Pareto fronts, goal programming and weight sweeps."""
