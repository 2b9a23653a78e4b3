"""Extracts all matches from text, gives each a weight, and lists them lazily or best first.

>>> import wspan
>>> query = wspan.compile(r"(?<who>Carter) (?:\\S+ (?w=0.9))*(?<where>Plains|Georgia)", semiring="viterbi")
>>> query.top("Carter from Plains, Georgia", 1)
[Row(who=Span(0, 6, 'Carter'), where=Span(12, 18, 'Plains'), weight=0.9)]
"""

from . import _native, spark
from ._compile import compile, compile_rules, load, load_automaton
from ._dictionaries import Dictionary, Matrix
from ._display import Report, show, to_spacy
from ._native import Error, LimitError, QueryWarning, Row, Span
from ._query import Query
from ._weights import Weight

__version__ = _native.VERSION

__all__ = [
    "Dictionary",
    "Error",
    "LimitError",
    "Matrix",
    "Query",
    "QueryWarning",
    "Report",
    "Row",
    "Span",
    "Weight",
    "compile",
    "compile_rules",
    "load",
    "load_automaton",
    "show",
    "spark",
    "to_spacy",
]
