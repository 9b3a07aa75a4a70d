import signal
import subprocess
import sys
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

from tests.shared_data import shared_file

pytestmark = pytest.mark.usefixtures("towns")
LOCATE = "locate customers.csv --sites sites.csv"


def cost_of(*sites):
    customers = pd.read_csv("customers.csv")
    places = pd.read_csv("sites.csv", index_col="id").loc[list(sites), ["lon", "lat"]].to_numpy()
    return sum(
        row.demand * min(Geod(ellps="WGS84").inv(row.lon, row.lat, *at)[2] for at in places) / 1000
        for row in customers.itertuples()
    )


def ids(plan):
    return [site["id"] for site in plan["sites"]]


def test_from_files_to_a_plan_and_its_layers(geoplan):
    ending = geoplan(f"{LOCATE} --open 2 --radius 100 --rate 1 --json -o out")
    plan = ending.json
    assert (ending.code, plan["status"], plan["gap"], plan["warnings"]) == (0, "optimal", 0, [])
    assert ids(plan) == ["Pruszków", "Konin"]
    assert plan["objective"] == pytest.approx(cost_of("Pruszków", "Konin"))
    assert plan["today"]["transport_cost"] == pytest.approx(cost_of("Radom"))
    assert plan["covered_share"] == pytest.approx(70 / 130)
    assert plan["assignments"][0].keys() == {"customer", "site", "share", "distance"}
    assert plan["assignments"][0]["customer"] == "007"
    sites = geopandas.read_file("out/sites.geojson")
    assert sites.geometry.x.tolist() == pytest.approx([20.81, 18.25])
    assert (sites["owner"].tolist(), sites["load"].tolist()) == (["<b>x</b>", "y"], [80, 50])
    assert sites["cost"].sum() == pytest.approx(plan["objective"] + 200)
    expected = {"assignments.geojson", "service_areas.geojson", "tables.xlsx", "report.html"}
    assert expected <= {path.name for path in Path("out").iterdir()}


def test_the_summary_says_what_changes_and_where_the_demand_came_from(geoplan):
    text = geoplan(f"{LOCATE} --open 2").out
    assert "Open Pruszków and Konin. Close Radom." in text
    assert "Proven optimal." in text
    assert 'Demand is the column "demand".' in text


def test_with_no_sites_the_customers_are_the_candidates(geoplan):
    Path("own.csv").write_text("name,x,y,status,cost\na,0,0,active,7\nb,1,0,new,8\nc,9,0,new,9\n")
    plan = geoplan("locate own.csv --distance plane --open 1 --json -o out").json
    assert (ids(plan), plan["objective"]) == (["b"], 9)
    assert geopandas.read_file("out/sites.geojson")["input_cost"].astype(float).tolist() == [8]


def test_a_hand_picked_plan_is_held_against_the_optimum(geoplan):
    plan = geoplan(f"{LOCATE} --pick Radom,Konin --json").json
    assert (plan["status"], ids(plan)) == ("feasible", ["Radom", "Konin"])
    assert plan["objective"] == pytest.approx(cost_of("Radom", "Konin"))
    assert plan["bound"] == pytest.approx(cost_of("Pruszków", "Konin"))
    assert geoplan(f"{LOCATE} --pick Pruszków,Konin --json").json["status"] == "optimal"
    assert geoplan(f"{LOCATE} --pick Radom,Konin --open 1 --json").json["bound"] is None


def test_the_next_best_plans_can_be_ranked(geoplan):
    plan = geoplan(f"{LOCATE} --open 1 --next-best 5 --curve 1..3 --json -o out").json
    costs = sorted(cost_of(site) for site in ("Radom", "Pruszków", "Konin"))
    assert [other["objective"] for other in plan["next_best"]] == pytest.approx(costs[1:])
    assert [point["open"] for point in plan["curve"]] == [1, 2, 3]
    assert len(geoplan("rank out/alternatives.csv out/criteria.csv --json").json["ranking"]) == 3


def test_the_front_of_cost_and_longest_distance_and_goals_on_it(geoplan):
    front = geoplan(f"{LOCATE} --open 1 --pareto --json").json["front"]
    assert [ids(plan) for plan in front] == [["Pruszków"], ["Konin"]]
    cheap, near = (plan["objectives"] for plan in front)
    Path("goals.csv").write_text("objective,weight,level\ncost,1,\nlongest,9,\n")
    assert geoplan(f"{LOCATE} --open 1 --goals goals.csv --json").json["objectives"] == near
    levels = f"objective,weight,level\ncost,1,{cheap['cost']}\nlongest,9,{cheap['longest']}\n"
    Path("goals.csv").write_text(levels)
    assert geoplan(f"{LOCATE} --open 1 --goals goals.csv --json").json["objectives"] == cheap


def test_a_written_matrix_gives_the_same_plan_in_any_row_order(geoplan):
    assert geoplan("matrix customers.csv sites.csv -o matrix.csv").code == 0
    header, *rows = Path("matrix.csv").read_text(encoding="utf-8").splitlines()
    Path("matrix.csv").write_text("\n".join([header, *reversed(rows)]), encoding="utf-8")
    plan = geoplan("locate customers.csv --matrix matrix.csv --open 2 --json").json
    assert plan["objective"] == pytest.approx(cost_of("Pruszków", "Konin"))
    Path("matrix.csv").write_text("\n".join([header, *rows[1:]]), encoding="utf-8")
    ending = geoplan("locate customers.csv --matrix matrix.csv --open 2")
    assert (ending.code, "007" in ending.err) == (2, True)


def test_no_plan_exits_3_with_its_cause_and_keeps_earlier_output(geoplan):
    geoplan(f"{LOCATE} --open 1 -o out")
    before = Path("out/sites.geojson").read_bytes()
    ending = geoplan(f"{LOCATE} --model set-cover --radius 200 -o out --json")
    assert (ending.code, ending.json["status"]) == (3, "infeasible")
    assert '"e"' in ending.err
    assert "smallest radius that works is 238" in ending.err
    assert Path("out/sites.geojson").read_bytes() == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "--open: p-median needs"),
        ("--open 4", "from 1 to 3"),
        ("--open two", '--open, value "two"'),
        ("--open 1 --weight tonnes", "The columns are"),
        ("--open 1 --model max-cover", "--radius: max-cover needs"),
        ("--open 1 --cover 0.9", "--radius: A share to cover needs"),
        ("--open 1 --radius 9 --cover 90", "0.9 is 90%"),
        ("--open 1 --radius 9 --cover 0.9 --model max-cover", "--cover: max-cover takes no"),
        ("--open 1 --radius 9 --cover 0.9 --model p-center", "--cover: p-center takes no"),
        ("--pick Paris", "no such site"),
        ("--open 1 --curve 3..1", "no range"),
        ("--open 1 --vary 3", "names no setting"),
        ("--open 1 --vary colour=1,2", 'no option "colour"'),
        ("--open 1 --fuel 26,4", "three numbers"),
        ("--open 1 --pareto --next-best 1", "in turn"),
        ("--open 1 --colour", "--help"),
    ],
)
def test_bad_options_exit_2_with_a_remedy(geoplan, options, message):
    ending = geoplan(f"{LOCATE} {options}")
    assert (ending.code, ending.out) == (2, "")
    assert message in ending.err


def test_a_share_to_cover_with_its_curve_and_todays_figures(geoplan):
    options = "--model set-cover --radius 200 --cover 0.9 --curve 1..3 --json"
    plan = geoplan(f"{LOCATE} {options}").json
    assert (plan["status"], ids(plan), plan["cover"]) == ("optimal", ["Radom", "Konin"], 0.9)
    shares = [point["covered_share"] for point in plan["curve"]]
    assert shares == pytest.approx([90 / 130, 120 / 130, 120 / 130])
    assert plan["today"]["covered_share"] == pytest.approx(80 / 130)


def test_the_plain_milp_agrees_and_is_exported(geoplan):
    plan = geoplan(f"{LOCATE} --model fixed-cost --solver milp --mps plan.mps --json").json
    assert plan["objective"] == pytest.approx(cost_of("Radom", "Pruszków", "Konin") + 300)
    assert "ROWS" in Path("plan.mps").read_text()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
def test_ctrl_c_keeps_the_best_plan(tmp_path):
    random = np.random.default_rng(3)
    table = pd.DataFrame(random.random((300, 2)), columns=["x", "y"])
    table["demand"] = random.integers(1, 20, 300)
    table.assign(capacity=table["demand"].sum() / 29.5).to_csv(tmp_path / "hard.csv", index=False)
    words = "-m geoplan locate hard.csv --distance plane --open 30 --gap 0 --time-limit 100 -o out"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen([sys.executable, *words.split()], cwd=tmp_path, **pipes) as process:
        next(line for line in process.stderr if "gap" in line)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, "Stopping" in err) == (0, True)
    assert "Feasible, not proven optimal" in out
    assert len(geopandas.read_file(tmp_path / "out" / "sites.geojson")) == 30


def test_porto_alegre_on_its_roads(geoplan):
    folder = shared_file("osm")
    ending = geoplan(
        "locate --weight population --open 4 --json",
        folder / "poa_hexgrid.csv",
        *("--sites", folder / "poa_points_of_interest.csv", "--roads", folder / "poa_osm.pbf"),
    )
    plan = ending.json
    assert (plan["status"], len(plan["sites"]), len(plan["assignments"])) == ("optimal", 4, 1227)


@pytest.mark.parametrize(
    "line", ["matrix customers.csv sites.csv -o sites.csv", f"{LOCATE} --open 1 --mps ./sites.csv"]
)
def test_an_input_is_never_written_over(geoplan, line):
    before = Path("sites.csv").read_bytes()
    ending = geoplan(line)
    assert (ending.code, "is an input" in ending.err) == (2, True)
    assert Path("sites.csv").read_bytes() == before


def test_an_earlier_output_that_serves_as_input_is_kept(geoplan):
    geoplan(f"{LOCATE} --open 2 -o out")
    before = Path("out/sites.geojson").read_bytes()
    assert geoplan("locate customers.csv --sites out/sites.geojson --open 1 -o out").code == 0
    assert Path("out/sites.geojson").read_bytes() == before


def test_the_regret_of_picked_sites_is_their_own(geoplan):
    study = geoplan(f"{LOCATE} --pick Radom,Pruszków --robustness 2 --spread 0 --json").json
    own = study["robustness"]["plans"][0]
    regret = cost_of("Radom", "Pruszków") / cost_of("Pruszków", "Konin") - 1
    assert (ids(own), own["mean_regret_share"]) == (["Radom", "Pruszków"], pytest.approx(regret))


@pytest.mark.parametrize(
    ("customers", "other", "options", "warning"),
    [
        (
            "id\na\nb",
            "customer,A,B,Average\na,1,9,5\nb,9,1,5",
            "--matrix",
            '"Average" does not look',
        ),
        ("id\na\nb", "site,a,b\na,0,1\nb,9,0", "--matrix", "transpose"),
        ("id\na\nb", "customer,A,B\na,1,#N/A\nb,9,1", "--matrix", "read as an empty cell"),
        ("id\na", "customer,A\na,1", "--measure minutes --matrix", "no effect: --measure"),
        ("x,y,Demand north\n0,0,3", "x,y\n0,0", "--sites", '"Demand north" are not used'),
        ("x,y,demand,n\n0,0,9,1", "x,y,capacity\n0,0,5", "--weight n --sites", "held against"),
        ("x,y\n0,0", "x,y,status\n0,0,required\n1,1,existing", "--sites", "saving is overstated"),
        ("id,x,y,demand\na,1,2,1\nb,3,4,2\nGrand Total,2,3,3", "x,y\n0,0", "--sites", "is a total"),
    ],
)
def test_a_reading_that_may_surprise_is_a_warning(geoplan, customers, other, options, warning):
    Path("first.csv").write_text(customers)
    Path("second.csv").write_text(other)
    plan = geoplan(f"locate first.csv --distance plane --open 1 --json {options} second.csv").json
    assert any(warning in text for text in plan["warnings"]), plan["warnings"]
    assert "Average" not in ids(plan)


@pytest.mark.parametrize("status", ["required", "forbidden"])
def test_a_site_marked_open_today_stays_in_todays_network(geoplan, status):
    sites = pd.read_csv("sites.csv").assign(status=[status, "", "existing"])
    sites.assign(open_today=["yes", "", ""]).to_csv("sites.csv", index=False)
    plan = geoplan(f"{LOCATE} --rate 1 --open 2 --json").json
    assert plan["today"]["transport_cost"] == pytest.approx(cost_of("Radom", "Konin"))
    assert ("Radom" in ids(plan), plan["warnings"]) == (status == "required", [])
