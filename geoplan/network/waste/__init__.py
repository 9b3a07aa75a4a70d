"""Several products through plants, sorting points and landfills."""
