"""Labels, absent variables, dictionaries and strands, in rows, tables and pickles."""

import pickle

import pandas
import polars
import pyarrow
import pytest

import wspan

TERMS = {"id": ["007", None], "term": ["kidney stone", "café"], "weight": [0.5, 1.0]}


def texts(rows, *names):
    return [tuple(getattr(row[name], "text", row[name]) for name in names) for row in rows]


def test_absent_is_none_in_rows_tables_and_pickles():
    query = wspan.compile([r"(?<x>a)(?<y>b)?", r'(?<y>é)(?kind="v")'])
    expected = [("a", None, "1", None), (None, "é", "2", "v")]
    for each in query, pickle.loads(pickle.dumps(query)):
        rows = list(each.extract("aé"))
        assert texts(rows, "x", "y", "pattern", "kind") == expected
        assert pickle.loads(pickle.dumps(rows)) == rows
    table = query.extract_table(pyarrow.table({"text": ["aé"]}))
    assert [
        tuple(row.values()) for row in table.select(["x_text", "y_text", "pattern", "kind"]).to_pylist()
    ] == expected
    assert table["y_start"].to_pylist() == [None, 1]
    assert [query.weigh("aé", x=None, kind="v"), query.weigh("aé", x=(0, 1), kind="v")] == [True, False]


@pytest.mark.parametrize("table", [pandas.DataFrame, polars.DataFrame, pyarrow.table])
def test_a_table_is_a_dictionary_of_its_rows(table):
    terms = wspan.Dictionary(table(TERMS), loose=True)
    query = pickle.loads(pickle.dumps(wspan.compile("(?&d: id)", "viterbi", dictionaries={"d": terms})))
    rows = list(query.extract("Kidney\n stone, CAFE"))
    assert texts(rows, "match", "id") == [("Kidney\n stone", "007"), ("CAFE", None)]
    assert [row.weight for row in rows] == [0.5, 1]


def test_a_series_of_counts_is_a_mapping():
    counts = pandas.Series(["a", "b", "a"]).value_counts()
    rows = wspan.compile("(?&d)", "counting", dictionaries={"d": counts}).extract("a b")
    assert [row.weight for row in rows] == [2, 1]


def test_a_renamed_header_is_no_entry():
    terms = wspan.Dictionary(pandas.DataFrame({"name": ["a"], "code": ["1"]}), columns="term, id")
    assert texts(wspan.compile("(?&d: id)", dictionaries={"d": terms}).extract("name a"), "id") == [("1",)]


def test_a_missing_weight_is_an_error():
    with pytest.raises(wspan.Error, match="NaN"):
        wspan.compile(
            "(?&d)", "viterbi", dictionaries={"d": pandas.DataFrame({**TERMS, "weight": [1, None]})}
        )


@pytest.mark.parametrize(
    ("policy", "kept"),
    [(True, ["ab", "d"]), ("longest", ["a", "bcde"]), ("shortest", ["a", "d"]), ("leftmost", ["abc", "d"])],
)
def test_policies(policy, kept):
    query = wspan.compile("a(?w=0.1)|ab(?w=0.9)|abc(?w=0.2)|bcde(?w=0.5)|d", "viterbi")
    assert [row["match"].text for row in query.extract("abcde", no_overlap=policy)] == kept
    assert query.count("abcde", no_overlap=policy) == len(kept)


def test_a_matrix_on_both_strands(tmp_path):
    (tmp_path / "site.pfm").write_text("9 0\n0 0\n0 9\n0 0\n")
    site = wspan.Matrix(tmp_path / "site.pfm")
    query = wspan.compile("(?&m: term)", "arctic", dictionaries={"m": site}, both_strands=True)
    (row,) = query.top("NCTN", 1)
    assert (row["match"].start, row["match"].text, row["term"], row["strand"]) == (1, "AG", "site", "-")


def test_a_null_row_of_a_stream_is_skipped():
    rows = pyarrow.StructArray.from_arrays(
        [pyarrow.array(["a", "a"])], ["text"], mask=pyarrow.array([True, False])
    )
    assert wspan.compile("a").extract_table(pyarrow.chunked_array([rows]))["row"].to_pylist() == [1]
