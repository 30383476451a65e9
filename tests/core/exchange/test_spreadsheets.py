"""Tables as people save them give the numbers of the clean one, or a message."""

import datetime
import zipfile

import pytest
import xlsxwriter
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_core.exchange.tables.spreadsheets import MOST_ROWS, parse_columns
from tests.mechanisms import block

CLEAN = {"points": [[0, 0], [0.5, -12.25], [2, 1500]], "units": ["s", "rpm"]}


@pytest.mark.parametrize(
    "text",
    [
        "t [s],speed [rpm]\n0,0\n0.5,-12.25\n2,1500\n",
        "t [s];speed [rpm]\r\n0;0\r\n0,5;-12,25\r\n2;1500\r\n",
        "sep=;\nt (s);speed (rpm);;\n0;0;;\n0,5;−12,25;;\n2;1.500;;\n;;;\n",
        "t, s\tspeed, rpm\n0\t0\n0,5\t-12,25\n2\t1\u00a0500,0",
        'Run-up, rig 3\nDate,2024-01-02\n\n"t / s","speed / rpm"\n"0","0"\n\n"0.5","-12.25"\n"2","1,500.00"\n',
        '"t in s","speed in rpm"\n0,0\n"0,5","-12,25"\n2,"1,5E+03"\n',
        "time,speed\ns,rpm\n0,0\n.5,-12.25\n2.,+1500\n",
        "time;speed\n[s];[rpm]\n0;0\n0.5;-12.25\n2;1'500\n",
        "# t [s]   speed [rpm]\n  0   0\n 0,5   -12,25\n# a pause\n 2  1500\n",
        ",time_s,speed_rpm,note\n,0,0,start\n,0.5,-12.25,\n,2,1500,top speed\n",
        "0 s;0 rpm\n0,5 s;-12,25 rpm\n2 s;1500 rpm\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_each_form_gives_the_clean_table(tmp_path, text, encoding):
    path = tmp_path / "профиль é.csv"
    path.write_bytes(text.encode(encoding))
    assert ms.read_table(path) == CLEAN


def test_a_cyrillic_code_page_and_its_units(tmp_path):
    path = tmp_path / "table.csv"
    path.write_bytes("Угол, град;Момент, Н*м\n0;0\n180;2,5\n".encode("cp1251"))
    with pytest.warns(UserWarning, match="Windows-1251"):
        table = ms.read_table(path)
    model = block(tables={"torque": table}, probes={"at_90": "torque(90 deg + 0*t)"})
    assert_allclose(ms.run(model, 1, 1)["at_90"], 1.25)


def test_a_column_named_like_a_unit_has_no_unit():
    assert [column[:2] for column in parse_columns("Cam lift\nt,s\n0,0\n1,2")] == [("t", ""), ("s", "")]


def test_an_unknown_unit_is_not_taken_for_si(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("t [s],x [furlong]\n0,0\n1,1\n")
    with pytest.raises(ms.ModelError, match="'furlong' is not a unit"):
        ms.run(block(tables={"lift": ms.read_table(path)}))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t;n\n0;0\n1;1,500\n", "line 3: n: '1,500' is ambiguous"),
        ("t;n\n0;0\n1;1.500\n", "line 3: n: '1.500' is ambiguous"),
        ("t,n\n0,0\n1,#DIV/0!\n2,3\n", "line 3: n: '#DIV/0!' is not a number"),
        ("t,n\n0,zero\n1,1\n2,3\n", "line 2: n: 'zero' is not a number"),
        ("t,n\n0,0\n1,\n2,3\n", "line 3: n: the cell is empty"),
        ("t,n\n0,0\n1,nan\n", "line 3: n: 'nan' is not a number"),
        ("t,n\n0,0\n1,1e999\n", "line 3: n: 1e999 is too large"),
        ("t;n\n0;0\n1;1.2.3\n", "line 3: n: '1.2.3' is not a number"),
        ("t,n\n0,0\n1,1\nTotal,1\n", "line 4: t: 'Total' is not a number"),
        ("t,n\n0,0,0,0\n0,5,1,5\n", "more cells than the heading"),
        ("t;x\n0;0 mm\n1;2 cm\n", "line 3: x: this cell is in cm"),
        ("i,t,n\n1,0,0\n2,1,1\n", r"3 columns of numbers \(i, t, n\)"),
        ("n\n1\n2\n", "two columns"),
        ("", "two columns"),
        ("1,1\n" * (MOST_ROWS + 1), "limit of 20,000 rows"),
    ],
    ids=lambda value: value[:20],
)
def test_a_doubtful_table_is_refused_with_its_line(tmp_path, text, words):
    path = tmp_path / "table.csv"
    path.write_text(text)
    with pytest.raises(ms.ModelError, match=rf"table\.csv: .*{words}"):
        ms.read_table(path)


def workbook(path, rows):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("notes").write_row(0, 0, [7, 8])
        sheet = book.add_worksheet("curve")
        sheet.activate()
        for number, row in enumerate(rows):
            sheet.write_row(number, 1, row)
        sheet.write_formula(len(rows), 1, "=1+1", value=2)
        sheet.write(len(rows), 2, 1500)
    return path


def test_a_workbook_gives_its_open_sheet_with_formulas_and_numbers_as_text(tmp_path):
    rows = [["Run-up"], [], ["t [s]", "speed [rpm]"], [0, 0], [], [0.5, "-12,25"]]
    assert ms.read_table(workbook(tmp_path / "curve.xlsx", rows)) == CLEAN


def test_a_date_is_not_taken_for_a_number(tmp_path):
    path = tmp_path / "curve.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "d-mmm"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([[0, 0], [1, datetime.date(2024, 5, 1)]]):
            sheet.write_row(number, 0, row)
    with pytest.raises(ms.ModelError, match=r"line 2: .*is not a number"):
        ms.read_table(path)


def test_a_damaged_or_inflated_workbook_is_refused(tmp_path):
    path = workbook(tmp_path / "curve.xlsx", [])
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(ms.ModelError, match="not a readable XLSX"):
        ms.read_table(path)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", bytes(51_000_000))
    with pytest.raises(ms.ModelError, match="unpacks to more"):
        ms.read_table(path)


@pytest.mark.parametrize("below", ["s,-", "-,-", "set,measured"])
def test_a_second_heading_does_not_hide_the_units(below):
    assert [column.unit for column in parse_columns(f"t [s],n [rpm]\n{below}\n0,1\n2,3")] == ["s", "rpm"]


def test_two_units_for_one_column_are_refused():
    with pytest.raises(ms.ModelError, match="unit rpm, but the row below it Hz"):
        parse_columns("t [s],n [rpm]\ns,Hz\n0,1\n2,3")


def test_a_workbook_that_opens_on_its_notes_names_that_sheet(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "Rig 3")
        book.add_worksheet("Data").write_row(0, 0, [1, 2])
    with pytest.raises(ms.ModelError, match="Only the sheet 'Notes'"):
        ms.read_table(tmp_path / "t.xlsx")


def test_a_heading_that_is_a_unit_counts_unless_it_could_be_a_symbol():
    assert [column.unit for column in parse_columns("seconds,deg/s,s\n0,1,2\n2,3,4")] == ["seconds", "deg/s", ""]


@pytest.mark.parametrize(
    ("units", "cause"), [(["deg", "m/s"], "takes deg, but t is a time"), (["s", "1/s"], "write rad/s, rps or Hz")]
)
def test_a_table_in_the_wrong_unit_is_refused(units, cause):
    table = {"points": [[0, 0], [1, 1]], "units": units}
    with pytest.raises(ms.ModelError, match=cause):
        ms.run(block(tables={"v": table}, drivers={"d": {"joint": "X", "speed": "v(t)"}}))
