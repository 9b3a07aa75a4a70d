"""The criteria's weights: given, or from pairwise comparisons in a hierarchy (AHP)."""
