"""Every command of the window: its menu, its shortcut and its place on the toolbar."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolButton

from geoplan.study import list_examples

from .. import widgets
from ..files.exporter import Exporter
from ..files.study_files import StudyFiles
from ..model.next_steps import ranking_step
from ..model.sites import facility_inputs
from ..model.suggested_sites import can_suggest
from ..session import Session
from ..settings import Settings
from ..solving.solver import Solver
from ..widgets import theme
from .help import show_about, show_fault_log, show_shortcuts
from .map_editor import route_ends
from .online_tiles import choose_tile_server, switch_tiles
from .workspace import Workspace

THEMES = {"system": "As the system", "light": "Light", "dark": "Dark"}
TOOLBAR = (
    *("home", "open", "import", "save", ""),
    *("undo", "redo", ""),
    *("select", "add-site", "suggest", "pick", "fit", ""),
    *("rank", "export"),
)
ON_THE_MAP = ("select", "fit", "zoom-in", "zoom-out", "find", "picture")
# These work with no study on show.
ALWAYS = ("home", "new", "open", "import", "quit", "shortcuts", "faults", "about", *THEMES)


@dataclass(frozen=True)
class Commands:
    """What the menus act on. `perform` carries out a command and shows any error."""

    session: Session
    solver: Solver
    workspace: Workspace
    files: StudyFiles
    exporter: Exporter
    perform: Callable[[Callable[[], object]], None]
    show_start: Callable[[], None]
    open_example: Callable[[str], None]
    set_theme: Callable[[str], None]


class Menus:
    """An action's name is also its icon's, where it has one."""

    def __init__(self, window: QMainWindow, commands: Commands) -> None:
        self._window, self._commands = window, commands
        self.actions: dict[str, QAction] = {}
        self._file(window.menuBar().addMenu("&File"))
        self._edit(window.menuBar().addMenu("&Edit"))
        self._scenario(window.menuBar().addMenu("&Scenario"))
        self._view(window.menuBar().addMenu("&View"))
        menu = window.menuBar().addMenu("&Help")
        self._add(
            menu,
            "shortcuts",
            "&Mouse and keys",
            partial(show_shortcuts, window, self.actions),
            "F1",
        )
        self._add(menu, "faults", "&Fault log", partial(show_fault_log, window))
        self._add(menu, "about", "&About geoplan", partial(show_about, window))
        self._toolbar()

    def refresh(self, working: bool) -> None:
        commands, actions = self._commands, self.actions
        session = commands.session
        scenario, shown = session.scenario, session.shown
        possible = {
            "undo": bool(session.document.undo_text),
            "redo": bool(session.document.redo_text),
            **dict.fromkeys(ON_THE_MAP, commands.workspace.has_map),
            "add-site": commands.workspace.has_map and bool(facility_inputs(scenario)),
            "suggest": can_suggest(session.study, scenario),
            "pick": bool(route_ends(scenario)),
            "rank": bool(scenario and shown and ranking_step(session.study, scenario, shown)),
            "stop": commands.solver.running is not None,
            **dict.fromkeys(("solve", "solve-all", "rename", "delete"), scenario is not None),
        }
        for name, action in actions.items():
            action.setEnabled(name in ALWAYS or (working and possible.get(name, True)))
        for name, text in (
            ("undo", session.document.undo_text),
            ("redo", session.document.redo_text),
        ):
            actions[name].setText(widgets.caption(f"{name.capitalize()} {text[:60]}".strip()))
            actions[name].setToolTip(widgets.tip(f"{name.capitalize()} {text}"))
        actions["pick"].setVisible(possible["pick"])
        actions["add-site"].setVisible(not possible["pick"])
        adding = "pick" if possible["pick"] else "add-site"
        actions[adding if commands.workspace.map.tool == "add" else "select"].setChecked(True)
        self._bar.setVisible(working)

    def draw_icons(self) -> None:
        for name in (*filter(None, TOOLBAR), "plus"):
            self.actions[name].setIcon(theme.icon(name))
        self._commands.workspace.scenario.menu_button.setIcon(theme.icon("more"))

    def _add(
        self, menu: QMenu, name: str, text: str, work: Callable[[], object], *keys: str
    ) -> QAction:
        action = self.actions[name] = menu.addAction(text)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setIconVisibleInMenu(False)
        if keys:
            native = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{action.toolTip()} ({native})")
        action.triggered.connect(lambda: self._commands.perform(work))
        return action

    def _file(self, menu: QMenu) -> None:
        commands, files = self._commands, self._commands.files
        self._add(menu, "home", "S&tart page", commands.show_start).setIconText("Start")
        self._add(menu, "new", "&New study", files.new, "Ctrl+N")
        self._add(menu, "open", "&Open…", files.choose_study, "Ctrl+O").setIconText("Open")
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        examples = menu.addMenu("Open an e&xample")
        for example in list_examples():
            opened = partial(commands.open_example, example.name)
            examples.addAction(widgets.caption(example.title), partial(commands.perform, opened))
        self._add(menu, "import", "&Import…", files.choose_tables, "Ctrl+I").setIconText("Import")
        menu.addSeparator()
        self._add(menu, "save", "&Save", files.save, "Ctrl+S")
        self._add(menu, "save-as", "Save &as…", files.save_as, "Ctrl+Shift+S")
        export, exporter = menu.addMenu("&Export"), commands.exporter
        self._export_menu = export
        self.actions["export"] = export.menuAction()
        export.menuAction().setIconVisibleInMenu(False)
        self._add(export, "pdf", "The report as PD&F…", exporter.pdf, "Ctrl+P")
        self._add(export, "report", "The &report as a web page…", exporter.report)
        export.addSeparator()
        self._add(export, "geojson", "Chosen sites as &GeoJSON…", exporter.geojson, "Ctrl+E")
        self._add(export, "shapefile", "Chosen sites as a &shapefile…", exporter.shapefile)
        self._add(export, "geopackage", "All layers as a Geo&Package…", exporter.geopackage)
        self._add(export, "workbook", "All tables as an E&xcel workbook…", exporter.workbook)
        self._add(export, "picture", "The &map as PNG…", exporter.picture)
        self._add(export, "everything", "&Everything into a folder…", exporter.everything)
        menu.addSeparator()
        self._add(menu, "quit", "&Quit", self._window.close, "Ctrl+Q")

    def _edit(self, menu: QMenu) -> None:
        session, view = self._commands.session, self._commands.workspace.map
        self._add(menu, "undo", "Undo", session.undo, "Ctrl+Z").setIconText("Undo")
        self._add(menu, "redo", "Redo", session.redo, "Ctrl+Y", "Ctrl+Shift+Z").setIconText("Redo")
        menu.addSeparator()
        tools = QActionGroup(menu)
        for action in (
            self._add(
                menu, "select", "&Select and move", partial(view.set_tool, "select"), "Ctrl+1"
            ),
            self._add(menu, "add-site", "&Add sites", partial(view.set_tool, "add"), "Ctrl+2"),
            self._add(
                menu, "pick", "&Pick a route's ends", partial(view.set_tool, "add"), "Ctrl+3"
            ),
        ):
            action.setCheckable(True)
            tools.addAction(action)
        suggest = self._commands.workspace.scenario.suggest
        self._add(menu, "suggest", "Su&ggest sites…", suggest).setIconText("Suggest sites")
        menu.addSeparator()
        self._add(menu, "title", "The study's &title…", self._commands.files.retitle)

    def _scenario(self, menu: QMenu) -> None:
        commands, panel = self._commands, self._commands.workspace.scenario
        self._add(menu, "solve", "&Solve", panel.solve, "F5", "Ctrl+Return")
        self._add(menu, "solve-all", "Solve &all", commands.solver.solve_all, "Shift+F5")
        self._add(menu, "stop", "S&top", commands.solver.stop, "Ctrl+.")
        menu.addSeparator()
        panel.add_button.setDefaultAction(
            self._add(menu, "plus", "&New scenario from this one", panel.add, "Ctrl+D")
        )
        for name, text, work in (
            ("rename", "&Rename…", panel.rename),
            ("delete", "&Delete", panel.delete),
        ):
            panel.menu_button.menu().addAction(self._add(menu, name, text, work))
        menu.addSeparator()
        self._add(menu, "rank", "Ran&k", self._rank, "Ctrl+R")
        compare = partial(commands.workspace.show_tab, commands.workspace.compare)
        self._add(menu, "compare", "&Compare scenarios", compare, "Ctrl+K")

    def _view(self, menu: QMenu) -> None:
        commands, view = self._commands, self._commands.workspace.map
        self._add(menu, "fit", "Show &everything", view.fit, "Ctrl+0").setIconText("Fit")
        self._add(menu, "zoom-in", "Zoom &in", partial(view.zoom_by, 2), "Ctrl++", "Ctrl+=")
        self._add(menu, "zoom-out", "Zoom &out", partial(view.zoom_by, 0.5), "Ctrl+-")
        self._add(menu, "find", "&Find a town", view.focus_search, "Ctrl+F")
        menu.addSeparator()
        for name, text, key in (("tables", "&Tables", "F7"), ("results", "&Results", "F8")):
            action = self._add(menu, name, text, partial(self._show_pane, name), key)
            action.setCheckable(True)
            action.setChecked(True)
        menu.addSeparator()
        self._add(menu, "tiles", "Online &map tiles", self._switch_tiles).setCheckable(True)
        self._add(menu, "tile-server", "Tile &server…", self._choose_tile_server)
        themes, group = menu.addMenu("T&heme"), QActionGroup(menu)
        for name, text in THEMES.items():
            group.addAction(self._add(themes, name, text, partial(commands.set_theme, name)))
            self.actions[name].setCheckable(True)

    def _toolbar(self) -> None:
        self._bar = bar = self._window.addToolBar("Tools")
        bar.setMovable(False)
        bar.setIconSize(QSize(18, 18))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.toggleViewAction().setVisible(False)
        for name in TOOLBAR:
            if name:
                bar.addAction(self.actions[name])
            else:
                bar.addSeparator()
        export = self.button("export")
        export.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        # Behind its menu and a dialog the button never hears that the pointer left, and stays lit.
        self._export_menu.aboutToHide.connect(
            partial(export.setAttribute, Qt.WidgetAttribute.WA_UnderMouse, False)
        )

    def button(self, name: str) -> QToolButton:
        button = self._bar.widgetForAction(self.actions[name])
        assert isinstance(button, QToolButton)
        return button

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in Settings().recent():
            opened = partial(self._commands.files.open, path)
            menu.addAction(widgets.caption(str(path)), partial(self._commands.perform, opened))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _switch_tiles(self) -> None:
        switch_tiles(self._commands.workspace.map, self.actions["tiles"])

    def _choose_tile_server(self) -> None:
        if choose_tile_server(self._window):
            self._switch_tiles()

    def _show_pane(self, name: str) -> None:
        self._commands.workspace.show_pane(name, self.actions[name].isChecked())

    def _rank(self) -> None:
        session = self._commands.session
        study, scenario, shown = session.study, session.scenario, session.shown
        if scenario and shown and (step := ranking_step(study, scenario, shown)):
            session.apply(step.edit(study, scenario, shown))
