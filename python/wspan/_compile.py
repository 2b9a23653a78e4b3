"""The ways to make a query."""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._dictionaries import Dictionary, FilePath, Matrix
from ._query import Query, natural


def compile(
    pattern: str | Iterable[str],
    semiring: str | None = None,
    *,
    exact: bool = False,
    dictionaries: Mapping[str, Any] | None = None,
    definitions: str | Iterable[str] = (),
    ignore_case: bool = False,
    both_strands: bool = False,
    limits: Mapping[str, int] | None = None,
    encoding: str | None = None,
) -> Query:
    """Compiles a pattern: a regular expression with variables ``(?<x>…)`` and weights ``(?w=0.9)``.

    Args:
        pattern: It matches anywhere. Without variables, it binds its whole match to ``match``. Several
            are one query, with the label ``pattern``.
        semiring: What weights mean: ``boolean`` (the default), ``counting``, ``integer``, ``rational``,
            ``probability``, ``viterbi``, ``tropical``, ``arctic``, ``lukasiewicz``, ``access`` or
            ``provenance``.
        exact: Computes with fractions where the semiring has floats.
        dictionaries: For each name that ``(?&name)`` may insert: a `Dictionary`, or its source alone, or a
            `Matrix`.
        definitions: Each as after ``let`` in a rule file, such as ``"number = /[0-9]+/"``.
        ignore_case: Makes every pattern and dictionary ignore case.
        both_strands: Also runs the query on the reverse complement, and adds the label ``strand``.
        limits: New values for any of ``states``, ``transitions``, ``variables``, ``weight_bits``, ``rows``,
            ``search`` and ``memory`` (in bytes). Past a limit, compiling or a task raises `LimitError`.
        encoding: That of the files that are not UTF-8. By default it is guessed, with a warning.

    Raises:
        Error: The query is at fault. The message points to the place.
        OSError: A file cannot be read.
    """
    extras = _extras(dictionaries, definitions, None, ignore_case, both_strands, encoding)
    return _make("patterns", _each(pattern), extras, semiring, exact, limits)


def compile_rules(
    rules: str,
    semiring: str | None = None,
    *,
    rule: str | Iterable[str] | None = None,
    exact: bool = False,
    dictionaries: Mapping[str, Any] | None = None,
    definitions: str | Iterable[str] = (),
    ignore_case: bool = False,
    both_strands: bool = False,
    limits: Mapping[str, int] | None = None,
    encoding: str | None = None,
) -> Query:
    """Like `load`, for the text of a rule file. Its paths are relative to the current folder."""
    extras = _extras(dictionaries, definitions, rule, ignore_case, both_strands, encoding)
    return _make("rules", rules, extras, semiring, exact, limits)


def load(
    path: FilePath,
    semiring: str | None = None,
    *,
    rule: str | Iterable[str] | None = None,
    exact: bool = False,
    dictionaries: Mapping[str, Any] | None = None,
    definitions: str | Iterable[str] = (),
    ignore_case: bool = False,
    both_strands: bool = False,
    limits: Mapping[str, int] | None = None,
    encoding: str | None = None,
) -> Query:
    """Compiles a rule file. The query does not need the file or its dictionaries afterwards.

    ``rule`` names the head to output, by default that of the last rule. Several are one query, with the
    label ``rule``. ``semiring`` overrides the one that the file declares. The other arguments are those of
    `compile`.
    """
    extras = _extras(dictionaries, definitions, rule, ignore_case, both_strands, encoding)
    return _make("rules_file", path, extras, semiring, exact, limits)


def load_automaton(
    path: FilePath,
    semiring: str | None = None,
    *,
    exact: bool = False,
    both_strands: bool = False,
    limits: Mapping[str, int] | None = None,
    encoding: str | None = None,
) -> Query:
    """Compiles an automaton file. The other arguments are those of `compile`."""
    extras = _extras(None, (), None, False, both_strands, encoding)
    return _make("automaton_file", path, extras, semiring, exact, limits)


def _each(items: str | Iterable[str]) -> list[str]:
    return [items] if isinstance(items, str) else list(items)


@dataclass
class _Extras:
    """What a query has besides its text. The native half reads these attributes."""

    definitions: list[str]
    rules: list[str]
    ignore_case: bool
    both_strands: bool
    encoding: str | None
    dictionaries: list[tuple[str, FilePath]] = field(default_factory=list)
    files: list[tuple[str, str]] = field(default_factory=list)


def _extras(
    dictionaries: Mapping[str, Any] | None,
    definitions: str | Iterable[str],
    rule: str | Iterable[str] | None,
    ignore_case: bool,
    both_strands: bool,
    encoding: str | None,
) -> _Extras:
    rules = [] if rule is None else _each(rule)
    extras = _Extras(_each(definitions), rules, bool(ignore_case), bool(both_strands), encoding)
    for name, source in (dictionaries or {}).items():
        if isinstance(source, str | os.PathLike):
            extras.dictionaries.append((name, source))
            continue
        defined = source if isinstance(source, Dictionary | Matrix) else Dictionary(source)
        definition, files = defined._define(name)
        extras.definitions.append(definition)
        extras.files += files
    return extras


def _make(
    kind: str,
    origin: FilePath | list[str],
    extras: _Extras,
    semiring: str | None,
    exact: bool,
    limits: Mapping[str, int] | None,
) -> Query:
    source = _native.read_source(kind, origin, extras)
    values = {name: natural(f"the limit `{name}`", value) for name, value in (limits or {}).items()}
    query = Query._compile(source, semiring, bool(exact), values)
    for warning in query._engine.warnings:
        warnings.warn(warning, _native.QueryWarning, stacklevel=3)
    return query
