"""Every location model. One that is listed here is offered by the command and the window."""

from geoplan.location.models.fixed_cost import FixedCost
from geoplan.location.models.max_cover import MaxCover
from geoplan.location.models.p_center import PCenter
from geoplan.location.models.p_median import PMedian
from geoplan.location.models.set_cover import SetCover

MODELS = {
    model.name: model for model in (PMedian(), FixedCost(), PCenter(), SetCover(), MaxCover())
}
