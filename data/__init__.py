"""Bundled examples, the gazetteer and the base map, each with its source and licence."""
