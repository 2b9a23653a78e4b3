import random
from decimal import Decimal

import pandas
import polars
import pyarrow
import pytest

import wspan

TEXTS = ["Carter from Plains, Georgia", None, "", "né Zoë aus Köln", "Carter from Plains, Georgia"]


def one_by_one(query, texts, **options):
    """The rows of `extract` as `extract_table` lays them out, without `weight_str`."""
    return [
        (
            index,
            *(part for span in dict(row).values() for part in (span.start, span.end, span.text)),
            row.weight,
        )
        for index, text in enumerate(texts)
        if text is not None
        for row in query.extract(text, **options)
    ]


def tuples(table):
    table.validate(full=True)
    return [tuple(row.values())[:-1] for row in table.to_pylist()]


def arrow(texts, kind=None):
    return pyarrow.table(
        {"id": pyarrow.array(range(len(texts)), pyarrow.int64()), "text": pyarrow.array(texts, kind)}
    )


TABLES = {
    "string": lambda texts: arrow(texts, pyarrow.string()),
    "large string": lambda texts: arrow(texts, pyarrow.large_string()),
    "string view": lambda texts: arrow(texts, pyarrow.string_view()),
    "dictionary": lambda texts: arrow(texts, pyarrow.dictionary(pyarrow.int8(), pyarrow.string())),
    "null in dictionary": lambda texts: pyarrow.table(
        {"text": pyarrow.array(texts, pyarrow.string()).dictionary_encode("encode")}
    ),
    "inferred": arrow,
    "slice": lambda texts: arrow(["Carter Plains", None, "x", *texts]).slice(3),
    "chunks": lambda texts: pyarrow.concat_tables(
        arrow(part, pyarrow.string()) for part in (texts[:1], [], texts[1:])
    ),
    "batch": lambda texts: pyarrow.record_batch({"text": texts}),
    "reader": lambda texts: arrow(texts).to_reader(2),
    "pandas": lambda texts: pandas.DataFrame({"text": texts, "other": object()}).rename(index=lambda n: -n),
    "pandas category": lambda texts: pandas.DataFrame({"text": texts}, dtype="category"),
    "polars": lambda texts: polars.DataFrame({"text": texts}),
    "polars category": lambda texts: polars.DataFrame({"text": texts}, {"text": polars.Categorical}),
}


@pytest.mark.parametrize("texts", [TEXTS, [None, None], []], ids=["texts", "nulls", "empty"])
@pytest.mark.parametrize("kind", TABLES)
def test_each_kind_of_table_gives_the_rows_of_extract(hometowns, kind, texts):
    found = hometowns.extract_table(TABLES[kind](texts), column="text")
    assert tuples(found) == one_by_one(hometowns, texts)
    assert found.schema == hometowns.extract_table(arrow(TEXTS)).schema


@pytest.fixture(scope="module")
def corpus():
    choose = random.Random(1).choices
    return [" ".join(choose(["Zoë", "Carter", "Köln", *["née"] * 12], k=n % 40)) for n in range(5000)]


@pytest.mark.parametrize("options", [{}, {"threshold": 0.7}, {"no_overlap": True}], ids=str)
def test_threads_change_nothing(hometowns, corpus, options):
    table, expected = arrow(corpus), one_by_one(hometowns, corpus, **options)
    for threads in 1, 5:
        assert tuples(hometowns.extract_table(table, threads=threads, **options)) == expected
    ranked = sorted(expected, key=lambda row: -row[-1])
    for k in 0, 1, 2000, 10**9:
        best = tuples(hometowns.extract_table(table, top=k, threads=5, **options))
        assert best == tuples(hometowns.extract_table(table, top=k, threads=1, **options))
        assert [(row[0], row[-1]) for row in best] == [(row[0], row[-1]) for row in ranked[:k]]
        assert len(set(best) & set(expected)) == len(best)


@pytest.mark.parametrize(
    ("semiring", "factor", "kind", "short", "long"),
    [
        ("boolean", "1", "bool", True, True),
        ("counting", "2", "int64", 2, None),
        ("probability", "2", "double", 2.0, None),
        ("viterbi", "0.5", "double", 0.5, None),
        ("rational", "-1/3", "double", -1 / 3, None),
        ("tropical", "0", "double", 0.0, 0.0),
        ("access", "S", "large_string", "S", "S"),
        ("provenance", "p", "large_string", "p", "p^2000"),
    ],
)
def test_a_weight_that_does_not_fit_is_null_and_kept_as_text(semiring, factor, kind, short, long):
    query = wspan.compile(rf"\A(?:a(?w={factor}))*\z", semiring)
    found = query.extract_table(arrow(["a", "a" * 2000]))
    assert (str(found["weight"].type), found["weight"].to_pylist()) == (kind, [short, long])
    if long is None:
        weight = query.weigh("a" * 2000)
        assert type(weight)(found["weight_str"][1].as_py()) == weight


def test_top_tells_tiny_weights_apart():
    query = wspan.compile(r"\A(?:a(?w=0.1))*\z", "viterbi")
    best = query.extract_table(arrow(["a" * 500, "a" * 400, "a" * 600]), top=2)
    assert [Decimal(text) for text in best["weight_str"].to_pylist()] == [
        Decimal("1e-400"),
        Decimal("1e-500"),
    ]


def test_no_variable_clashes_with_a_column():
    names = wspan.compile("(?<row>a)(?<weight>b)(?<row_start>c)").extract_table(arrow([])).column_names
    assert len(set(names)) == len(names) == 12


def test_more_than_2_gb_of_text_come_out():
    text = "a" * 2100 + "b" * 2**20
    found = wspan.compile(r"(?<x>a+b+)\z").extract_table(arrow([text]))
    assert found["x_text"].nbytes > 2**31
    assert found["x_start"].to_pylist() == list(range(2100))
    assert found["x_text"][-1].as_py() == text[2099:]


def test_row_indices_go_on_across_a_long_stream(hometowns):
    batch = pyarrow.record_batch({"text": ["." * 2**24, "Carter Plains"]})
    found = hometowns.extract_table(pyarrow.Table.from_batches([batch] * 6))
    assert found["row"].to_pylist() == [1, 3, 5, 7, 9, 11]


def test_errors_name_the_column_or_the_row(hometowns):
    for table in arrow(TEXTS), arrow(TEXTS).to_reader(), arrow(TEXTS).to_pandas():
        with pytest.raises(KeyError, match="no column `body`; the columns are id, text"):
            hometowns.extract_table(table, "body")
    with pytest.raises(TypeError, match="`id` holds Int64, not strings"):
        hometowns.extract_table(arrow(TEXTS), "id")
    for column in TEXTS, pandas.Series(TEXTS), polars.Series(TEXTS):
        with pytest.raises(TypeError, match="expected a table"):
            hometowns.extract_table(column)
    with pytest.raises(wspan.Error, match="row 1 is not UTF-8"):
        hometowns.extract_table(
            pyarrow.table({"text": pyarrow.array([b"a", b"\xff"]).view(pyarrow.string())})
        )
    query = wspan.compile(r"\A(?:a(?w=9))*\z", "counting", limits={"weight_bits": 1000})
    with pytest.raises(wspan.LimitError, match="row 2: "):
        query.extract_table(arrow(["a", None, "a" * 1000]))


def test_a_result_past_the_limit_on_memory_raises():
    query = wspan.compile("a+", limits={"memory": 20_000_000})
    assert query.extract_table(pyarrow.table({"text": ["a" * 20]})).num_rows == 210
    with pytest.raises(wspan.LimitError, match='"memory"'):
        query.extract_table(pyarrow.table({"text": ["a" * 2000]}))


def test_equal_weights_come_by_row_and_then_by_start():
    query = wspan.compile(r"\b\w+\b(?w=0.5)", "viterbi")
    table = pyarrow.table({"text": ["a bb", *["a bb ccc dddd " * 3000] * 4]})
    for threads in (1, 3):
        best = query.extract_table(table, top=4, threads=threads)
        assert best.select(["row", "match_start"]).to_pydict() == {
            "row": [0, 0, 1, 1],
            "match_start": [0, 2, 0, 2],
        }
    assert "pruning" in query.inspect(top=4)
