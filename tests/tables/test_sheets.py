"""What surrounds the data in a CSV file or a sheet."""

import dataclasses
import datetime

import openpyxl
import pytest

from geoplan.errors import InputError
from geoplan.ranking.specs import COMPARISONS, CRITERIA
from geoplan.tables import CUSTOMERS, SITES, list_layers, numbers, read_study
from tests.tables.dialects import read, write_xlsx

HEAD = "name,lon,lat,demand\nA,21,52,10\nB,20,51,30\n"


@pytest.mark.parametrize(
    "foot",
    ["Total,,,40", "SUMA:,,,", ",,,40", "Total,41,103,40", "Total demand,,,40", "Yhteensä,,,40"],
)
def test_a_total_row_is_named_and_not_counted(read_text, foot):
    table, told = read_text(HEAD + foot)
    assert table["demand"].tolist() == [10, 30]
    assert "row 4" in told.warnings[0].lower()


def test_subtotals_go_where_the_table_has_no_places(read_text):
    table, told = read_text("id,demand\na,1\nb,2\nNorth total,3\nc,4\nd,5\nSouth total,9\nTotal,12")
    assert table["id"].tolist() == list("abcd")
    assert len(told.warnings) == 3


def test_what_is_only_called_total_stays(read_text):
    assert read_text(HEAD + "Total,19,50,40")[0]["id"].tolist() == ["A", "B", "Total"]
    assert len(read_text("id,demand\na,1\nb,2\nc,3")[0]) == 3
    assert (
        len(read_text("criterion,direction,weight\na,min,1\nb,min,2\ntotal,min,3", CRITERIA)[0])
        == 3
    )


def test_a_row_with_no_place_is_named_and_not_counted(read_text):
    table, told = read_text("lon,lat,demand\n21,52,1\n,,7\n20,51,2")
    assert table["id"].tolist() == ["1", "3"]
    assert "row 3" in told.warnings[0]


def test_remarks_and_a_repeated_header_are_stated(read_text):
    table, told = read_text(
        f"sep=,\n# export\n{HEAD}name,lon,lat,demand\nC,19,50,5\n\nSource: our ERP"
    )
    assert table["id"].tolist() == ["A", "B", "C"]
    assert "our ERP" in told.warnings[0]
    assert "again in row 6" in told.notes[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "C,19,50,2,5", "row 4: The row has more cells"),
        (HEAD + '"C,19,50,2\nD,18,50,1', "row 4: A quotation mark"),
        (HEAD + "C,19,50,lots", 'row 4, column "demand", value "lots"'),
        (HEAD + "C,19,50,inf", "row 4.*not a finite number"),
        (HEAD + "C,19,50,-2", "row 4.*0 or more"),
        (HEAD + 'C,19,50,"1,250"', "row 4.*ambiguous.*--decimal"),
        ("id;demand\na;1.250", "row 2.*ambiguous"),
        (HEAD + "C,19,,2", 'row 4, column "lat".*only one coordinate'),
        ("id,lat\na,52", 'no column "lon"'),
        ("id,demand,demand\na,1,2", "could both be demand"),
        ("A,21,52\nB,20,51", "no header"),
        ("name,lon,lat\n", "no rows"),
        ("\n\n", "empty"),
    ],
)
def test_a_refusal_names_the_file_the_place_and_the_cause(read_text, text, message):
    with pytest.raises(InputError, match=f"^table.csv.*{message}") as caught:
        read_text(text)
    assert caught.value.remedy


def test_options_settle_what_the_file_leaves_open(read_text):
    text = "code:tonnes\nold:1\nKey:Mass\n007:1,250"
    columns = {"id": "key", "demand": "Mass"}
    for mark, value in ((".", 1250), (",", 1.25)):
        table, _ = read_text(text, delimiter=":", header_row=3, decimal=mark, columns=columns)
        assert table.to_numpy().tolist() == [["007", value]]


def test_an_ambiguous_column_is_refused_only_when_it_is_used(read_text):
    table, _ = read_text("id;tonnes\na;1,250")
    with pytest.raises(InputError, match=r'row 2, column "tonnes".*--decimal'):
        numbers(table, "tonnes")


def test_other_columns_pass_through_with_nothing_lost(read_text):
    table, _ = read_text("id;zip;phone;rent;note\nNA;01234;+48123456789;1 200,5 zł;=1+1")
    assert table.iloc[0].tolist() == ["NA", "01234", "+48123456789", 1200.5, "=1+1"]


def test_guards_against_spreadsheets_are_taken_off(read_text):
    table, _ = read_text("id,demand\n'=1+1,1\n=\"007\",2\n<b>Depot</b>,3\n's-Hertogenbosch,4")
    assert table["id"].tolist() == ["=1+1", "007", "<b>Depot</b>", "'s-Hertogenbosch"]


def test_a_misspelt_header_is_not_passed_over(read_text):
    assert '"capcity" is not read as capacity' in read_text("id,capcity\na,5", SITES)[1].warnings[0]


def test_mixed_currencies_are_not_added_in_silence(read_text):
    assert "nothing is converted" in read_text("id,fixed_cost\na,€5\nb,$7", SITES)[1].warnings[0]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Łódź"),
        ("cp1250", "Poznań Gdańsk Kraków Wrocław"),
        ("cp1250", "Plzeň Děčín Přerov"),
        ("iso8859-2", "Śląsk Dąbrowa Łódź"),
        ("cp852", "Łódź Poznań Częstochowa"),
        ("cp1252", "Köln München Gießen"),
        ("cp1252", "Besançon Orléans Sète Nîmes"),
        ("cp1252", "Coruña Málaga Logroño"),
        ("cp1252", "Tromsø Ålesund Bærum"),
        ("mac-roman", "Köln München Zürich"),
        ("cp1254", "İzmir Eskişehir Muğla Aydın"),
        ("cp932", "東京 大阪 さいたま"),
        ("cp1251", "Москва Новосибирск Екатеринбург Казань"),
        ("cp1251", "Москва"),
        ("gbk", "仓库"),
        ("gbk", "杭州 南京 成都"),
        ("cp932", "名古屋 横浜 札幌"),
        ("cp949", "서울 부산 대구"),
    ],
)
def test_the_code_page_is_guessed_and_stated(read_text, encoding, names):
    table, told = read_text("name,demand\n" + ",1\n".join([*names.split(), ""]), saved_as=encoding)
    assert table["id"].tolist() == names.split()
    assert "--encoding" in told.warnings[0]


def test_a_stated_encoding_wins_but_spares_a_file_in_utf8(read_text):
    assert read_text("name\nŁód", saved_as="cp1250", encoding="cp1252")[0]["id"].item() == "£ód"
    assert read_text("name\nŁódź", encoding="cp1250")[0]["id"].item() == "Łódź"
    with pytest.raises(InputError, match="no such encoding"):
        read_text("name\na", encoding="zlib")


def test_sheets_are_chosen_by_name_or_listed(tmp_path):
    sheets = {"Customers": [["id"], [7]], "North": [["id"], ["007"]], "Blank": []}
    path = write_xlsx(tmp_path / "plan #2.xlsx", **sheets)
    assert list_layers(path) == ["Customers", "North"]
    assert read(path)[0]["id"].item() == "7"
    assert read(f"{path}#north", SITES)[0]["id"].item() == "007"
    assert list(read_study(path, [CUSTOMERS, SITES])) == ["customers"]
    with pytest.raises(InputError, match='"Customers" and "North"'):
        read(path, SITES)


@pytest.mark.parametrize(("cell", "shown"), [("#DIV/0!", "#DIV/0!"), ("=2*3", "no saved value")])
def test_a_faulty_formula_is_not_an_unlimited_capacity(tmp_path, cell, shown):
    book = openpyxl.Workbook()
    for row in (["id", "capacity"], ["a", 5], ["b", cell]):
        book.active.append(row)
    book.save(tmp_path / "sites.xlsx")
    with pytest.raises(InputError, match=f"row 3.*{shown}"):
        read(tmp_path / "sites.xlsx", SITES)


def test_a_ratio_that_excel_made_a_date_is_recovered_with_a_warning(tmp_path):
    rows = [["first", "second", "ratio"], ["a", "b", datetime.date(2026, 3, 1)]]
    table, told = read(write_xlsx(tmp_path / "pairs.xlsx", pairs=rows), COMPARISONS)
    assert table["ratio"].item() == 1 / 3
    assert "dates in row 2" in told.warnings[0]


def test_a_sheet_of_notes_is_passed_over(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", Notes=[["Made in May"]], Data=[["id", "demand"], [7, 1]])
    table, told = read(path)
    assert table["id"].item() == "7"
    assert told.notes[0].startswith("a.xlsx#Data: No other sheet")


def test_a_stray_byte_does_not_spoil_a_file_in_utf8(tmp_path):
    (tmp_path / "a.csv").write_bytes("name\nŁódź\n".encode() + "Köln".encode("cp1252"))
    table, told = read(tmp_path / "a.csv")
    assert table["id"].tolist() == ["Łódź", "Köln"]
    assert "line 3" in told.warnings[0]


@pytest.mark.filterwarnings("error")
def test_a_table_that_may_be_empty(read_text):
    spec = dataclasses.replace(SITES, located="required", may_be_empty=True)
    assert read_text("id,lon,lat,capacity,status\n", spec)[0].empty


def test_a_study_folder_refuses_two_files_for_one_table(tmp_path):
    (tmp_path / "Sites.CSV").write_text("id\na")
    assert read_study(tmp_path, [SITES, CUSTOMERS])["sites"]["id"].item() == "a"
    write_xlsx(tmp_path / "sites.xlsx", one=[["id"], ["b"]])
    with pytest.raises(InputError, match="more than once"):
        read_study(tmp_path, [SITES])
