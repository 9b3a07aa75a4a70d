"""`select-routes`: set partitioning among candidate routes, and location-routing."""
