"""Collection points and depots over several periods: cost, time and service."""
