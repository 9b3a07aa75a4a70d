import datetime
import html
import re

import pandas as pd
import pytest
from pypdf import PdfReader

import geoplan
from geoplan.report import write_pdf, write_report
from geoplan.results import Result, Table
from geoplan.solver.proof import Cause, Proof

CUSTOMERS = pd.DataFrame({"id": ["a", "b"], "x": [0, 100], "y": 0, "kg": [3000, 1000]})
SITES = pd.DataFrame(
    {
        "id": ["Łódź", "<b>**Far**</b>"],
        "x": [0, 100],
        "y": 0,
        "fixed_cost": 60_000,
        "status": ["candidate", "existing"],
    }
)


def solved(**options):
    units = {"currency": "zł", "demand_unit": "kg", "rate": 0.5, "distance": "plane"}
    return geoplan.locate(CUSTOMERS, SITES, model="fixed-cost", weight="kg", **units, **options)


def text_of(write, result, path, **settings):
    write(result, path, **settings)
    if write is write_pdf:
        text = " ".join(page.extract_text() for page in PdfReader(path).pages)
    else:
        text = html.unescape(re.sub(r"<[^>]*>", " ", path.read_text(encoding="utf-8")))
    return " ".join(text.split())


@pytest.mark.parametrize("write", [write_report, write_pdf])
def test_the_report_has_what_a_board_asks_for(write, tmp_path):
    best, today = solved(curve="1..2"), datetime.date.today()
    scenarios = {"Cheapest": best, "Both": solved(open=2)}
    text = text_of(write, best, tmp_path / "a", title="Plan 2027", scenarios=scenarios)
    # Today: 60,000 + 0.5 × 3,000 × 100. The plan: 60,000 + 0.5 × 1,000 × 100.
    for wanted in (
        "Plan 2027",
        f"{today:%B %Y} · Costs in zł · Demand in kg",
        "The cheapest network has 1 site. Open Łódź. Close <b>**Far**</b>.",
        "This plan saves 100,000 zł (47.6%) against today.",
        "The best plan for each number of sites",
        "The scenarios side by side Cheapest Both",
        "Total cost 110,000 zł 120,000 zł",
        "Distances are straight lines.",
        "Transport costs 500 zł per tonne-",
    ):
        assert wanted in text


def test_a_dearer_plan_is_called_dearer_and_only_once_in_a_sweep():
    (plan,) = solved(vary="rate=0.01", open=2).plans
    assert plan.summary.endswith("</b>. This plan costs 57,000 zł (90.5%) more than today.")


def test_a_pdf_keeps_each_cell_under_its_heading_and_says_why_there_is_no_plan(tmp_path):
    frame = pd.DataFrame([["x", "仓库", "z"]], columns=["cost", "Cost", "note"])
    result = Result("T", "", Proof("infeasible"), tables=(Table("t", "T", frame, headline=True),))
    text = text_of(write_pdf, result, tmp_path / "a.pdf")
    assert "Cost Cost Note x" in text and "No plan meets these limits" in text
    result = Result("T", proof=Proof("infeasible"), causes=(Cause("5 short."),))
    assert "5 short." in text_of(write_pdf, result, tmp_path / "a.pdf")


@pytest.mark.parametrize("write", [write_report, write_pdf])
def test_a_plan_on_suggested_sites_claims_no_more_than_was_compared(write, tmp_path):
    customers = pd.DataFrame({"lon": [21, 22], "lat": 52, "kg": [3000, 1000]})
    sites = pd.DataFrame({"id": ["Old", "New"], "lon": [20.95, 21], "lat": 52})
    sites = sites.assign(fixed_cost=[90, 80], status=["existing", None], suggested=[None, "yes"])
    units = {"currency": "zł", "demand_unit": "kg", "rate": 0.0006}
    result = geoplan.locate(customers, sites, model="fixed-cost", weight="kg", curve="1", **units)
    text = text_of(write, result, tmp_path / "a")
    # The move saves 10 of rent, and 3.434 km for 4 tonnes.
    for wanted in (
        "Among these 2 candidate sites, the cheapest network has 1 site.",
        "Move Old by 3.4 km to New, which alone saves 18.24 zł before the cost of moving.",
        "Proven optimal among these 2 candidate sites.",
        "More candidate sites may give a better plan.",
        "Transport costs 0.6 zł per tonne-km.",
        "Sites open Total cost",
    ):
        assert wanted in text
    assert not re.search("no other plan is better|Objective|Gap|Close Old", text)
