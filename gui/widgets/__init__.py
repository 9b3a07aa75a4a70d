"""The widgets and the theme that all parts of the window share."""

from .labels import button, caption, label, set_role, set_text, tip
from .layouts import clear, column, scrolling
from .messages import ask, attempt

__all__ = [
    "ask",
    "attempt",
    "button",
    "caption",
    "clear",
    "column",
    "label",
    "scrolling",
    "set_role",
    "set_text",
    "tip",
]
