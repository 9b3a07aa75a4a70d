import pytest
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit

from geoplan import __version__
from tests.gui import driver as do


def copying(seen):
    def reply(dialog):
        do.press_button(dialog, "Copy")
        seen.append(QApplication.clipboard().text())
        assert seen[-1].startswith(dialog.findChild(QPlainTextEdit).toPlainText()[:200])
        do.press_button(dialog, "Close")

    return QDialog, reply


def test_about_gives_the_version_and_the_licences(window):
    with do.answering(do.message("Licences", heard := []), copying(seen := [])):
        window.menus.actions["about"].trigger()
    assert __version__ in heard[0]
    for text in ("Permission is hereby granted", "GeoNames", "OpenStreetMap", "NumPy Developers"):
        assert text in seen[0]


def test_a_fault_offers_a_log_with_none_of_the_users_data(window, tmp_path):
    with pytest.raises(KeyError) as caught:
        try:
            (tmp_path / "Acme rents.csv").read_bytes()
        except OSError:
            {}["Acme"]
    with do.answering(do.message("Show the log"), copying(seen := [])):
        window.report_fault(caught.value)
    assert "KeyError" in seen[0] and "after FileNotFoundError" in seen[0]
    assert f"line {caught.tb.tb_lineno}, in test_a_fault_offers" in seen[0]
    assert not any(private in seen[0] for private in ("Acme", "/", "\\"))
