"""Tables in the window: the editor, and the preview of an import."""

from .editor import TableEditor
from .import_dialog import ImportDialog

__all__ = ["ImportDialog", "TableEditor"]
