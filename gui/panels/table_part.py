"""A table in the short form: the two ways to bring it in, and then what it holds."""

from __future__ import annotations

from pandas import DataFrame
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from geoplan.study import Scenario
from geoplan.tables.specs import FIXED_COST
from geoplan.wording import counted

from .. import widgets
from ..model import suggested_sites
from ..session import Session
from ..widgets.drop_down import DropDown

_NOUNS = {"customers": "customer", "sites": "site", "alternatives": "site", "vehicle_types": "kind"}


class TablePart(QWidget):
    """One that `suggests` is the table of sites, to which geoplan can add candidates."""

    import_requested = Signal()
    typing_requested = Signal()
    table_requested = Signal(str)
    suggestion_requested = Signal()

    def __init__(self, session: Session, input_name: str, *, suggests: bool) -> None:
        super().__init__()
        self._session, self._input, self._suggests = session, input_name, suggests
        self.import_button = widgets.button("Import a file…", self.import_requested.emit)
        self.type_button = widgets.button("Type in…", self.typing_requested.emit)
        self.holds = widgets.label(role="good", wrap=False)
        self._edit = widgets.button("Edit", self._show_table, "link")
        self._replace = widgets.button("Replace…", self.import_requested.emit, "link")
        self.kind = DropDown("What your own sites are")
        self.kind.setPlaceholderText("As their column status says")
        self.kind.chosen.connect(self._set_kind)
        self.suggested = widgets.label(role="good", wrap=False)
        self.suggest = widgets.button("Suggest sites…", self.suggestion_requested.emit, "link")
        self.caution, self.problem = widgets.label(role="warning box"), widgets.label(role="bad")
        layout = widgets.column(self, spacing=4)
        layout.addLayout(_row(self.import_button, self.type_button, stretch=None))
        layout.addLayout(_row(self.holds, self._edit, self._replace, stretch=0))
        layout.addWidget(self.kind)
        layout.addLayout(_row(self.suggested, self.suggest, stretch=0))
        layout.addWidget(self.caution)
        layout.addWidget(self.problem)
        self.setFocusProxy(self.import_button)

    def refresh(self) -> None:
        study, scenario = self._session.study, self._session.scenario
        if scenario is None:
            return
        table = study.inputs_of(scenario).get(self._input)
        sites = table if self._suggests else None
        suggested = 0 if sites is None else int(suggested_sites.is_suggested(sites).sum())
        own = 0 if table is None else len(table) - suggested
        for widget in (self.import_button, self.type_button):
            widget.setVisible(not own)
        for part in (self.holds, self._edit, self._replace):
            part.setVisible(bool(own))
        self.holds.setText(f"✓ {counted(own, _NOUNS.get(self._input, 'place'))}")
        self.kind.setVisible(sites is not None and bool(own))
        if sites is not None:
            kinds = [(text, text) for text in suggested_sites.OWN_KINDS]
            self.kind.offer(kinds, suggested_sites.own_kind(sites))
        widgets.set_text(self.suggested, f"✓ {suggested:,} suggested" if suggested else "")
        self.suggest.setVisible(self._suggests and suggested_sites.can_suggest(study, scenario))
        widgets.set_text(self.caution, "" if sites is None else _free_sites(sites, scenario))
        self.problem.hide()

    def _show_table(self) -> None:
        if (scenario := self._session.scenario) is not None:
            self.table_requested.emit(scenario.table_for(self._input))

    def _set_kind(self, text: str) -> None:
        if (scenario := self._session.scenario) is not None:
            self._session.apply(suggested_sites.set_own_kind(self._session.study, scenario, text))


def _free_sites(sites: DataFrame, scenario: Scenario) -> str:
    """Beside sites that pay rent, one that pays none wins with a false saving."""
    if FIXED_COST.name in sites:
        free = int((sites[FIXED_COST.name].fillna(0) == 0).sum())
    else:
        free = len(sites)
    rent_decides = scenario.options.get("model") == "fixed-cost" and not scenario.options.get(
        "open"
    )
    if not free or (free == len(sites) and not rent_decides):
        return ""
    return f"No rent is given for {counted(free, 'site')}. Type it in the column fixed_cost."


def _row(*parts: QWidget, stretch: int | None) -> QHBoxLayout:
    row = QHBoxLayout()
    row.setSpacing(10)
    for at, part in enumerate(parts):
        row.addWidget(part, int(at == stretch))
    return row
