"""Tours with time windows, several kinds of vehicle, pickups and unloading on the way."""
