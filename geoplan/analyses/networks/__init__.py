"""The analyses of `geoplan design`: from a study's tables to a network problem, and back."""
