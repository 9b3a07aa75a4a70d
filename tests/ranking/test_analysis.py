"""`geoplan rank` and `geoplan weights`, from files to what the user gets."""

import datetime
import json
import math

import openpyxl
import pytest
from pytest import approx

from geoplan.cli import main
from geoplan.ranking.methods.by_name import METHODS
from tests.shared_data import CASES

SITES = "name,cost,area; A,10,5; B,20,9; C,30,6"
CRITERIA = "criterion,direction; cost,min; area,max"


@pytest.fixture
def run(tmp_path, capsys):
    """Runs a command. An argument with a semicolon is a table, written to a file of its own."""

    def command(*arguments, code=0):
        typed = []
        for place, argument in enumerate(arguments):
            if "; " in str(argument):
                (tmp_path / f"table{place}.csv").write_text(argument.replace("; ", "\n"))
                argument = tmp_path / f"table{place}.csv"
            typed.append(str(argument))
        assert main([*typed, "--json"]) == code
        printed = capsys.readouterr()
        return printed.err if code == 2 else json.loads(printed.out)

    return command


def files(case):
    return [CASES / case / "alternatives.csv", CASES / case / "criteria.csv"]


def scores(answer):
    return {each["id"]: each["score"] for each in answer["ranking"]}


def test_the_central_warehouse(run):
    answer = run("rank", *files("central-warehouse"), "--unweighted")
    first = {"id": "Fulda", "rank": 1, "score": approx(5.7024, abs=1e-4), "class": "best"}
    assert answer["ranking"][0] == first
    assert list(scores(answer)) == ["Fulda", "Bonn", "Hanover", "Frankfurt am Main"]
    assert (answer["dropped"], answer["warnings"]) == ([], [])
    assert set(answer["methods"]) == set(METHODS)
    assert len(answer["stability"]) == 7
    assert sum(answer["rank_frequencies"]["Fulda"]) == approx(1)


def test_the_route_choice(run):
    answer = run(
        *("rank", *files("route-choice"), "--comparisons", CASES / "route-choice/comparisons.csv"),
        *("--method", "fuzzy-saw", "--priority", "column-mean"),
        *("--defuzzify", "rcom", "--rcom-lambda", "0.1"),
    )
    expected = {"T3": 0.7562, "T1": 0.6219, "T2": 0.6152, "T4": 0.5595}
    assert scores(answer) == approx(expected, abs=1e-4)
    assert answer["ranking"][0]["fuzzy_score"] == approx([0.5785, 0.6623, 0.7666, 0.9059], abs=1e-4)
    assert [out["id"] for out in answer["dropped"]] == ["T5", "T6"]


def test_the_eleven_warehouses_keep_their_incomparable_pairs(run, tmp_path):
    answer = run("rank", *files("warehouse-ranking"), "--method", "electre3", "-o", tmp_path)
    assert answer["ranking"][:2] == [
        {"id": "S1", "rank": 1, "score": None},
        {"id": "B1", "rank": 2, "score": None},
    ]
    assert answer["credibility"][0][2] == approx(0.7368, abs=1e-4)
    assert (answer["descending"][0], answer["ascending"][-1]) == (["L1", "S1"], ["T1"])
    assert ["B1", "L1"] in answer["incomparable"]
    assert "First place is close" in answer["warnings"][0]
    assert "B1,2,L1" in (tmp_path / "ranking.csv").read_text()
    assert "An arrow means above" in (tmp_path / "report.html").read_text()


def test_weights_of_a_hierarchy(run):
    folder = CASES / "route-choice"
    answer = run("weights", folder / "comparisons.csv", "--criteria", folder / "criteria.csv")
    assert list(answer["group_weights"].values()) == approx([0.1140, 0.4054, 0.4806], abs=1e-4)
    assert answer["weights"]["tolls"] == approx(0.75 * 0.4054, abs=1e-4)
    assert answer["consistency_ratio"] == max(g["consistency_ratio"] for g in answer["groups"])


def test_the_weight_column_can_overrule_the_comparisons(run):
    weighted = "criterion,direction,weight; cost,min,1; area,max,3"
    command = ("rank", SITES, weighted, "--comparisons", "first,second,ratio; cost,area,4")
    assert run(*command)["weights"] == approx({"cost": 0.8, "area": 0.2})
    assert run(*command, "--weights-from", "column")["weights"]["cost"] == approx(0.25)


def test_limits_that_drop_everything_say_why(run):
    answer = run("rank", SITES, "criterion,direction,limit; cost,min,5", code=3)
    assert answer["ranking"] == []
    assert answer["dropped"][0]["reason"] == "cost is 10, above the limit of 5"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("same", [7, 0])
def test_a_constant_criterion_warns_and_the_rest_decide(run, method, same):
    sites = f"name,cost,tax,gain; A,30,{same},{same}; B,10,{same},{same}; C,20,{same},{same}"
    criteria = "criterion,direction; cost,min; tax,min; gain,max"
    answer = run("rank", sites, criteria, "--method", method, "--samples", "0")
    assert [(each["id"], each["rank"]) for each in answer["ranking"]] == [
        *zip("BCA", (1, 2, 3), strict=True)
    ]
    assert method == "electre3" or all(map(math.isfinite, scores(answer).values()))
    assert [text.split('"')[1] for text in answer["warnings"]] == ["tax", "gain"]


def test_a_cost_of_nothing(run):
    tables = ("name,cost; A,0; B,5; C,10", "criterion,direction; cost,min")
    assert scores(run("rank", *tables)) == {"A": 1, "B": 0.5, "C": 0}
    for method in ("ahp", "fuzzy-saw"):
        refusal = run("rank", *tables, "--method", method, code=2)
        assert 'table1.csv, row 2, column "cost", value "0"' in refusal


@pytest.mark.parametrize("priority", ["eigenvector", "geometric", "column-mean"])
@pytest.mark.parametrize("size", [2, 12, 16])
def test_all_equal_comparisons(run, size, priority):
    pairs = "; ".join(f"c{a},c{b},1" for a in range(size) for b in range(a))
    answer = run("weights", f"first,second,ratio; {pairs}", "--priority", priority)
    assert list(answer["weights"].values()) == approx([1 / size] * size)
    assert answer["consistency_ratio"] == 0


@pytest.mark.parametrize("slip", ["rent.", "RENT", "ｒｅｎｔ"])
def test_a_slip_in_a_name_makes_no_further_criterion(run, slip):
    pairs = f"first,second,ratio; rent,area,2; {slip},staff,4; area,staff,2"
    assert run("weights", pairs)["weights"] == approx(
        {"rent": 4 / 7, "area": 2 / 7, "staff": 1 / 7}
    )


@pytest.mark.parametrize(
    "rows",
    [
        [["first", "second", "ratio"], ["a", "b", datetime.date(2026, 3, 1)]],
        [[None, "a", "b"], ["a", 1, datetime.date(2026, 1, 3)], ["b", 3, 1]],
    ],
)
def test_a_third_that_excel_turned_into_a_date(run, tmp_path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "pairs.xlsx")
    answer = run("weights", tmp_path / "pairs.xlsx")
    assert answer["weights"] == approx({"a": 0.25, "b": 0.75})
    assert "date" in answer["warnings"][0]


@pytest.mark.parametrize(
    ("sites", "criteria", "named"),
    [
        ("name,cost,area; A,10,5; B,,9", CRITERIA, 'table1.csv, row 3, column "cost"'),
        ("name,cost,area; A,10,5; B,lots,9", CRITERIA, 'row 3, column "cost", value "lots"'),
        (
            SITES,
            "criterion,direction; cost,min; aera,max",
            'row 3, column "criterion", value "aera"',
        ),
        (SITES, "criterion,direction; cost,min; area,", 'row 3, column "direction"'),
        (SITES, "criterion,direction; cost,sideways", 'row 2, column "direction"'),
        (SITES, "criterion,direction; cost,target", 'row 2, column "target"'),
        (SITES, "criterion,direction; cost,min; Cost,max", 'row 3, column "criterion"'),
        (SITES, "criterion,direction,weight; cost,min,-1", 'row 2, column "weight", value "-1"'),
        (SITES, "criterion,direction,weight; cost,min,2; area,max,", 'row 3, column "weight"'),
        (SITES, "criterion,direction,weight; cost,min,0; area,max,0", 'row 2, column "weight"'),
        (SITES, "criterion,direction,indifference,preference; cost,min,5,2", 'column "preference"'),
        (SITES, "criterion,direction,preference,veto; cost,min,5,2", 'row 2, column "veto"'),
        (SITES, "criterion,direction,core,support; cost,min,2,1", 'row 2, column "support"'),
        ("name,transport_; A,1", "criterion,direction; transport_a,min; transport_b,min", "both"),
        (SITES, "criterion,direction; transport_cost,min", "Give --customers"),
    ],
)
def test_a_fault_in_a_table_names_its_cell(run, sites, criteria, named):
    assert named in run("rank", sites, criteria, code=2)


@pytest.mark.parametrize(
    ("comparisons", "named"),
    [
        ("a,b,2; c,d,2", 'row 3, column "first", value "c": No chain'),
        ("a,b,2; b,a,2", 'row 3, column "ratio"'),
        ("a,b,2; a,a,3", 'row 3, column "ratio"'),
        ("a,b,", 'row 2, column "ratio"'),
    ],
)
def test_a_fault_in_the_comparisons_names_its_cell(run, comparisons, named):
    assert named in run("weights", f"first,second,ratio; {comparisons}", code=2)


def test_a_criterion_that_no_comparison_reaches_is_named(run):
    sites, criteria = "name,cost,area,tax; A,1,2,3; B,3,2,1", f"{CRITERIA}; tax,min"
    refusal = run(
        "rank", sites, criteria, "--comparisons", "first,second,ratio; cost,area,2", code=2
    )
    assert 'table2.csv, row 4, column "criterion", value "tax"' in refusal


def test_criteria_may_be_called_x_y_or_score(run, tmp_path):
    sites = "name,x,y,score; A,907,534,1; B,800,600,2"
    answer = run("rank", sites, "criterion,direction; x,min; y,max; score,max")
    assert scores(answer) == approx({"B": 1, "A": 0})
