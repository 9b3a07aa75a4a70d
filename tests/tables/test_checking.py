import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

from geoplan import tables
from geoplan.errors import InputError, Stopped
from geoplan.monitor import Monitor
from geoplan.tables import CUSTOMERS, MATRIX, SITES, ReadOptions, check_table, join_matrix
from tests.shared_data import shared_file
from tests.tables.dialects import read


def test_a_frame_is_checked_into_a_copy_and_checking_again_changes_nothing():
    frame = pd.DataFrame(
        {"Longitude": [21, 20], "LAT": ["52", "51,5"], "Status": [" Required", None]},
        index=["a", "b"],
    )
    before, monitor = frame.copy(), Monitor()
    table = check_table(frame, SITES)
    assert table[["id", "status"]].to_numpy().tolist() == [["a", "required"], ["b", "candidate"]]
    assert tables.positions_of(table).tolist() == [[21, 52], [20, 51.5]]
    pd.testing.assert_frame_equal(frame, before)
    pd.testing.assert_frame_equal(check_table(table, SITES, monitor=monitor), table)
    assert not monitor.notes + monitor.warnings


def test_errors_keep_the_rows_and_headers_of_the_file(read_text):
    table, _ = read_text("Title\n\nid,Popyt\na,1\n\nb,2")
    error = tables.cell_error(check_table(table.iloc[1:], CUSTOMERS), 0, "demand", "Odd.")
    assert str(error) == 'table.csv, row 6, column "Popyt", value "2": Odd.'
    assert tables.find_column(table, "popyt") == "demand"


def test_a_column_can_be_set_aside_for_good(read_text):
    table, _ = read_text("id,name,demand\n1,a,x\n1,b,y", columns={"id": "", "demand": ""})
    assert check_table(table, CUSTOMERS)["id"].tolist() == ["a", "b"]


def test_rows_that_share_a_name_each_count(read_text):
    table, told = read_text("name,demand\nShop,1\nShop,2")
    assert table["id"].tolist() == ["Shop", "Shop (2)"]
    assert "Shop" in told.warnings[0]


def test_an_unknown_keyword_gets_a_suggestion(read_text):
    with pytest.raises(InputError, match=r'row 2.*Did you mean "required"'):
        read_text("id,status\na,requierd", SITES)


def test_a_review_lists_every_bad_row_and_keeps_the_good(tmp_path):
    path = tmp_path / "shops.csv"
    path.write_text("id;LNG;lat;demand\na;21;52;x\nb;21;95;1\nc;20;51;2\nc;20;50;3\nd;19;50;4")
    raw = tables.read_raw(path)
    found = tables.review(raw, CUSTOMERS)
    assert [(p.row, p.column) for p in found.problems] == [(2, "demand"), (3, None)]
    assert found.table["id"].tolist() == ["c", "c (2)", "d"]
    assert (found.columns["lon"], raw.delimiter, raw.cells.loc[2, "demand"]) == ("LNG", ";", "x")


def test_a_review_asks_for_the_crs_instead_of_raising(tmp_path):
    (tmp_path / "a.csv").write_text("x,y\n637000,487000")
    raw = tables.read_raw(tmp_path / "a.csv")
    assert tables.review(raw, CUSTOMERS).table is None
    assert "2180" in tables.review(raw, CUSTOMERS, ReadOptions(crs="2180")).crs


def test_stop_ends_the_reading(tmp_path):
    (tmp_path / "a.csv").write_text("id\na")
    monitor = Monitor()
    monitor.stop()
    with pytest.raises(Stopped):
        tables.read_table(tmp_path / "a.csv", CUSTOMERS, monitor=monitor)


def test_every_public_name_exists():
    assert all(getattr(tables, name) for name in tables.__all__)


@pytest.mark.parametrize(
    "text",
    [
        ",T,S\nc,5,\n007,2,1\nb,4,3",
        "t,Remarks,s,Customer\n5,far,,C\n2,,1,007\n4,new,3,B",
        "site,b,007,c\nS,3,1,-\nT,4,2,5",
        "site,customer,distance\nT,c,5\nS,b,3\nT,b,4\nT,007,2\nS,007,1",
        "Origin;Destination;km\nT;c;5\nS;b;3\nT;b;4\nT;007;2\nS;007;1\nS;c;inf",
    ],
)
def test_a_matrix_is_joined_by_id_in_any_form_and_order(read_text, text):
    customers, sites = read_text("id\n007\nb\nc")[0], read_text("id\nS\nT", SITES)[0]
    matrix = check_table(read_text(text, MATRIX)[0], MATRIX)
    assert join_matrix(matrix, customers, sites)[0].tolist() == [[1, 2], [3, 4], [np.inf, 5]]
    assert set(join_matrix(matrix, customers)[1]["id"].str.upper()) == {"S", "T"}


def test_an_id_on_one_side_only_is_named(read_text):
    matrix, monitor = read_text("id,S\n7,1\nb,2", MATRIX)[0], Monitor(quiet=True)
    with pytest.raises(InputError, match=r'lacks the customer "007".*Only the matrix has "7"'):
        join_matrix(matrix, read_text("id\n007\nb")[0])
    join_matrix(matrix, read_text("id\nb")[0], monitor=monitor)
    assert '"7"' in monitor.warnings[0]


@pytest.mark.parametrize(
    "text",
    ["id,S,S\na,1,2", "id,S\na,1\na,2", "id,S\na,-1", "customer,site,distance\na,S,1\na,S,2",
     "customer,site,miles\na,S,1", "shop,depot,distance\na,S,1"],
)  # fmt: skip
def test_an_unclear_matrix_is_refused(read_text, text):
    with pytest.raises(InputError):
        read_text(text, MATRIX)


def test_sites_that_are_customers_take_their_places(read_text):
    customers = read_text("id,lon,lat\na,21,52\nb,20,51")[0]
    _, sites = join_matrix(check_table(pd.DataFrame({"b": [1, 0]}, ["a", "b"]), MATRIX), customers)
    assert isinstance(sites, gpd.GeoDataFrame)
    assert sites.geometry.x.item() == 20


def test_the_san_francisco_files_join_as_they_are():
    folder = shared_file("san-francisco")
    columns = {"customer": "DestinationName", "site": "name"}
    matrix = read(next(folder.glob("SF_network*")), MATRIX, columns=columns)[0]
    tracts = read(next(folder.glob("SF_demand*")))[0]
    distances, sites = join_matrix(matrix, tracts)
    assert distances.shape == (205, 16)
    at = tracts["name"].tolist().index("060750479.01"), sites["id"].tolist().index("Store_1")
    assert distances[at] == 671.5733459664615
