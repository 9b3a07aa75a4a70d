"""The multi-criteria methods (MCDA), a file for each."""
