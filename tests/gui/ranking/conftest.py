import pytest
from geoplan_gui.ranking import RankingPanel

from geoplan.analyses import get_analysis
from tests.ranking.problems import case_tables


class Host:
    """Stands in for the window: stores each edit and hands the inputs straight back."""

    def __init__(self, qtbot):
        self.qtbot, self.panel = qtbot, RankingPanel()
        self.tables, self.options, self.edits, self.results = {}, {}, [], []
        qtbot.addWidget(self.panel)
        self.panel.table_edited.connect(self._store_table)
        self.panel.options_edited.connect(self._store_options)
        self.panel.ranked.connect(self.results.append)
        self.panel.show()

    def open(self, case=None, *, options=None, **tables):
        names = ("alternatives", "criteria", "comparisons")
        self.tables = {
            **dict(zip(names, case_tables(case) if case else (), strict=False)),
            **tables,
        }
        self.options = {"samples": 0, **(options or {})}
        self.refresh()
        return self.settle()

    def refresh(self):
        self.panel.set_inputs(self.tables, self.options)

    def settle(self):
        self.qtbot.waitUntil(self.panel.is_idle, timeout=60_000)
        return self.panel

    @property
    def listed(self):
        return [row[1] for row in self.settle().outcome.ranking_list.ranked.rows]

    def solved(self):
        """What the command would answer for the stored inputs."""
        return get_analysis("rank").run(self.tables, self.options).data

    def _store_table(self, name, frame, text):
        self.tables = {**self.tables, name: frame}
        self.edits.append(text)
        self.refresh()

    def _store_options(self, changes):
        self.options = {k: v for k, v in {**self.options, **changes}.items() if v is not None}
        self.refresh()


@pytest.fixture
def host(qtbot):
    return Host(qtbot)
