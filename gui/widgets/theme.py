"""The light and dark looks. A widget picks its style by its `role`, as window.qss lists them."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from importlib import resources
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Colours:
    """Good is blue-green and bad is vermilion, which colour-blind users can tell apart."""

    window: str
    base: str
    line: str
    text: str
    muted: str
    accent: str
    on_accent: str
    tint: str
    good: str
    good_tint: str
    warning: str
    warning_tint: str
    bad: str
    bad_tint: str
    handle: str


LIGHT = Colours(
    *("#f5f6f8", "#ffffff", "#d9dde3", "#1c2430", "#5a6575"),
    *("#0b66b2", "#ffffff", "#e1edf8"),
    *("#00664f", "#dcf2ea", "#6b4a00", "#fcf0d2", "#a83500", "#fde6dc"),
    "#b4bcc7",
)
DARK = Colours(
    *("#22262d", "#191c21", "#3a404a", "#e6e9ee", "#a0a9b6"),
    *("#5cb0f0", "#0c1a26", "#263b4e"),
    *("#62d6b4", "#173a32", "#f0c96a", "#40361a", "#ffa078", "#47271b"),
    "#565e6b",
)


def colours(dark: bool | None = None) -> Colours:
    """The colours of a theme; by default, of the one in force."""
    return DARK if (is_dark() if dark is None else dark) else LIGHT


def is_dark() -> bool:
    return QGuiApplication.palette().window().color().lightness() < 128


def system_is_dark() -> bool:
    return QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark


def apply_theme(dark: bool) -> None:
    """Restyle the whole application. Maps and charts follow through their own `set_dark`."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    sheet = Template(_resource("window.qss")).substitute(asdict(colours(dark)))
    if application.styleSheet() != sheet:
        application.setStyleSheet("")
        application.setStyle("Fusion")
        application.setPalette(_palette(colours(dark)))
        application.setStyleSheet(sheet)


def icon(name: str) -> QIcon:
    """A drawing from resources/icons in the theme's text colour, sharp at any pixel density."""
    drawing = _resource(f"icons/{name}.svg").replace("currentColor", colours().text)
    renderer, made = QSvgRenderer(drawing.encode()), QIcon()
    for size in (18, 27, 36, 72):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        made.addPixmap(pixmap)
    return made


def _resource(name: str) -> str:
    return resources.files("geoplan_resources").joinpath(name).read_text(encoding="utf-8")


def _palette(theme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for colour, roles in (
        (theme.text, texts),
        (theme.base, (role.Base, role.ToolTipBase)),
        (theme.window, (role.AlternateBase,)),
        (theme.line, (role.Mid,)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        (theme.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    if theme is DARK:
        palette.setColor(role.Button, QColor(theme.window).lighter(135))
    faded = QColor(theme.muted)
    faded.setAlpha(150)
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    return palette
