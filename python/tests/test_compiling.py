import re
from fractions import Fraction

import pytest

import wspan


def texts(query, text):
    return {tuple(span.text for span in dict(row).values()): row.weight for row in query.extract(text)}


def test_a_rule_file_gives_the_papers_figure(root):
    folder = root / "examples/hometowns"
    text = (folder / "presidents.txt").read_text(encoding="utf-8")
    query = wspan.load(folder / "hometowns.wspan")
    assert query.semiring == "viterbi"
    assert texts(query, text)["Carter", "Plains, Georgia"] == 0.9
    exact = wspan.load(str(folder / "hometowns.wspan"), "probability", exact=True)
    assert texts(exact, text)["Carter", "Georgia, Washington"] == Fraction(81, 100)


def test_a_rule_can_be_chosen():
    rules = "A(x) :- /(?<x>a)/. B(y) :- /(?<y>b)/."
    assert texts(wspan.compile_rules(rules), "ab") == {("b",): True}
    assert texts(wspan.compile_rules(rules, rule="A"), "ab") == {("a",): True}


def test_an_automaton_file(tmp_path):
    path = tmp_path / "a.automaton"
    path.write_text(
        "wspan-automaton 1\nsemiring counting\nvariables x\n0 1 <open:x>\n1 2 a 3\n2 3 <close:x>\n3\n"
    )
    assert texts(wspan.load_automaton(path), "a") == {("a",): 3}


def test_dictionaries_come_from_files_and_from_memory(tmp_path):
    entries = {'5" nail, steel': Fraction(1, 3), "a;b": 0.125, "weight": 1.125}
    text = ", ".join(entries)

    def found(dictionary):
        return texts(wspan.compile("(?&d)", "rational", dictionaries={"d": dictionary}), text)

    assert found(entries) == {(term,): weight for term, weight in entries.items()}
    assert found(iter(entries)) == {(term,): 1 for term in entries}
    (tmp_path / "d.tsv").write_text("steel\t2\n")
    assert found(tmp_path / "d.tsv") == found(str(tmp_path / "d.tsv")) == {("steel",): 2}
    with pytest.raises(wspan.Error, match="heavy"):
        found({"steel": "heavy"})
    with pytest.raises(TypeError, match="not tuple"):
        found([("steel", 2)])


def test_a_warning_points_to_the_caller(tmp_path):
    (tmp_path / "d.tsv").write_text("name\tprice\nsteel\t2\n")
    with pytest.warns(wspan.QueryWarning, match="skipped the first row") as caught:
        wspan.compile("(?&d)", "counting", dictionaries={"d": tmp_path / "d.tsv"})
    assert [warning.filename for warning in caught] == [__file__]


def test_an_encoding_can_be_named(tmp_path):
    (tmp_path / "d.txt").write_text("мир\n", encoding="koi8-r")
    query = wspan.compile("(?&d)", dictionaries={"d": tmp_path / "d.txt"}, encoding="koi8-r")
    assert query.count("мир") == 1


def test_an_error_has_a_caret_and_quotes_the_query_as_it_is():
    with pytest.raises(wspan.Error) as caught:
        wspan.compile("--max-rows(")
    assert "1 | --max-rows(\n  |           ^" in str(caught.value)


@pytest.mark.parametrize(
    ("pattern", "options", "error", "message"),
    [
        ("a(?w=0.5)", {}, wspan.Error, 'semiring="viterbi"'),
        ("(?&city)", {}, wspan.Error, 'dictionaries={"city": …}'),
        ("a", {"semiring": "real"}, wspan.Error, "no semiring `real`"),
        ("a", {"encoding": "morse"}, wspan.Error, "morse"),
        ("a", {"limits": {"size": 1}}, wspan.Error, "no limit `size`; the limits are states"),
        ("a", {"limits": {"rows": -1}}, wspan.Error, "at least 0"),
        ("a{100}", {"limits": {"states": 50}}, wspan.LimitError, 'limits={"states": …}'),
        ("a", {"dictionaries": {"d": "missing.txt"}}, FileNotFoundError, "missing.txt"),
    ],
)
def test_errors_speak_of_pythons_arguments(pattern, options, error, message):
    with pytest.raises(error, match=re.escape(message)):
        wspan.compile(pattern, **options)
