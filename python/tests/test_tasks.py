import itertools
import random
import re

import pytest

import wspan

TEXT = "Carter from Plains, Georgia"


def indices(rows):
    return [tuple((span.start, span.end) for span in dict(row).values()) for row in rows]


def test_a_row_has_spans_and_a_weight(hometowns):
    first, second = hometowns.extract(TEXT)
    row = first if first.weight > second.weight else second
    assert (row.weight, row["where"].start, row["where"].end, row["where"].text) == (0.9, 12, 18, "Plains")
    assert repr(row) == "Row(who=Span(0, 6, 'Carter'), where=Span(12, 18, 'Plains'), weight=0.9)"
    assert row.keys() == hometowns.variables == ("who", "where")
    assert "who" in row
    assert 0 not in row
    with pytest.raises(KeyError, match="when"):
        row["when"]


def test_rows_and_spans_compare_by_value(hometowns):
    rows = list(hometowns.extract(TEXT))
    assert set(rows) == set(hometowns.ranked(TEXT + "."))
    assert rows[0] != rows[1]
    assert len({row["who"] for row in rows}) == 1
    letter, heavier = wspan.compile("[ab]", "counting"), wspan.compile("a(?w=2)", "counting")
    assert next(letter.extract("a")) not in [*letter.extract("b"), *heavier.extract("a")]


def test_a_repr_is_short():
    (row,) = wspan.compile(r"\A(?:a(?w=10))*\z", "counting").extract("a" * 5000)
    assert len(repr(row)) < 200


def test_ranking_and_its_options(hometowns):
    def places(rows):
        return [row["where"].text for row in rows]

    assert places(hometowns.ranked(TEXT)) == places(hometowns.top(TEXT, 10**30)) == ["Plains", "Georgia"]
    assert places(hometowns.top(TEXT, 1)) == ["Plains"]
    assert hometowns.top(TEXT, 0) == []
    for task in hometowns.extract, hometowns.ranked:
        assert len(places(task(TEXT, threshold=0.81))) == 2
        assert places(task(TEXT, threshold=0.82)) == places(task(TEXT, no_overlap=True)) == ["Plains"]
    text = "Zoë of Köln and Carter Plains"
    assert places(hometowns.extract(text, no_overlap=True)) == ["Köln", "Plains"]
    assert places(hometowns.top(text, 5, no_overlap=True)) == ["Plains", "Köln"]
    with pytest.raises(wspan.Error, match="k must be at least 0"):
        hometowns.top(TEXT, -1)


def test_no_order_is_an_error_at_the_call():
    query = wspan.compile("a(?w=r)", "provenance")
    for options in {"threshold": 1}, {"no_overlap": True}:
        with pytest.raises(wspan.Error, match="no order"):
            query.extract("a", **options)
    with pytest.raises(wspan.Error, match="no order"):
        query.ranked("a")


def test_weigh_tests_answers_and_sums_marginals():
    query = wspan.compile("(?<text>[éa])(?w=2).*(?<self>b)", "counting")
    text = "éabb"
    assert query.weigh(text) == 8
    assert query.weigh(text, text=(1, 2)) == 4
    assert query.weigh(text, text=(0, 1), self=(3, 4)) == 2
    assert query.weigh(text, self=(4, 4)) == 0
    assert all(query.weigh(text, **row) == row.weight for row in query.extract(text))


@pytest.mark.parametrize(
    ("spans", "error", "message"),
    [
        ({"who": (0, 4)}, wspan.Error, r"who=\(0, 4\) is no span of the text, whose length is 3"),
        ({"who": (2, 1)}, wspan.Error, "no span"),
        ({"who": (-1, 1)}, wspan.Error, "the start of `who` must be at least 0"),
        ({"whom": (0, 1)}, wspan.Error, "no variable `whom`"),
        ({"who": "Zo"}, TypeError, "must be a Span or"),
    ],
)
def test_weigh_refuses_what_is_no_span(hometowns, spans, error, message):
    with pytest.raises(error, match=message):
        hometowns.weigh("Zoë", **spans)


@pytest.mark.parametrize("length", [0, 1, 64, 300, 150_000])
def test_offsets_index_the_str_in_any_order(length):
    text = "".join(random.Random(length).choices("aé€😀 ", k=length))
    query = wspan.compile("(?<x>[aé](?w=0.5)|[€😀])(?<y>.)", "viterbi")
    expected = [((at, at + 1), (at + 1, at + 2)) for at in range(length - 1) if text[at] != " "]
    assert indices(query.extract(text)) == expected
    assert query.count(text) == len(expected)
    ranked = list(query.ranked(text))
    assert sorted(indices(ranked)) == expected
    assert [row.weight for row in ranked] == sorted((row.weight for row in ranked), reverse=True)
    assert all(row.weight == (0.5 if row["x"].text in "aé" else 1) for row in ranked)
    assert all(text[row["y"].start : row["y"].end] == row["y"].text for row in ranked)


def test_rows_come_lazily_and_are_counted_without_listing():
    query, n = wspan.compile("(?<a>a*)(?<b>a*)(?<c>a*)(?<d>a*)"), 100_000
    assert query.count("a" * n) == (n + 5) * (n + 4) * (n + 3) * (n + 2) * (n + 1) // 120
    for rows in query.extract("a" * n), query.ranked("a" * n):
        assert iter(rows) is rows
        assert len(set(itertools.islice(rows, 1000))) == 1000


def test_a_head_without_variables_has_one_row():
    (row,) = wspan.compile_rules("R() :- /a/.", "counting").extract("aaa")
    assert (repr(row), dict(row), bool(row)) == ("Row(weight=3)", {}, True)


def test_a_text_must_be_a_str_of_letters(hometowns):
    for task in hometowns.extract, hometowns.ranked, hometowns.count, hometowns.weigh, wspan.compile:
        with pytest.raises(UnicodeEncodeError, match="position 2: a lone surrogate"):
            task("aé\udc80")
        with pytest.raises(TypeError, match="str"):
            task(b"Carter")


def test_an_error_midway_comes_after_the_rows_before_it():
    query = wspan.compile(r"<(?:a(?w=1000))*>", "counting", limits={"weight_bits": 2000})
    rows = query.extract("<a> " + " " * 200_000 + "<" + "a" * 1000 + ">")
    assert next(rows).weight == 1000
    with pytest.raises(wspan.LimitError, match=re.escape('limits={"weight_bits": …}')):
        next(rows)
    assert list(rows) == []


def test_inspect(hometowns):
    assert re.search(r"variables: +who, where", hometowns.inspect())
    assert "--max" not in wspan.compile("a|a", "counting").inspect()
    assert hometowns.inspect(dot=True).startswith("digraph")
