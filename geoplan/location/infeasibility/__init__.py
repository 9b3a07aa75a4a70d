"""Why a location problem has no plan, and which limit to relax by how much."""
