import operator
import os
import pickle
import random
import tempfile
from collections import Counter

import pyarrow
import pytest

import wspan


@pytest.fixture(scope="module")
def texts():
    choose = random.Random(2).choices
    words = ["Zoë", "Carter", "Köln", *["née"] * 9]
    return [None if n % 50 == 7 else " ".join(choose(words, k=n % 40)) for n in range(300)]


@pytest.fixture(scope="module")
def corpus(spark, texts):
    rows = [(index, f"file {index}", text) for index, text in enumerate(texts)]
    return spark.createDataFrame(
        spark.sparkContext.parallelize(rows, 6), "id long, `a.b` string, body string"
    )


@pytest.fixture(scope="module")
def query():
    """Its dictionary's file is gone by the time that a worker compiles it."""
    pattern = r"(?<who>(?&person)) (?:\S+ (?w=0.9))*(?<where>Köln)"
    return wspan.compile(pattern, "viterbi", dictionaries={"person": {"Zoë": 0.7, "Carter": 1}})


def alone(query, texts, **options):
    return [
        tuple(row.values())
        for row in query.extract_table(pyarrow.table({"text": texts}), **options).to_pylist()
    ]


@pytest.mark.parametrize("options", [{}, {"threshold": 0.5, "no_overlap": True}], ids=str)
def test_extract_gives_the_rows_of_one_machine(corpus, query, texts, options):
    found = wspan.spark.extract(corpus, query, column="body", **options)
    assert found.columns[:3] == ["id", "a.b", "who_start"]
    expected = [(row[0], f"file {row[0]}", *row[1:]) for row in alone(query, texts, **options)]
    assert len(expected) > 100
    assert Counter(map(tuple, found.collect())) == Counter(expected)


def test_top_is_that_of_the_whole_corpus(corpus, query, texts):
    everything = alone(query, texts, top=10**6)
    best = [tuple(row) for row in wspan.spark.top(corpus, query, 150, "body", keep="id").collect()]
    assert best == everything[:150]
    assert wspan.spark.top(corpus, query, 0, "body").collect() == []


def test_top_orders_weights_that_no_column_can_hold(spark):
    corpus = spark.createDataFrame([("a" * length,) for length in (500, 400, 1000, 600)], "text string")
    query = wspan.compile(r"\A(?:a(?w=0.1))*\z", "viterbi")
    best = wspan.spark.top(corpus, query, 3, keep="text").collect()
    assert [(len(row.text), row.weight, row.weight_str) for row in best] == [
        (length, None, f"1e-{length}") for length in (400, 500, 600)
    ]


@pytest.mark.parametrize("large", ["true", "false"])
def test_kept_columns_keep_their_types(spark, large):
    columns = "timestamp'2020-01-02 03:04:05' at, 1.50 price, array('a') tags, map('k', 1) m, struct('x' f) s"
    corpus = spark.sql(f"select {columns}, null nothing, 'ab' text")
    spark.conf.set("spark.sql.execution.arrow.useLargeVarTypes", large)
    (row,) = wspan.spark.top(corpus, wspan.compile("(?<x>a)(?<X>b)(?w=S)", "access"), 5).collect()
    assert tuple(row) == (*corpus.first()[:-1], 0, 1, "a", 1, 2, "b", "S", "S")


class Call:
    """Unpickles as the result of a call."""

    def __init__(self, function, *arguments):
        self.call = function, arguments

    def __reduce__(self):
        return self.call


def test_each_worker_compiles_the_query_once(corpus, texts, tmp_path, monkeypatch):
    query = wspan.compile("née")
    # Each process that unpickles, and so compiles, the query leaves a file whose name ends in its id.
    trace = Call(tempfile.mkstemp, Call(operator.mod, ".%d", Call(os.getpid)), "", str(tmp_path))
    traced = Call(operator.getitem, (trace, Call(pickle.loads, pickle.dumps(query))), 1)
    monkeypatch.setattr(wspan.Query, "__reduce__", lambda _: traced.call)
    assert wspan.spark.extract(corpus.repartition(12), query, "body").count() == len(alone(query, texts))
    processes = [file.suffix for file in tmp_path.iterdir()]
    assert 0 < len(set(processes)) == len(processes) < 12
    assert f".{os.getpid()}" not in processes


def test_mistakes_are_raised_on_the_driver(corpus, query):
    with pytest.raises(KeyError, match="no column `text`"):
        wspan.spark.extract(corpus, query)
    with pytest.raises(TypeError, match="`id` holds bigint"):
        wspan.spark.extract(corpus, query, "id")
    with pytest.raises(wspan.Error, match="two columns `weight`"):
        wspan.spark.extract(corpus.withColumnRenamed("id", "weight"), query, "body")
    with pytest.raises(wspan.Error, match="no order"):
        wspan.spark.top(corpus, wspan.compile("a", "provenance"), 1, "body")


def test_kept_columns_may_be_larger_than_a_batch(spark):
    corpus = spark.sql("select repeat('word ', 22000) text")
    found = wspan.spark.extract(corpus, wspan.compile(r"\b\w+\b"), keep=["text"])
    assert tuple(found.selectExpr("count(*)", "sum(octet_length(text))").first()) == (
        22_000,
        22_000 * 110_000,
    )


def test_bytes_that_are_not_utf8_read_as_in_spark(spark, tmp_path):
    (tmp_path / "latin1.txt").write_bytes(b"caf\xe9 noir\n")
    corpus = spark.read.text(str(tmp_path / "latin1.txt"))
    (row,) = wspan.spark.extract(corpus, wspan.compile("f. n"), "value").collect()
    assert (row.match_start, row.match_end, row.match_text) == (2, 6, corpus.first().value[2:6])


def test_an_error_names_the_row_of_its_partition(spark):
    corpus = spark.range(50, numPartitions=1).selectExpr("repeat('a', if(id = 45, 200, 1)) text")
    query = wspan.compile(r"\A(?:a(?w=9))*\z", "counting", limits={"weight_bits": 100})
    with pytest.raises(Exception, match="row 45 of partition 0"):
        wspan.spark.extract(corpus, query).collect()


def test_names_ignore_case_and_labels_are_columns(spark):
    query = wspan.compile('(?<x>a)(?<y>b)?(?kind="v")')
    (row,) = wspan.spark.extract(spark.sql("select 'b' Text, 'a' text"), query).collect()
    assert tuple(row) == ("b", 0, 1, "a", None, None, None, "v", True, "true")
    with pytest.raises(wspan.Error, match="two columns `Weight`"):
        wspan.spark.extract(spark.sql("select 1 Weight, 'a' text"), query)
