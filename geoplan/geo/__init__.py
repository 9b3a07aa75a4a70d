"""Projections, straight-line distances, the gazetteer and the base map."""
