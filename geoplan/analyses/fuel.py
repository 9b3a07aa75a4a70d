"""The transport rate that a vehicle's fuel gives."""

from geoplan.errors import InputError


def fuel_rate(km: float, litres_per_100_km: float, fuel_price: float, payload: float) -> float:
    """The cost of the fuel that carries one unit of the payload this far."""
    if not (payload > 0 and min(km, litres_per_100_km, fuel_price) >= 0):
        raise InputError("These give no rate.", "Use a payload above 0, and nothing negative.")
    return km * litres_per_100_km / 100 * fuel_price / payload
