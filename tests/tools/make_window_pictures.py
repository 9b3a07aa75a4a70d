"""Redraws the pictures of the window by following the tutorial on a laptop's screen."""

import json
import os
import tempfile
from pathlib import Path

from PIL import Image

from geoplan.study import load_example
from tests.shared_data import ROOT

FOLDER = ROOT / "docs" / "images"
SCREEN = {"name": "laptop", "x": 0, "y": 0, "width": 1366, "height": 768, "logicalDpi": 96}
PICTURES = {
    "start": "start",
    "import": "import",
    "suggest": "suggest",
    "solved": "window",
    "compare": "compare",
    "network": "network-window",
}


def follow_the_tutorial(folder):
    from geoplan_gui.window.main_window import MainWindow
    from PySide6.QtWidgets import QApplication

    from tests.gui import driver as do
    from tests.gui.journeys import User, from_orders_to_a_pdf

    application = QApplication([])
    window = MainWindow()
    window.resize(SCREEN["width"], SCREEN["height"])
    window.show()

    def look(screen, widget):
        do.settle(window)
        window.statusBar().clearMessage()
        if screen in PICTURES:
            path = FOLDER / f"{PICTURES[screen]}.png"
            widget.grab().save(str(path))
            # A palette makes the file a third of the size.
            Image.open(path).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(path)

    user = User(window, look)
    from_orders_to_a_pdf(user, folder / "report.pdf")
    user.click(window.workspace.scenario.add_button)
    user.answer("open", "3")
    user.solve()
    do.keys(window, "Ctrl+K")
    look("compare", window)
    window.session.open(load_example("network"), saved=False)
    user.solve()
    look("network", window)
    with do.answering(do.message("Discard")):
        window.close()
    application.quit()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        (screens := Path(name, "screens.json")).write_text(json.dumps({"screens": [SCREEN]}))
        os.environ["QT_QPA_PLATFORM"] = f"offscreen:configfile={screens}"
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = name
        follow_the_tutorial(Path(name))
