import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import wspan

RULES = """
let person = dict("people.tsv").
Hometown(who, where) :- /(?<who>(?&person)) of (?:far (?w=1/7))*(?<where>(?&place))/.
Other(x) :- person(x).
"""
TEXT = "née Zoë of Köln"


def check(query, row, span):
    """What a pickle of the query in `make`, its row and a span must give."""
    assert list(query.extract(TEXT)) == [row]
    assert (query.semiring, row.weight, row["where"]) == ("probability", Fraction(1, 6), span)
    assert (span.start, span.end, span.text) == (11, 15, "Köln")
    with pytest.raises(wspan.LimitError, match="limit of 777 bits"):
        query.weigh("Zoë of " + "far " * 1000 + "Köln")


def make(folder):
    (folder / "people.tsv").write_text("Zoë\t1/2\n", encoding="utf-8")
    (folder / "rules.wspan").write_text(RULES, encoding="utf-8")
    query = wspan.load(
        folder / "rules.wspan",
        "probability",
        rule="Hometown",
        exact=True,
        dictionaries={"place": {"Köln": "1/3"}},
        limits={"weight_bits": 777},
    )
    (row,) = query.extract(TEXT)
    return query, row, row["where"]


@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_a_pickle_needs_no_file(tmp_path, protocol):
    pickled = pickle.dumps(make(tmp_path), protocol)
    for file in tmp_path.iterdir():
        file.unlink()
    check(*pickle.loads(pickled))


def test_version_1_still_loads():
    """The file is `make`'s result as the first release pickled it. It must never be made anew."""
    check(*pickle.loads(Path(__file__).with_name("version1.pickle").read_bytes()))


def test_a_later_version_is_refused(hometowns):
    pickled = pickle.dumps(hometowns, 0)
    with pytest.raises(wspan.Error, match=r"version 2 .* upgrade wspan"):
        pickle.loads(pickled.replace(b"\nI1\n", b"\nI2\n"))
    with pytest.raises(wspan.Error, match="later wspan"):
        pickle.loads(pickled.replace(b'{"v1"', b'{"v9"'))


def test_version_2_still_loads():
    """The file has a query with a definition and both strands, and its row. It must never be made anew."""
    query, row = pickle.loads(Path(__file__).with_name("version2.pickle").read_bytes())
    assert list(query.extract("ttc")) == [row]
    assert (row["x"].text, row["y"], row["term"], row["strand"]) == ("gaa", None, "GAR", "-")
