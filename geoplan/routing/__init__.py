"""Vehicle tours from matrices, and the cheapest set of routes among candidates."""

from geoplan.routing.selection.from_candidates import SelectedRoutes, select_routes
from geoplan.routing.tours.problem import Tour, TourPlan
from geoplan.routing.tours.solving import plan_tours

__all__ = ["SelectedRoutes", "Tour", "TourPlan", "plan_tours", "select_routes"]
