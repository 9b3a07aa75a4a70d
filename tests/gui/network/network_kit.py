"""A small made-up network, and the forms of its diagram filled in as a person would."""

from geoplan_gui.network.group_dialog import GroupDialog
from geoplan_gui.network.lane_dialog import LaneDialog

from geoplan.study import Scenario, Study
from tests.gui.driver import answering, click, dragging, press_button, type_into
from tests.gui.studies import places, two_clusters


def bare_network():
    """A works near West, three depots and five shops, with no lanes and no supply."""
    rows = [("Works", 16, 52.5), ("West", 16.5, 52.2), ("Middle", 19.5, 53.5), ("East", 22.4, 51.6)]
    sites = places(
        rows,
        group=["plants", *["depots"] * 3],
        status=["required", *["candidate"] * 3],
        fixed_cost=[0.0, 100, 200, 300],
    )
    tables = {"customers": two_clusters()["customers"], "sites": sites}
    return Study(tables, (Scenario("Base", "design network"),))


def lane_form(button, **texts):
    def fill(dialog):
        for name, text in texts.items():
            type_into(dialog.fields[name], text, enter=False)
        press_button(dialog, button)

    return LaneDialog, fill


def draw_lane(window, origin, destination, reply):
    boxes = window.workspace.network.diagram.boxes
    box = boxes[origin]
    end = box.mapFromParent(boxes[destination].geometry().center())
    with answering(reply), dragging(box, box.rect().center(), end):
        pass


def change_group(window, name, fill, button="Change"):
    with answering((GroupDialog, lambda dialog: (fill(dialog), press_button(dialog, button)))):
        click(window.workspace.network.diagram.boxes[name])
