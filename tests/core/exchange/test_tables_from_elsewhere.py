import pytest

from mechsim_core.exchange.tables.spreadsheets import parse_columns


@pytest.mark.parametrize(
    "heading", ["时间（ms）,力（kN）", "t【ms】,F【kN】", "t［㎳］,F［ｋＮ］", "t,F\n（ms）,（kN）"]
)
def test_east_asian_brackets_and_letters_give_their_unit(heading):
    columns = parse_columns(f"{heading}\n0,1\n10,2\n")
    assert [(column.unit, column.doubt) for column in columns] == [("ms", ""), ("kN", "")]


def test_kilonewtons_that_run_into_the_name_are_in_doubt():
    assert "'kN' may be a unit" in parse_columns("t [s],ForcekN\n0,1\n1,2\n")[1].doubt


@pytest.mark.parametrize("separator", [",", " ", "\t"])
@pytest.mark.parametrize("force", ["F", "F[N]"])
@pytest.mark.parametrize("comment", ["# t [s],F [kN]", "# F in kN", "# units: kN"])
def test_another_unit_in_a_later_comment_is_in_doubt(comment, force, separator):
    time, force = parse_columns(f"t[s],{force}\n0,1\n1,2\n{comment}\n2,3\n".replace(",", separator))
    assert "line 4 gives the unit kN" in force.doubt and not time.doubt


@pytest.mark.parametrize("comment", ["# t [s],F [N]", "# paused for 5 min", "# second run", "# speed in rpm"])
def test_other_later_comments_are_passed_over(comment):
    assert parse_columns(f"t [s],F [N]\n0,1\n{comment}\n2,3\n")[1] == ("F", "N", [1, 3], "")
