"""Which product and which mode the flows on the map are of."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from geoplan.results import Layer
from geoplan.results.map_style import texts_of

from ..widgets.drop_down import DropDown

COLUMNS = ("product", "mode")


class FlowFilter(QWidget):
    """Offers only what the plan on show has more than one of."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.boxes = {name: DropDown(f"Flows by {name}") for name in COLUMNS}
        self.chosen: dict[str, str] = {}
        self.in_use = False
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for box in self.boxes.values():
            box.setFixedWidth(130)
            box.chosen.connect(lambda _: self.changed.emit())
            row.addWidget(box)

    def offer(self, layers: Sequence[Layer]) -> None:
        """Keeps a choice for as long as there are such flows."""
        flows, self.chosen, self.in_use = [x.frame for x in layers if x.role == "flows"], {}, False
        for name, box in self.boxes.items():
            cells = (frame[name].drop_duplicates() for frame in flows if name in frame)
            texts = list(dict.fromkeys(text for own in cells for text in texts_of(own)))
            texts = texts if len(texts) > 1 else []
            if box.value in texts:
                self.chosen[name] = box.value
            choices = [(f"All {name}s", None), *((text or f"No {name}", text) for text in texts)]
            box.offer(choices, self.chosen.get(name))
            box.setVisible(bool(texts))
            self.in_use |= bool(texts)

    def applied(self, layer: Layer) -> Layer:
        """The other flows only lose their lines, so that colours and widths stay as they were."""
        frame = layer.frame
        chosen = {name: text for name, text in self.chosen.items() if name in frame}
        if layer.role != "flows" or not chosen:
            return layer
        lines = frame.geometry.array.copy()
        for name, text in chosen.items():
            lines[texts_of(frame[name]) != text] = None
        return replace(layer, frame=frame.set_geometry(lines))
