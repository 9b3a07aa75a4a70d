"""Three studies as a new user makes them. Each click, drop or filled field is one action."""

from geoplan_gui.importing.typing_dialog import TypingDialog
from geoplan_gui.panels.suggest_dialog import SuggestDialog
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui import driver as do
from tests.shared_data import CASES

ORDERS = CASES / "orders"
# Made up: a name, a town, and a demand or a rent.
PARTNERS = (
    ("Mill", "Poznań", "120"),
    ("Dairy", "Białystok", "80"),
    ("Shop", "Kraków", "200"),
    ("Port", "Gdańsk", "60"),
    ("Works", "Wrocław", "140"),
)
TOWNS = (("", "Kalisz", "70000"), ("", "Lublin", "90000"), ("", "Łódź", "60000"))


class User:
    """Counts the actions, and calls `look` with a name and a widget at each screen."""

    def __init__(self, window, look=lambda name, widget: None):
        self.window, self.look, self.actions = window, look, 0

    @property
    def form(self):
        return self.window.workspace.scenario.form

    def click(self, widget):
        self.actions += 1
        do.click(widget)

    def press(self, parent, text):
        self.actions += 1
        do.press_button(parent, text)

    def fill(self, line, text):
        self.actions += 1
        assert line.isVisible() and line.isEnabled()
        # In a dialog, Enter would press its button.
        do.type_into(line, text, enter=line.window() is self.window)

    def answer(self, option, text):
        self.fill(self.form.fields[option].editor, text)

    def choose(self, box, start):
        self.actions += 2
        do.choose(box, start)
        do.settle(self.window)

    def drop(self, *paths):
        self.actions += 1
        with do.answering(self._preview()):
            do.drop(self.window, *paths)
        do.settle(self.window)

    def type_table(self, name, rows):
        """Each cell is a filled field."""

        def type_rows(dialog):
            for cells in rows:
                for at, text in enumerate(cells, 1):
                    self.actions += 1
                    QTest.keyClick(dialog.grid, Qt.Key.Key_F2)
                    editor = dialog.grid.indexWidget(dialog.grid.currentIndex())
                    do.type_into(editor, text, enter=False)
                    QTest.keyClick(editor, Qt.Key.Key_Tab if at < len(cells) else Qt.Key.Key_Return)
                    QApplication.processEvents()
            self.look("typing", dialog)
            self.click(dialog.done_button)

        with do.answering((TypingDialog, type_rows), self._preview()):
            self.click(self.form.parts[name].type_button)
        do.settle(self.window)

    def solve(self, suggest=None):
        """`suggest` fills in the dialog that asks where new sites may stand."""

        def reply(dialog):
            suggest(dialog)
            self.look("suggest", dialog)
            self.press(dialog, "Suggest")
            assert not dialog.isVisible(), dialog.problem.text()

        with do.answering(*[(SuggestDialog, reply)] * bool(suggest)):
            self.click(self.window.workspace.scenario.bar.solve)
        do.settle(self.window)

    def export(self, item, path, *replies):
        self.actions += 3  # The item, the file's name and Save.
        with do.answering(do.file_named(path), *replies):
            QTimer.singleShot(0, lambda: do.click_item(QApplication.activePopupWidget(), item))
            self.click(self.window.menus.button("export"))

    def _preview(self):
        self.actions += 1
        return do.preview(lambda dialog: self.look("import", dialog))


def from_orders_to_a_pdf(user, pdf):
    window = user.window
    user.look("start", window)
    user.click(window.start.questions["warehouses"])
    user.look("question", window)
    user.drop(ORDERS / "orders.csv", ORDERS / "warehouses.csv")
    user.answer("currency", "zł")
    user.answer("rate", "0,60")
    user.answer("new_rent", "80 000")
    user.look("filled", window)
    user.solve(lambda dialog: None)
    user.look("solved", window)
    user.export("The report as PDF", pdf)


def from_districts_to_a_shapefile(user, districts, protected, shapefile):
    window = user.window
    user.click(window.start.questions["coverage"])
    user.drop(districts, protected)
    user.choose(user.form.fields["weight"].editor, "POP1990")
    user.answer("radius", "1,5")
    user.answer("cover", "90")
    user.look("filled", window)
    user.solve(lambda dialog: user.fill(dialog.keep_away, "0.2"))
    user.look("solved", window)
    user.export("Chosen sites as a shapefile", shapefile, do.message("OK"))


def from_nothing_to_a_ranking(user, partners, towns):
    window, panel = user.window, user.window.workspace.scenario
    user.click(window.start.empty)
    user.look("empty", window)
    user.choose(panel.question, "Where is our centre")
    user.type_table("points", partners)
    user.solve()
    user.look("centre", window)
    user.choose(panel.question, "Which of these sites")
    user.type_table("alternatives", towns)
    user.look("ranked", window)
