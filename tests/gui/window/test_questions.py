"""From a question to its answer, with no other program and no manual."""

import numpy as np
import pytest
from pypdf import PdfReader

from tests.gui import journeys
from tests.gui.jargon import jargon_in
from tests.gui.journeys import User


@pytest.fixture
def user(window):
    def look(screen, widget):
        assert not jargon_in(widget), screen

    return User(window, look)


def test_from_order_lines_to_a_pdf_with_the_number_of_sites_and_the_saving(user, tmp_path):
    journeys.from_orders_to_a_pdf(user, tmp_path / "board.pdf")
    assert user.actions <= 20
    result = user.window.session.shown
    # The values of tests/cases/orders/README.md, where other candidates may differ by 2%.
    today, best = result.data["today"]["cost"], result.data["cost"]
    assert today == pytest.approx(462_218, rel=0.005) and best == pytest.approx(413_291, rel=0.02)
    places = result.layer("sites").get_coordinates().sort_values("x").to_numpy()
    assert places == pytest.approx(np.array([(16.93, 52.41), (21.01, 52.23)]), abs=0.3)
    pages = PdfReader(tmp_path / "board.pdf").pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for said in (
        "How many warehouses, and where?",
        "The cheapest network has 2 sites.",
        f"saves {today - best:,.0f} zł ({1 - best / today:.1%})",
        "5,025 order lines are summed into 300 customers",
        "each with a rent of 80,000 zł",
    ):
        assert said in text


def test_from_an_empty_study_to_a_centre_of_gravity_and_a_ranking(user):
    journeys.from_nothing_to_a_ranking(user, journeys.PARTNERS, journeys.TOWNS)
    centre, ranking = user.window.session.study.results.values()
    partners = [(16.93, 52.41), (23.16, 53.13), (19.94, 50.06), (18.65, 54.35), (17.03, 51.10)]
    mean = np.average(partners, axis=0, weights=[int(row[2]) for row in journeys.PARTNERS])
    assert tuple(centre.data["centroid"].values()) == pytest.approx(mean, abs=0.08)
    criteria = user.window.session.study.tables["criteria"]["criterion"]
    assert criteria.tolist() == ["transport_cost", "longest_distance", "Rent"]
    # Łódź is the nearest to the partners and has the lowest rent; Lublin is the worst in both.
    assert [row["id"] for row in ranking.data["ranking"]] == ["Łódź", "Kalisz", "Lublin"]
