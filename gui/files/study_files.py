"""Opening, importing and saving. Nothing unsaved is given up without asking."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QInputDialog, QWidget

from geoplan.analyses import get_analysis
from geoplan.study import (
    Study,
    copy_example,
    list_examples,
    load_example,
    open_study,
    save_study,
)
from geoplan.study.examples import DESCRIPTION
from geoplan.study.reading import is_study
from geoplan.tables import SUFFIXES, RawTable
from geoplan.wording import counted

from .. import widgets
from ..importing.dialog import ImportDialog
from ..importing.guessing import files_in
from ..importing.typing_dialog import TypingDialog
from ..model import scenarios
from ..model.assumptions import with_omissions
from ..model.declarations import MAIN_ANALYSIS, ROAD_SUFFIXES
from ..model.document import Edit
from ..model.imports import imported, kinds_on_offer
from ..session import Session
from ..settings import Settings
from ..widgets import dialogs
from .recovery import Recovery, abandoned_copies


class StudyFiles:
    """A `GeoplanError` from here is shown by whoever called."""

    def __init__(
        self,
        session: Session,
        recovery: Recovery,
        window: QWidget,
        study_is_shown: Callable[[], bool],
    ) -> None:
        """An import starts a new study unless `study_is_shown`."""
        self._study_is_shown = study_is_shown
        self._session, self._recovery, self._window = session, recovery, window
        self._seen: tuple[Path, int | None] | None = None

    def new(self) -> None:
        if self.may_close_study():
            self._session.open(Study())

    def open_example(self, name: str) -> bool:
        if not self.may_close_study():
            return False
        self._session.open(dialogs.wait_for(self._window, "Opening…", lambda: load_example(name)))
        return True

    def save_sample(self) -> None:
        """The first example's tables, to try an import with or to fill with one's own rows."""
        name = list_examples()[0].name
        title = "Save a sample workbook"
        if path := dialogs.choose_target(self._window, title, "Excel workbook", f"{name}.xlsx"):
            dialogs.wait_for(self._window, "Writing…", lambda: copy_example(name, path))
            self._session.message.emit(f"Saved {path}")

    def choose_study(self) -> None:
        self.open_or_import(dialogs.choose_files(self._window, "Open a study", "Studies (*.gpkg)"))

    def choose_tables(self, input_name: str | None = None) -> None:
        roads = () if input_name else ROAD_SUFFIXES
        kinds = dialogs.file_filter("Tables and maps", (*SUFFIXES, *roads))
        paths = dialogs.choose_files(self._window, "Import", kinds, many=input_name is None)
        if input_name and paths:
            self._import(paths, input_name)
        else:
            self.open_or_import(paths)

    def type_table(self, input_name: str, columns: Sequence[str]) -> None:
        """Cancelling the preview leads back to the typed rows."""
        dialog = TypingDialog(input_name, columns, self._window)
        while dialog.exec() and (typed := dialog.table()) is not None:
            if self._import([], input_name, typed):
                break
        dialog.deleteLater()

    def retitle(self) -> None:
        study, text = self._session.study, "The title that reports bear:"
        title, agreed = QInputDialog.getText(self._window, "Title", text, text=study.title)
        if agreed and title.strip() != study.title:
            self._session.apply(Edit("change the title", replace(study, title=title.strip())))

    def open_or_import(self, paths: Sequence[Path]) -> None:
        """Whatever was dropped or chosen: a study, tables, a folder of them, or roads."""
        if len(paths) == 1 and ((paths[0] / DESCRIPTION).is_file() or is_study(paths[0])):
            self.open(paths[0])
            return
        files = files_in(paths, (*SUFFIXES, *ROAD_SUFFIXES))
        roads = [file for file in files if file.suffix.lower() in ROAD_SUFFIXES]
        tables = [file for file in files if file not in roads]
        if not (tables or roads) or not (self._study_is_shown() or self.may_close_study()):
            return
        if tables and not self._import(tables):
            return
        if roads:
            self._begin_if_hidden()
            self._use_roads(roads[0])

    def open(self, path: Path) -> None:
        if not self.may_close_study():
            return
        study = dialogs.wait_for(self._window, f"Opening {path.name}…", lambda: open_study(path))
        Settings().remember(path)
        self._seen = (path.absolute(), _changed_at(path))
        self._session.open(study, None if path.is_dir() else path.absolute())

    def save(self) -> bool:
        path = self._session.document.path
        if path is None:
            return self.save_as()
        if self._seen and self._seen[0] == path and _changed_at(path) not in (self._seen[1], None):
            text = f"Another program has changed {path.name} since it was opened here."
            answer = widgets.ask(self._window, "Save?", text, ("Save as…", "Replace it", "Cancel"))
            if answer != "Replace it":
                return answer != "Cancel" and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        name = f"{self._session.document.name}.gpkg"
        path = dialogs.choose_target(self._window, "Save the study", "Study", name)
        return path is not None and self._write(path)

    def may_close_study(self) -> bool:
        document = self._session.document
        if not document.modified:
            return True
        text = f"“{document.name}” has changes that are not saved."
        answer = widgets.ask(self._window, "Save the study?", text, ("Save", "Discard", "Cancel"))
        return self.save() if answer == "Save" else answer == "Discard"

    def offer_recovery(self) -> bool:
        for recovery_copy in abandoned_copies():
            name = f"“{recovery_copy.origin.stem}”" if recovery_copy.origin else "a new study"
            when = f"{recovery_copy.time:%d %B, %H:%M}"
            text = f"geoplan ended with unsaved work on {name}, from {when}."
            answer = widgets.ask(self._window, "Recover?", text, ("Recover", "Discard", "Later"))
            if answer == "Discard":
                recovery_copy.discard()
            elif answer == "Recover":
                self._session.open(
                    open_study(recovery_copy.copy), recovery_copy.origin, saved=False
                )
                self._recovery.adopt(recovery_copy)
                return True
        return False

    def _write(self, path: Path) -> bool:
        study = self._session.study
        dialogs.wait_for(self._window, f"Saving {path.name}…", lambda: save_study(study, path))
        Settings().remember(path)
        self._seen = (path, _changed_at(path))
        self._session.document.mark_saved(study, path)
        self._session.message.emit(f"Saved {path}")
        return True

    def _import(
        self, paths: Sequence[Path], input_name: str | None = None, typed: RawTable | None = None
    ) -> bool:
        session = self._session
        study, scenario = (
            (session.study, session.scenario) if self._study_is_shown() else (Study(), None)
        )
        plane = scenario is not None and scenario.options.get("distance") == "plane"
        dialog = ImportDialog(
            paths,
            kinds_on_offer(scenario, input_name),
            self._window,
            existing=tuple(study.tables),
            plane=plane,
            typed=typed,
        )
        tables, warnings = (dialog.tables(), dialog.warnings()) if dialog.exec() else ({}, [])
        left_out = dialog.left_out()
        dialog.deleteLater()
        if tables:
            self._begin_if_hidden()
            session.apply(
                imported(with_omissions(session.study, left_out), session.scenario, tables)
            )
            sizes = ", ".join(
                f"{name} ({counted(len(rows), 'row')})" for name, rows in tables.items()
            )
            session.message.emit(" ".join([f"Imported {sizes}.", *warnings]))
            session.imported.emit(next(iter(tables)))
        return bool(tables)

    def _begin_if_hidden(self) -> None:
        if not self._study_is_shown():
            self._session.open(Study())

    def _use_roads(self, path: Path) -> None:
        study, scenario = self._session.study, self._session.scenario
        options = get_analysis(scenario.analysis).options if scenario else ()
        if scenario is None or all(option.name != "roads" for option in options):
            analysis = MAIN_ANALYSIS if "customers" in study.tables else "routes"
            scenario = scenarios.new_scenario("Along roads", analysis, roads=str(path.absolute()))
            self._session.apply(scenarios.add_scenario(study, scenario, "add roads"))
        else:
            changes = {"roads": str(path.absolute()), "distance": None}
            self._session.apply(scenarios.set_options(study, scenario, changes))


def _changed_at(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return None
