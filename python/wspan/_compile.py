"""The ways to make a query."""

import csv
import io
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from . import _native
from ._query import Query, natural
from ._weights import Weight, typed

FilePath: TypeAlias = str | os.PathLike[str]
Dictionary: TypeAlias = FilePath | Mapping[str, Weight] | Iterable[str]


def compile(
    pattern: str,
    semiring: str | None = None,
    *,
    exact: bool = False,
    dictionaries: Mapping[str, Dictionary] | None = None,
    limits: Mapping[str, int] | None = None,
    encoding: str | None = None,
) -> Query:
    """Compiles a pattern: a regular expression with variables ``(?<x>…)`` and weights ``(?w=0.9)``.

    Args:
        pattern: It matches anywhere. Without variables, it binds its whole match to ``match``.
        semiring: What weights mean: ``boolean`` (the default), ``counting``, ``integer``, ``rational``,
            ``probability``, ``viterbi``, ``tropical``, ``arctic``, ``lukasiewicz``, ``access`` or
            ``provenance``.
        exact: Computes with fractions where the semiring has floats.
        dictionaries: For each name that ``(?&name)`` may insert: the path of a ``.txt``, ``.tsv`` or ``.csv``
            file, or a mapping from terms to weights, or the terms alone.
        limits: New values for any of ``states``, ``transitions``, ``variables``, ``weight_bits``, ``rows``,
            ``search`` and ``memory`` (in bytes). Past a limit, compiling or a task raises `LimitError`.
        encoding: That of the files that are not UTF-8. By default it is guessed, with a warning.

    Raises:
        Error: The query is at fault. The message points to the place.
        OSError: A file cannot be read.
    """
    return _make("pattern", pattern, None, semiring, exact, dictionaries, limits, encoding)


def compile_rules(
    rules: str,
    semiring: str | None = None,
    *,
    rule: str | None = None,
    exact: bool = False,
    dictionaries: Mapping[str, Dictionary] | None = None,
    limits: Mapping[str, int] | None = None,
    encoding: str | None = None,
) -> Query:
    """Like `load`, for the text of a rule file. Its paths are relative to the current folder."""
    return _make("rules", rules, rule, semiring, exact, dictionaries, limits, encoding)


def load(
    path: FilePath,
    semiring: str | None = None,
    *,
    rule: str | None = None,
    exact: bool = False,
    dictionaries: Mapping[str, Dictionary] | None = None,
    limits: Mapping[str, int] | None = None,
    encoding: str | None = None,
) -> Query:
    """Compiles a rule file. The query does not need the file or its dictionaries afterwards.

    ``rule`` names the head to output, by default that of the last rule, and ``semiring`` overrides the one
    that the file declares. The other arguments are those of `compile`.
    """
    return _make("rules_file", path, rule, semiring, exact, dictionaries, limits, encoding)


def load_automaton(
    path: FilePath,
    semiring: str | None = None,
    *,
    exact: bool = False,
    limits: Mapping[str, int] | None = None,
    encoding: str | None = None,
) -> Query:
    """Compiles an automaton file. The other arguments are those of `compile`."""
    return _make("automaton_file", path, None, semiring, exact, None, limits, encoding)


def _make(
    kind: str,
    origin: FilePath,
    rule: str | None,
    semiring: str | None,
    exact: bool,
    dictionaries: Mapping[str, Dictionary] | None,
    limits: Mapping[str, int] | None,
    encoding: str | None,
) -> Query:
    files = [(name, _file(entries)) for name, entries in (dictionaries or {}).items()]
    source = _native.read_source(kind, origin, files, rule, encoding)
    values = {name: natural(f"the limit `{name}`", value) for name, value in (limits or {}).items()}
    query = Query._compile(source, semiring, bool(exact), values)
    for warning in query._engine.warnings:
        warnings.warn(warning, _native.QueryWarning, stacklevel=3)
    return query


def _file(dictionary: Dictionary) -> FilePath | list[str]:
    """The dictionary's own file, or the lines of a CSV text that holds its entries."""
    if isinstance(dictionary, str | os.PathLike):
        return dictionary
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    for term in dictionary:
        if not isinstance(term, str):
            raise TypeError(f"a dictionary's terms are str, not {type(term).__name__}")
        writer.writerow([term, typed(dictionary[term])] if isinstance(dictionary, Mapping) else [term])
    # With the delimiter and a header stated, nothing is guessed from the entries.
    return ["sep=,\n", "term,weight\n", *text.getvalue().splitlines(keepends=True)]
