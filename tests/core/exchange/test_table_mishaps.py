"""No unit is dropped from a table and no row vanishes."""

import datetime

import openpyxl
import pytest
import xlsxwriter

import mechsim_core as ms
from mechsim_core.exchange.tables.spreadsheets import parse_columns

CLEAN = {"points": [[0, 0], [1000, 2]], "units": ["ms", "kNm"]}
HEADING = ["t [ms]", "T [kNm]"]


def saved(tmp_path, text):
    (path := tmp_path / "table.csv").write_text(text, encoding="utf-8")
    return path


def workbook(tmp_path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path := tmp_path / "table.xlsx")
    return path


SPELLINGS = {
    "kNm": "T [kNm] ch1|T [K Nm]|T (kNm) ch1|T kNm ch1|T_kNm_ch1|T [KNM]|TORQUE (KNM)|torque_knm|T/kNm|T {kNm}"
    "|T <kNm>|[kNm] T"
    "|T (min) [kNm]|T(t) [kNm]|T [kNm] (filtered)|T (kNm, filtered)|T (in kNm)|T in kNm|T [kNm] at 3000 rpm|T [kNm"
    "|T kNm (rig 2)|T: kNm|T-kNm|M kNm|Torque\nkNm|kNm|T_in_kNm|T (min) kNm",
    "N*m": "T [N m]|T (N-m)|T N m|T, N m|T / N m|T [N.m]|T [N·m]|T in N-m|T_N_m|TORQUE [N M]|N m|T N-m ch1",
    "Nm": "TORQUE (NM)|torque_nm|T [Нм]",
    "mN": "F [mN]",
    "MN": "F [MN]|Force [MN]",
    "MN*m": "T [MNm]",
    "mNm": "T [mNm]",
    "lbf*ft": "T [lb-ft]|T (ftlb)",
    "in*lbf": "T (in-lb)|T [in lbs]",
    "s": "TIME (S)|TIME_S|t/s|Time (secs)|t in s",
    "ms": "t [msec]|TIME [MS]",
    "mm": "s/mm|s / mm|LIFT MM|x in mm",
    "rpm": "N rpm|Speed (RPM)|RPM|n [R/MIN]",
    "1/min": "n [1/min]|n 1/min|n in 1/min",
    "m/s^2": "a [m/s2]|a [m/s²]|a_m_s2",
    "m*s^-1": "v [m s-1]|v / m s⁻¹",
    "rad/s": "w_rad_s|w [RAD/S]|w (rad per s)",
    "°": "angle°|angle (°)",
    "": "Torque|T [-]|Torque at 3000 rpm|Turn angle|N|s2|ch1|Second shaft",
    "daNm": "T daNm|T [daNm] ch1",
    "mPa": "p [mPa]",
}


@pytest.mark.parametrize(
    ("heading", "unit"), [(each, unit) for unit, all in SPELLINGS.items() for each in all.split("|")]
)
def test_a_heading_gives_its_unit(tmp_path, heading, unit):
    text = f't [s],"{heading}"\n0,0\n1,2\n'
    assert ms.read_table(saved(tmp_path, text))["units"] == ["s", unit]
    assert ms.read_table(workbook(tmp_path, [["t [s]", heading], [0, 0], [1, 2]]))["units"] == ["s", unit]
    assert parse_columns(f't [s]\t"{heading}"\r\n0\t0\r\n1\t2\r\n')[1].unit == unit


@pytest.mark.parametrize(
    "head",
    [
        "t [ms],T [kNm]\n# measured on rig 2",
        "t [ms],T [kNm]\n# rig 2, cold\n# 5, 7\n#####",
        "# t [ms],T [kNm]\n# rig 2, cold",
        "t [ms],T [kNm]\nmeasured on rig 2",
        "t,T\n# rig 2\nms,kNm\n# cold",
        "t,T\n#ms,kNm",
        "t,T\nMS,KNM\nSample,Mean",
        "t [ms],T\n,kNm",
        "Rate [Hz],1000\nRun-up at 3000 rpm\nt [ms],T [kNm]",
    ],
)
@pytest.mark.parametrize("separator", ",;\t")
def test_lines_around_the_heading_do_not_hide_its_units(tmp_path, head, separator):
    assert ms.read_table(saved(tmp_path, f"{head}\n0,0\n#500,1\n1000,2\n".replace(",", separator))) == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        "Rig time [ms]  Shaft torque [kNm]\n# rig 2 run 3\n0 0\n1000 2",
        "t T\n[ms] [kNm]\n0 0\n1000 2",
        "```csv\nt [ms],T [kNm]\n0,0\n1000,2\n```",
        "0 ms 0 kNm\n1000 ms 2 kNm",
        "t,unit,T,unit\n0,ms,0,kNm\n1000,ms,2,kNm",
        "#,t [ms],T [kNm]\n#1,0,0\n#2,1000,2",
    ],
)
def test_other_layouts_keep_their_units(tmp_path, text):
    assert ms.read_table(saved(tmp_path, text)) == CLEAN


@pytest.mark.parametrize(
    ("head", "words"),
    [
        ("t,F [mn]", "mN or MN"),
        ("t,FORCE [MN]", "mN or MN"),
        ("t,P [Mw]", "mW or MW"),
        ("t,T [MNM]", "capitals"),
        ("t,x [NM]", "nm or Nm"),
        ("t,T [Nm] (kNm)", "Nm or kNm"),
        ("t,T [Nm] x1000", "factor 'x1000'"),
        ("t,T 1000 Nm", "'1000 Nm' may be a unit"),
        ("t,TorquekNm", "may be a unit"),
        ("t,F_N_max", "'N' may be a unit"),
        ("Torque in kNm\nt,T", "line 1 seems to give a unit"),
        ("t,T\n# units: ms and kNm", "line 2 seems to give a unit"),
        ("t, ms,T, kNm", "line 1 seems to give a unit"),
    ],
)
def test_a_unit_in_doubt_is_refused(tmp_path, head, words):
    with pytest.raises(ms.ModelError, match=words):
        ms.read_table(saved(tmp_path, f"{head}\n0,0\n1,2\n"))


@pytest.mark.parametrize(
    "cell", ["#REF!", "#N/A", "#BEZUG!", "#ЗНАЧ!", "#NAME?", "#####", "01-May", "1. Mai", "May-01", "1/5/2024", "NaN"]
)
@pytest.mark.parametrize("line", [2, 3, 4])
def test_a_spoilt_row_does_not_vanish(tmp_path, cell, line):
    lines = ["t;T", "0;0", "1;2"]
    lines.insert(line - 1, f"{cell};{cell}\n# a comment")
    with pytest.raises(ms.ModelError, match=f"line {line}: t: .* is not a number") as raised:
        ms.read_table(saved(tmp_path, "\n".join(lines)))
    assert cell in str(raised.value)


def test_a_stray_quotation_mark_swallows_no_rows(tmp_path):
    with pytest.raises(ms.ModelError, match="line 3: a quotation mark"):
        ms.read_table(saved(tmp_path, 't,T,note\n0,0,cold\n1,2,"\n2,3,"\n3,4,warm\n'))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["=1+1", "=2+2"], "the formula in Sheet!A2 has no stored value"),
        ([datetime.date(2024, 5, 1), datetime.date(2024, 2, 1)], "but a date"),
        (["#REF!", "#REF!"], "#REF!"),
        ([1, "1.500"], "ambiguous"),
    ],
)
def test_a_spoilt_first_row_of_a_workbook_is_refused(tmp_path, row, words):
    with pytest.raises(ms.ModelError, match=f"line 2: .*{words}"):
        ms.read_table(workbook(tmp_path, [HEADING, row, [5, 750], [6, 800]]))


def test_the_zero_that_stands_for_an_uncomputed_formula_is_refused(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, [0, 1])
        sheet.write_column(0, 1, [5, "=B1*2"])
    with pytest.raises(ms.ModelError, match="B2 has no stored value"):
        ms.read_table(path)


@pytest.mark.parametrize("separator", "\t;| ")
def test_a_point_that_may_part_thousands_is_refused(tmp_path, separator):
    with pytest.raises(ms.ModelError, match=r"line 2: .*'1\.500' is ambiguous"):
        ms.read_table(saved(tmp_path, "0,750\n1,1.500\n".replace(",", separator)))
    assert ms.read_table(saved(tmp_path, "0,0.750\n1,1.500\n".replace(",", separator)))["points"][1] == [1, 1.5]


def saved_on_a_chart(path, titles):
    with xlsxwriter.Workbook(path) as book:
        front = book.add_chartsheet()
        book.add_worksheet("Notes").write(0, 0, "Rig 3")
        for title in titles:
            sheet = book.add_worksheet(title)
            for number, row in enumerate([HEADING, *CLEAN["points"]]):
                sheet.write_row(number, 0, row)
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": f"={titles[0]}!$B$2:$B$3"})
        front.set_chart(chart)
        front.activate()
    return path


def test_a_workbook_saved_on_a_chart_gives_its_only_table(tmp_path):
    assert ms.read_table(saved_on_a_chart(tmp_path / "one.xlsx", ["Data"])) == CLEAN
    with pytest.raises(ms.ModelError, match="saved on a chart, and the sheets 'Cold', 'Warm' have numbers"):
        ms.read_table(saved_on_a_chart(tmp_path / "two.xlsx", ["Cold", "Warm"]))
