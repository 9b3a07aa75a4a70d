"""An arc diagram: boxes in a row, with arrows that skip a box above it and those back below it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise

from PySide6.QtCore import QPoint, QRect, QSize

Link = tuple[str, str]
MARGIN, GAP, SPACING = 6, 22, 5


@dataclass
class Layout:
    boxes: dict[str, QRect] = field(default_factory=dict)
    prices: dict[Link, QRect] = field(default_factory=dict)
    arrows: list[list[QPoint]] = field(default_factory=list)

    @property
    def frame(self) -> QRect:
        whole = reduce(QRect.united, (*self.boxes.values(), *self.prices.values()), QRect())
        return whole.adjusted(-MARGIN, -MARGIN, MARGIN, MARGIN)


def arrange(boxes: Mapping[str, QSize], prices: Mapping[Link, QSize], width: int) -> Layout:
    """The boxes keep their order. To fit the width, the widest prices move up onto arcs."""
    straight = [link for link in pairwise(boxes) if link in prices]
    straight.sort(key=lambda link: prices[link].width())
    while (layout := _arranged(boxes, prices, straight)).frame.width() > width and straight:
        straight.pop()
    return layout


def _arranged(
    boxes: Mapping[str, QSize], prices: Mapping[Link, QSize], straight: list[Link]
) -> Layout:
    layout, names = Layout(), list(boxes)
    height = max((size.height() for size in boxes.values()), default=0)
    for at, name in enumerate(names):
        layout.boxes[name] = QRect(0, 0, max(boxes[name].width(), 70), height)
        if at:
            link = names[at - 1], name
            gap = prices[link].width() + GAP if link in straight else GAP
            layout.boxes[name].moveLeft(layout.boxes[link[0]].right() + gap)
    arcs: dict[bool, list[Link]] = {True: [], False: []}
    for link, size in prices.items():
        start, end = (layout.boxes[name] for name in link)
        steps = names.index(link[1]) - names.index(link[0])
        if link in straight:
            ends = [QPoint(start.right(), height // 2), QPoint(end.left() - 1, height // 2)]
            layout.arrows.append(ends)
            layout.prices[link] = _around((ends[0] + ends[1]) / 2 - QPoint(3, 0), size)
        else:
            arcs[steps >= 0].append(link)
    row = layout.frame.adjusted(MARGIN, MARGIN, -MARGIN, -MARGIN)
    for above, links in arcs.items():
        links.sort(key=lambda link: abs(names.index(link[1]) - names.index(link[0])))
        _add_arcs(layout, {link: prices[link] for link in links}, row, above)
    return layout


def _add_arcs(layout: Layout, prices: Mapping[Link, QSize], row: QRect, above: bool) -> None:
    """The shortest lie innermost, and each clears those that it would meet."""
    sign, edge = (
        (-1, 0) if above else (1, max((b.bottom() for b in layout.boxes.values()), default=0))
    )
    taken: list[tuple[int, int, int]] = []
    for link, size in prices.items():
        xs = [_port(layout, list(prices), link, end) for end in (0, 1)]
        middle = sum(xs) // 2
        left = min(*xs, middle - size.width() // 2) - SPACING
        right = max(*xs, middle + size.width() // 2) + SPACING
        clear = max(12, edge - row.top() if above else row.bottom() - edge)
        clear = max([clear, *(far for a, b, far in taken if a < right and left < b)])
        taken.append((left, right, clear + size.height() + SPACING))
        y = edge + sign * (clear + size.height() // 2)
        corners = ((xs[0], edge), (xs[0], y), (xs[1], y), (xs[1], edge + sign))
        layout.arrows.append([QPoint(*corner) for corner in corners])
        layout.prices[link] = _around(QPoint(middle, y), size)


def _port(layout: Layout, links: list[Link], link: Link, end: int) -> int:
    """Where an arc meets its box: on the side that it leaves by, the shorter ones further out."""
    box = layout.boxes[link[end]]

    def side(port: tuple[Link, int]) -> tuple[int, int]:
        away = layout.boxes[port[0][1 - port[1]]].left() - box.left()
        return (1 if away > 0 else -1, -away) if away else (0, port[1])

    ports = sorted(((each, e) for each in links for e in (0, 1) if each[e] == link[end]), key=side)
    return box.left() + box.width() * (ports.index((link, end)) + 1) // (len(ports) + 1)


def _around(centre: QPoint, size: QSize) -> QRect:
    rect = QRect(QPoint(), size)
    rect.moveCenter(centre)
    return rect
