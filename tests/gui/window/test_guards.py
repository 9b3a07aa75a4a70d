"""The window's guards: bad input, crashes, and anything that would go online."""

import shutil

import pytest
from geoplan_gui.files.recovery import abandoned_copies, recovery_folder
from geoplan_gui.solving.job_queue import Job, JobQueue
from geoplan_gui.widgets import theme
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from geoplan.analyses.catalogue import CATALOGUE, get_analysis
from geoplan.study import Scenario, Study, open_study, save_study
from tests.gui import driver as do
from tests.gui.studies import small_study, two_clusters


def test_every_analysis_has_a_labelled_field_for_each_option(window):
    window.session.open(small_study())
    panel = window.workspace.scenario
    for analysis in map(get_analysis, CATALOGUE):
        do.choose(panel.analysis, analysis.title)
        assert list(panel.form.inputs) == [wanted.name for wanted in analysis.inputs]
        for option in analysis.options:
            field = panel.form.fields[option.name]
            assert field.editor.accessibleName() == option.label and field.toolTip()


def test_a_bad_value_is_named_at_its_field_and_nothing_is_solved(window):
    window.session.open(small_study())
    field = window.workspace.scenario.form.fields["open"]
    do.type_into(field.editor, "2.5", enter=False)
    do.click(window.workspace.scenario.bar.solve)
    assert "whole number" in field.problem.text() and window.solver.running is None
    assert window.session.scenario.options["open"] == 2


def test_a_bad_cell_is_named_in_the_forms_words_and_names_stay_text(window):
    tables = two_clusters()
    tables["customers"] = tables["customers"].assign(tonnes=[1, 2, "<b>x</b>", 4, 5])
    tables["customers"].attrs["source"] = "customers"
    window.session.open(Study(tables, (Scenario("S", "locate", {"open": 1, "weight": "tonnes"}),)))
    do.keys(window, "F5")
    do.settle(window)
    results = window.workspace.results
    assert 'row 3, column "tonnes", value "<b>x</b>"' in results.notice.text()
    formats = {label.textFormat() for label in results.findChildren(QLabel)}
    assert formats == {Qt.TextFormat.PlainText}
    do.click(results.show_row)
    rows = window.workspace.data.editor.view.selectionModel().selectedIndexes()
    assert {index.row() for index in rows} == {2}


def test_a_damaged_study_is_named_and_the_open_one_stays(window, tmp_path):
    window.session.open(study := small_study())
    (damaged := tmp_path / "s.gpkg").write_bytes(b"half a file")
    with do.answering(do.message("OK", heard := [])):
        do.drop(window, damaged)
    assert "damaged" in heard[0] and damaged.read_bytes() == b"half a file"
    assert window.session.study is study


def test_a_study_that_another_program_changed_is_not_replaced_unasked(window, tmp_path):
    save_study(small_study(), path := tmp_path / "s.gpkg")
    window.files.open(path)
    do.type_into(window.workspace.scenario.form.fields["open"].editor, "3")
    do.keys(window, "Ctrl+Z")
    assert window.session.scenario.options["open"] == 2
    save_study(small_study(open=1), path)
    with do.answering(do.message("Cancel")):
        do.keys(window, "Ctrl+S")
    assert open_study(path).scenarios[0].options["open"] == 1


def test_nothing_goes_online_unasked(window, monkeypatch):
    monkeypatch.setattr(window.solver.queue, "submit", pytest.fail)
    monkeypatch.setattr(window.workspace.map, "set_tiles", (urls := []).append)
    window.session.open(small_study(roads="download"))
    with do.answering(do.message("Cancel", heard := []), do.message("Cancel", heard)):
        do.keys(window, "F5")
        window.menus.actions["tiles"].trigger()
    assert "download roads" in heard[0] and "learns the area" in heard[1] and urls == [None]


def test_unsaved_work_is_recovered_after_a_crash(open_window, monkeypatch, queues):
    monkeypatch.setattr("geoplan_gui.files.recovery.DELAY_MS", 0)
    first = open_window()
    first.session.open(small_study())
    do.type_into(first.workspace.scenario.form.fields["open"].editor, "3")
    do.until(lambda: not first.recovery.busy)
    assert not list(abandoned_copies())
    # A crash leaves the folder as it is, with nobody holding its lock.
    (held,) = recovery_folder().iterdir()
    shutil.copytree(held, held.with_name("crashed"), ignore=shutil.ignore_patterns("lock"))
    second = open_window()
    with do.answering(do.message("Recover")):
        second.begin(None)
    assert second.session.scenario.options["open"] == 3 and second.session.document.modified
    with do.answering(do.message("Discard")):
        second.close()
    assert list(recovery_folder().iterdir()) == [held]


def test_a_solver_that_dies_is_reported(qapp):
    queue, errors = JobQueue(), []
    queue.submit(Job(print, failed=errors.append))
    queue._connection.kill()
    do.until(lambda: errors)
    assert "ended unexpectedly" in str(errors[0]) and not queue.busy


def test_the_theme_and_the_layout_are_remembered(open_window):
    first = open_window()
    first.menus.actions["dark"].trigger()
    first.session.open(small_study())
    first.workspace.setSizes([400, 600, 350])
    width = first.workspace.sizes()[0]
    first.close()
    theme.apply_theme(False)
    second = open_window()
    second.session.open(small_study())
    assert theme.is_dark() and second.workspace.sizes()[0] == width > 380
    second.menus.actions["light"].trigger()
    assert not theme.is_dark()
