"""Offline geocoding: from a postcode, a town and a region to a position, with its doubts.

`table.geocode` is the way in.
"""
