"""`tours`: the capacitated vehicle routing problem (CVRP)."""
