"""A compiled query and its tasks."""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _arrow
from ._native import Engine, Error, Row, Span
from ._weights import Weight, typed

if TYPE_CHECKING:
    import pyarrow

PICKLE_VERSION = 1

Overlaps: TypeAlias = bool | Literal["best", "longest", "shortest", "leftmost"]


def natural(name: str, value: int, least: int = 0) -> int:
    """A count as the engine takes it. No work could tell a larger one from ``sys.maxsize``."""
    if operator.index(value) < least:
        raise Error(f"{name} must be at least {least}, not {value}")
    return min(operator.index(value), sys.maxsize)


def _typed(threshold: Weight | None) -> str | None:
    return None if threshold is None else typed(threshold)


def _policy(no_overlap: Overlaps) -> str | None:
    return no_overlap if isinstance(no_overlap, str) else "best" if no_overlap else None


class Query:
    """Maps a text to rows, each of which binds variables to spans and labels to strings, and has a weight.

    `compile`, `compile_rules`, `load` and `load_automaton` make one. It never changes, threads can share it,
    and it pickles with its dictionaries and options.
    """

    # Pickles name the class by its module, so that is the public one.
    __module__ = "wspan"
    __slots__ = ("__weakref__", "_engine", "_state")

    _engine: Engine
    _state: dict[str, Any]

    def __init__(self) -> None:
        raise TypeError("a Query comes from wspan.compile, compile_rules, load or load_automaton")

    @classmethod
    def _compile(cls, source: str, semiring: str | None, exact: bool, limits: dict[str, int]) -> Query:
        query = cls.__new__(cls)
        state = {"source": source, "semiring": semiring, "exact": exact, "limits": limits}
        query.__setstate__({"version": PICKLE_VERSION, **state})
        return query

    def __getstate__(self) -> dict[str, Any]:
        return self._state

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != PICKLE_VERSION:
            raise Error(
                f"this query was pickled in version {state['version']} of the format, and this wspan reads "
                f"up to version {PICKLE_VERSION}; upgrade wspan"
            )
        self._engine = Engine(state["source"], state["semiring"], state["exact"], state["limits"])
        self._state = state

    def __copy__(self) -> Query:
        return self

    def __deepcopy__(self, memo: object) -> Query:
        return self

    def __repr__(self) -> str:
        exact = ", exact=True" if self._state["exact"] else ""
        return f"<wspan.Query variables={self.variables}, semiring={self.semiring!r}{exact}>"

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables."""
        return tuple(self._engine.variables)

    @property
    def labels(self) -> tuple[str, ...]:
        """The names of the labels."""
        return tuple(self._engine.labels)

    @property
    def semiring(self) -> str:
        """The name of the semiring."""
        return self._engine.semiring

    def extract(
        self, text: str, *, threshold: Weight | None = None, no_overlap: Overlaps = False
    ) -> Iterator[Row]:
        """All rows, overlapping ones too, lazily, in the order of where their earliest span starts.

        Args:
            text: The document.
            threshold: Keeps only the rows whose weight is at least this good.
            no_overlap: Drops each row that overlaps a kept one, taking them in the order of a policy:
                ``"best"`` or ``True``, ``"longest"``, ``"shortest"`` or ``"leftmost"``. A row runs from its
                least start to its greatest end.
        """
        return self._engine.rows(text, False, _typed(threshold), _policy(no_overlap), None)

    def ranked(
        self, text: str, *, threshold: Weight | None = None, no_overlap: Overlaps = False
    ) -> Iterator[Row]:
        """The rows of `extract`, lazily, best first. Equal weights come by earliest start."""
        return self._engine.rows(text, True, _typed(threshold), _policy(no_overlap), None)

    def top(
        self, text: str, k: int, *, threshold: Weight | None = None, no_overlap: Overlaps = False
    ) -> list[Row]:
        """The first ``k`` rows of `ranked`, or all if there are fewer."""
        return list(self._engine.rows(text, True, _typed(threshold), _policy(no_overlap), natural("k", k)))

    def count(self, text: str, *, threshold: Weight | None = None, no_overlap: Overlaps = False) -> int:
        """The exact number of rows of `extract`. Without options, they are usually not listed for that."""
        return self._engine.count(text, _typed(threshold), _policy(no_overlap))

    def weigh(self, text: str, /, **fields: tuple[int, int] | Span | str | None) -> Any:
        """The semiring's sum over the rows that have these spans, as in ``weigh(text, who=(0, 6))``.

        With a span for each variable this tests one answer, with some it is a marginal, and with none it is
        the total. If no row has the spans, it is the semiring's zero. A string is the value of a label, and
        ``None`` asks for the rows in which a variable or a label is absent.
        """
        labels = [
            (name, value)
            for name, value in fields.items()
            if isinstance(value, str) and name not in self.variables
        ]
        spans = [(name, _indices(name, span)) for name, span in fields.items() if (name, span) not in labels]
        return self._engine.weigh(text, spans, labels)

    def inspect(
        self,
        *,
        dot: bool = False,
        threshold: Weight | None = None,
        no_overlap: Overlaps = False,
        top: int | None = None,
    ) -> str:
        """The query's size, plan and guarantees for a person to read; with ``dot``, its Graphviz graph.

        With ``threshold`` or ``top``, it also says how a task with that option prunes.
        """
        k = None if top is None else natural("top", top)
        return self._engine.inspect(bool(dot), _typed(threshold), _policy(no_overlap), k)

    def extract_table(
        self,
        table: object,
        column: str = "text",
        *,
        threshold: Weight | None = None,
        no_overlap: Overlaps = False,
        top: int | None = None,
        threads: int | None = None,
    ) -> pyarrow.Table:
        """The rows of each text in a table's column, found in parallel. It needs pyarrow.

        Args:
            table: A table of pyarrow, pandas or Polars, or anything else with ``__arrow_c_stream__``.
            column: The name of a column of strings. Nulls are skipped.
            threshold: As in `extract`.
            no_overlap: As in `extract`, within each text.
            top: Keeps only this many rows of the whole table, best first. Equal weights come by ``row``,
                and then by earliest start.
            threads: By default, one for each core.

        Returns:
            The columns ``row``, the position of the text in ``table``; ``x_start``, ``x_end`` and ``x_text``
            for each variable ``x``; each label; ``weight``, which is null if its type cannot hold it;
            and ``weight_str``, which always has it. Without ``top``, the order is by ``row`` and then that of
            `extract`.
        """
        return self._table(table, column, threshold, no_overlap, top, threads, None)

    def _table(
        self,
        table: object,
        column: str,
        threshold: Weight | None,
        no_overlap: Overlaps,
        top: int | None,
        threads: int | None,
        partition: tuple[int, int] | None,
    ) -> pyarrow.Table:
        pyarrow = _arrow.import_pyarrow()
        task = _typed(threshold), _policy(no_overlap), None if top is None else natural("top", top)
        threads = None if threads is None else natural("threads", threads, least=1)
        return pyarrow.table(
            self._engine.table(_arrow.narrowed(table, column), column, task, threads, partition)
        )


def _indices(name: str, span: object) -> tuple[int, int] | None:
    if span is None:
        return None
    if isinstance(span, Span):
        return span.start, span.end
    if not isinstance(span, tuple | list) or len(span) != 2:
        raise TypeError(f"the span of `{name}` must be a Span or (start, end), not {span!r}")
    return natural(f"the start of `{name}`", span[0]), natural(f"the end of `{name}`", span[1])
