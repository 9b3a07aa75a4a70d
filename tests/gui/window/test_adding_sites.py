"""A site that is added on the map competes on its real costs."""

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QDialog, QWidget

from geoplan.study import Scenario, Study, load_example
from tests.gui import driver as do
from tests.gui.studies import two_clusters
from tests.gui.tables.table_kit import paste


def add_site(window, fill=lambda dialog: None, place=(17, 52), button="Add"):
    def answer(dialog):
        fill(dialog)
        do.press_button(dialog, button)

    do.settle(window)
    view = window.workspace.map
    do.click(window.menus.button("add-site"))
    with do.answering((QDialog, answer)):
        do.click(view, view.position_of_place(*place))
    return window.session.study.tables


def with_rents():
    tables = two_clusters()
    tables["sites"] = tables["sites"].assign(fixed_cost=[9e4, 8e4, 7e4], capacity=[200, 300, None])
    return Study(tables, (Scenario("Base", "locate", {"model": "fixed-cost"}),))


def test_a_new_site_is_offered_the_others_rent_and_so_brings_no_false_saving(window):
    window.session.open(with_rents())
    do.click(window.workspace.scenario.switch)
    do.solve(window)
    cost = window.session.shown.proof.objective
    added = add_site(window)["sites"].iloc[-1]
    assert (added["fixed_cost"], added["capacity"]) == (8e4, 300)
    do.solve(window)
    assert do.chosen(window) == ["East"]
    assert window.session.shown.proof.objective == pytest.approx(cost)


def test_bad_figures_are_refused_in_the_form_and_cancel_adds_nothing(window):
    def fill(dialog):
        do.choose(dialog.like, "East")
        assert [box.text() for box in dialog.cells.values()] == ["70000", ""]
        for box, bad, good in (
            (dialog.cells["fixed_cost"], "", "0"),
            (dialog.cells["fixed_cost"], "-5", "1 500"),
            (dialog.name, "West", "Konin"),
        ):
            do.type_into(box, bad)
            assert dialog.isVisible() and dialog.problem.isVisible()
            do.type_into(box, good, enter=False)

    window.session.open(study := with_rents())
    assert add_site(window, button="Cancel")["sites"] is study.tables["sites"]
    added = add_site(window, fill)["sites"].iloc[-1]
    assert (added["id"], added["fixed_cost"]) == ("Konin", 1500)
    assert not np.isfinite(added["capacity"])


def test_customers_that_stand_in_as_candidates_keep_their_rents(window):
    customers = two_clusters()["customers"].assign(fixed_cost=[1.0, 2, 3, 4, 5], status="active")
    window.session.open(Study({"customers": customers}, with_rents().scenarios))
    assert add_site(window)["sites"]["fixed_cost"].tolist() == [1, 2, 3, 4, 5, 3]


def test_a_row_added_in_the_table_is_offered_the_rent_too(window):
    window.session.open(with_rents())
    window.workspace.data.choose((False, "sites"))
    do.click(window.workspace.data.editor.bar.add_row)
    assert window.session.study.tables["sites"]["fixed_cost"].iloc[-1] == 8e4
    assert window.workspace.data.editor.notice.isVisible()


def test_pasted_sites_with_no_rent_get_the_typical_one_and_a_notice(window):
    window.session.open(with_rents())
    window.workspace.data.choose((False, "sites"))
    editor = window.workspace.data.editor
    paste(editor.view, "id\tlon\tlat\nKonin\t18.2\t52.2\nKutno\t19.4\t52.2")
    assert window.session.study.tables["sites"]["fixed_cost"].tolist()[-2:] == [8e4, 8e4]
    assert "rows have the median fixed_cost" in editor.notice.text() and editor.notice.isVisible()
    paste(editor.view, "id\tlon\tlat\tfixed_cost\nPiła\t16.7\t53.1\t500")
    assert window.session.study.tables["sites"]["fixed_cost"].iloc[-1] == 500
    assert "fixed_cost" not in editor.notice.text()


def test_a_waste_site_gets_its_kind_and_products_and_takes_them_along_when_deleted(window):
    def fill(dialog):
        do.choose(dialog.kind, "Sorting")
        do.choose(dialog.like, "Krotoszyn")
        dialog.products["glass"][0].click()

    window.session.open(study := load_example("waste"))
    tables = add_site(window, fill, (17.8, 52.2))
    assert tables["landfills"] is study.tables["landfills"]
    assert tables["sorting"].iloc[-1][["id", "fixed_cost"]].tolist() == ["New site 1", 37000]
    rows = tables["sorting_products"].query("site == 'New site 1'")
    assert "glass" not in rows["product"].tolist()
    assert rows.iloc[:2].to_numpy().tolist() == [
        ["New site 1", "paper", 1100, 0.36],
        ["New site 1", "cardboard", 1200, 0.47],
    ]
    do.keys(window, "Del")
    assert window.session.study.tables["sorting_products"].equals(study.tables["sorting_products"])


def test_no_part_of_a_form_flashes_up_as_a_window_of_its_own(window, qapp):
    shown = []

    class Watcher(QObject):
        def eventFilter(self, target, event):
            if (
                isinstance(target, QWidget)
                and event.type() == QEvent.Type.Show
                and target.isWindow()
            ):
                shown.append(type(target).__name__)
            return False

    qapp.installEventFilter(watcher := Watcher())
    try:
        window.session.open(load_example("waste"))
        add_site(window, button="Cancel")
    finally:
        qapp.removeEventFilter(watcher)
    assert shown == ["NewSiteDialog"]
