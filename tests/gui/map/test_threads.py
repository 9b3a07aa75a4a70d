import subprocess
import sys

from tests.shared_data import ROOT

# In a fresh process, where Qt's classes are not yet made.
DRAW_AND_WATCH = """
import enum, threading
from PySide6.QtGui import QGuiApplication, QImage
from geoplan.monitor import Monitor
from geoplan_gui.map import camera, render, scene, theme
from tests.gui.map.map_kit import inputs, plan

application, create = QGuiApplication([]), enum.EnumType._create_

def watched(*args, **kwargs):
    print("made late")
    return create(*args, **kwargs)

def draw():
    made = scene.prepare_scene([*inputs(), *plan()], None, (), None, theme.LIGHT, Monitor())
    tiles = {(4, 8, 5): QImage(8, 8, QImage.Format.Format_RGB32)}
    content = render.Content(made, tiles=tiles, hidden=frozenset([render.TOWNS]))
    render.render(content, camera.Camera().fitted(made.box, 1), Monitor())
    print("drawn")

enum.EnumType._create_ = watched
thread = threading.Thread(target=draw)
thread.start()
thread.join()
"""


def test_drawing_makes_no_qt_class_on_its_own_thread():
    command = [sys.executable, "-c", DRAW_AND_WATCH]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == ["drawn"], done.stderr
