"""Each command as a Python function. The package `geoplan` offers them all."""
