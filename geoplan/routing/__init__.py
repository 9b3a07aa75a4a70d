"""Vehicle tours from matrices, and the cheapest set of routes among candidates."""

from geoplan.routing.offers import SelectedRoutes, select_routes
from geoplan.routing.problem import Tour, TourPlan
from geoplan.routing.tours import plan_tours

__all__ = ["SelectedRoutes", "Tour", "TourPlan", "plan_tours", "select_routes"]
