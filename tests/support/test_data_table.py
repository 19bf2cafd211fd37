"""Tables and maps as spreadsheets save them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.configuration import forms
from support.errors import InputError
from support.tables.data_table import DataTable, read_map

NUMBER = forms.number(0)
SCRAPS = st.text('0125.,;\t "\nab=', max_size=30)


def table(text):
    found = DataTable(text, "a.csv", ["a", "b_c"]).read({"a": NUMBER, "b_c": NUMBER}, 9)
    return [list(column) for column in found.values()]


@pytest.mark.parametrize(
    "text",
    [
        "a,b_c\n1,2.5\n30,4",
        "A;B C\n1;2,5\n30;4\n",
        "b_c\tnotes\ta\n2.5\tx, y\t1\n4\t\t30\n",
        'sep=;\n"My town, 2026";;\n;;\n"a";"b_c";\n;;\n"1";"2,5";\n\n30.0 ; 4 ;\n;;\n',
        ',a,b_c,notes\n,1,2.5,"two\nlines"\n,30,4,\n',
        '"x, y",a,b_c\nz,1,2.5\nz,30,4',
    ],
)
def test_saved_tables(text):
    assert table(text) == [[1, 30], [2.5, 4]]


@pytest.mark.parametrize(
    "text, message",
    [
        ("a,b\n1,2", "needs a header with the columns a, b_c; there is no b_c"),
        ("a,b_c,a\n1,2,3", "line 1: the header has a twice"),
        ("a,b_c\n\n1,2,5", "line 3: there are 3 values for 2 columns"),
        ('a,b_c\n1,"1,500"', "line 2: b_c is '1,500', which could mean 1.5 or 1500"),
        ('a,b_c\n1,2\n"3,4\n5,6', "line 3: the quotes"),
        ("a,b_c" + "\n1,2" * 10, "over the limit of 9 rows"),
    ],
)
def test_bad_tables(text, message):
    with pytest.raises(InputError, match=message):
        table(text)


@pytest.mark.parametrize(
    "text",
    ["1,2.5\n0,4", "1;2,5;\n;;\n0;4;\n", "My map, 2026 edition\n\n1\t2,5\n0\t4\n", " 1  2.5\n 0  4 ", "sep=;\nA;B\n1;2.5\n0;4"],
)  # fmt: skip
def test_saved_maps(text):
    assert list(read_map(text, "k.csv", 2, 2, NUMBER)) == [1, 2.5, 0, 4]


@pytest.mark.parametrize(
    "text, message",
    [
        ("1,2\n3", "line 2: there are 1 values, but Cols is 2"),
        ("1,2\n", "there are 1 rows, but Rows is 2"),
        ("1,2\n3,4\n5,6", "line 3: there are more rows"),
        ("1;2,5\n3;1.200", "line 2: value 2 is '1.200', which could mean 1.2 or 1200"),
        ("1,2\n,4", "line 2: value 1 is empty"),
        ("1,2\n-3,4", "line 2: value 1 is '-3'"),
    ],
)
def test_bad_maps(text, message):
    with pytest.raises(InputError, match=message):
        read_map(text, "k.csv", 2, 2, NUMBER)


@given(SCRAPS, st.sampled_from(",;\t"))
def test_any_table_gives_even_columns_or_a_clear_error(text, separator):
    try:
        first, second = table(f"a{separator}b_c\n{text}")
    except InputError as error:
        assert str(error).startswith("a.csv")
    else:
        assert len(first) == len(second)


@given(SCRAPS, st.integers(1, 2), st.integers(1, 2))
def test_any_map_has_the_right_size_or_a_clear_error(text, rows, cols):
    try:
        assert len(read_map(text, "k.csv", rows, cols, NUMBER)) == rows * cols
    except InputError as error:
        assert str(error).startswith("k.csv")


def test_rows_may_leave_off_an_unused_column_unless_the_file_seems_cut():
    assert table("a,b_c,notes\n1,2\n3,4,x\n5,6") == [[1, 3, 5], [2, 4, 6]]
    assert table("a,b_c,notes\n1,2,x\n3,4\n") == [[1, 3], [2, 4]]
    with pytest.raises(InputError, match="line 3: .* is the file cut off"):
        table("a,b_c,notes\n1,25,x\n3,4")


def test_only_a_hand_typed_table_may_have_spaces_between_its_values():
    text = 'b  notes a\n1 "x y" 2\n\n3\tz  4'
    typed = DataTable(text, "a.txt", ["a", "b"], is_hand_typed=True)
    assert list(typed.rows(["a", "b"])) == [(2, ["2", "1"]), (4, ["4", "3"])]
    with pytest.raises(InputError, match="needs a header"):
        DataTable(text, "a.txt", ["a", "b"])


def test_a_pasted_word_keeps_its_place_in_its_column():
    found = DataTable("a\nye\u200es\nno", "a.csv", ["a"]).read({"a": forms.YES_OR_NO}, 9)
    assert list(found["a"]) == [1, 0]
