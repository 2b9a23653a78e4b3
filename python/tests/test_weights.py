import math
from decimal import Decimal
from fractions import Fraction

import pytest

import wspan


@pytest.mark.parametrize(
    ("semiring", "exact", "typed", "weight", "zero"),
    [
        ("boolean", False, "true", True, False),
        ("counting", False, "3", 3, 0),
        ("integer", False, "-3", -3, 0),
        ("integer", False, str(-(2**70)), -(2**70), 0),
        ("rational", False, "-2/3", Fraction(-2, 3), Fraction(0)),
        ("rational", False, "-0.05", Fraction(-1, 20), Fraction(0)),
        ("probability", False, "2", 2.0, 0.0),
        ("probability", True, "2", Fraction(2), Fraction(0)),
        ("probability", False, "1e400", Decimal("1e400"), 0.0),
        ("viterbi", False, "9/10", 0.9, 0.0),
        ("viterbi", False, "1.23456789e-320", Decimal("1.23456789e-320"), 0.0),
        ("viterbi", True, "0.9", Fraction(9, 10), Fraction(0)),
        ("tropical", False, "0", 0.0, math.inf),
        ("tropical", True, "-1.5", Fraction(-3, 2), math.inf),
        ("arctic", False, "-1.5", -1.5, -math.inf),
        ("arctic", True, "1/3", Fraction(1, 3), -math.inf),
        ("lukasiewicz", False, "0.9", Fraction(9, 10), Fraction(0)),
        ("access", False, "S", "S", "0"),
        ("provenance", False, "rule1", "rule1", "0"),
    ],
)
def test_each_semiring_has_its_type(semiring, exact, typed, weight, zero):
    query = wspan.compile(f"a(?w={typed})", semiring, exact=exact)
    (row,) = query.extract("a")
    assert query.semiring == semiring
    for found, expected in (row.weight, weight), (query.weigh("a"), weight), (query.weigh("b"), zero):
        assert (found, type(found)) == (expected, type(expected))
    if semiring != "provenance":
        assert list(query.extract("a", threshold=weight)) == [row]
        assert query.top("a", 1, threshold=zero) == ([] if zero == 0 and weight < 0 else [row])


def test_a_tiny_float_is_not_zero():
    query = wspan.compile(r"\A(?:a(?w=0.5))*\z", "viterbi")
    assert query.weigh("a" * 5000) == Decimal("7.07981126105e-1506")
    assert query.top("a" * 5000, 1, threshold=Decimal("7.08e-1506")) == []


@pytest.mark.parametrize(
    ("semiring", "base"), [("counting", 7), ("integer", -7), ("rational", Fraction(7, 3)), ("rational", 0.5)]
)
def test_exact_weights_pass_the_limit_on_digits(semiring, base):
    query, text = wspan.compile(rf"\A(?:a(?w={base}))*\z", semiring), "a" * 6001
    weight = Fraction(base) ** 6001
    assert query.weigh(text) == weight
    assert [row.weight for row in query.extract(text, threshold=weight)] == [weight]
    assert list(query.extract(text, threshold=weight + 1)) == []


def test_a_threshold_must_be_a_weight(hometowns):
    for threshold in 2, math.nan, Decimal("nan"), "best":
        with pytest.raises(wspan.Error, match="viterbi"):
            hometowns.extract("", threshold=threshold)
    with pytest.raises(TypeError, match="not list"):
        hometowns.extract("", threshold=[1])
