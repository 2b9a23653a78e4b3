from collections.abc import Iterable, Iterator
from os import PathLike
from typing import Any, Final, final

from typing_extensions import Self

__all__ = [
    "VERSION",
    "Batches",
    "Engine",
    "Error",
    "LimitError",
    "QueryWarning",
    "Row",
    "Rows",
    "Span",
    "read_source",
    "report",
    "restore_row_v1",
    "restore_row_v2",
    "restore_span_v1",
]

VERSION: Final[str]

class Error(ValueError):
    """A query cannot be compiled or run."""

class LimitError(Error):
    """The work is past a limit, which `limits` can raise."""

class QueryWarning(UserWarning):
    """A query compiles, but perhaps not as it was meant."""

@final
class Span:
    """A part of a document: `document[span.start : span.end] == span.text`."""

    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...
    @property
    def text(self) -> str: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...

@final
class Row:
    """Spans for variables, strings for labels, and a weight. `dict(row)` has all but the weight."""

    @property
    def weight(self) -> Any:
        """A `wspan.Weight`, whose type depends on the semiring."""

    def keys(self) -> tuple[str, ...]: ...
    def __getitem__(self, name: str, /) -> Any:
        """A variable's `Span`, a label's `str`, or `None` if it is absent."""

    def __contains__(self, name: object, /) -> bool: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...

@final
class Rows(Iterator[Row]):
    def __iter__(self) -> Self: ...
    def __next__(self) -> Row: ...

@final
class Batches:
    def __arrow_c_stream__(self, requested_schema: object | None = None) -> object: ...

@final
class Engine:
    def __new__(cls, source: str, semiring: str | None, exact: bool, limits: dict[str, int]) -> Self: ...
    @property
    def semiring(self) -> str: ...
    @property
    def variables(self) -> list[str]: ...
    @property
    def labels(self) -> list[str]: ...
    @property
    def warnings(self) -> list[str]: ...
    def rows(
        self, text: str, ranked: bool, threshold: str | None, no_overlap: str | None, limit: int | None
    ) -> Rows: ...
    def count(self, text: str, threshold: str | None, no_overlap: str | None) -> int: ...
    def weigh(
        self, text: str, spans: list[tuple[str, tuple[int, int] | None]], labels: list[tuple[str, str]]
    ) -> Any: ...
    def inspect(self, dot: bool, threshold: str | None, no_overlap: str | None, top: int | None) -> str: ...
    def table(
        self,
        table: object,
        column: str,
        task: tuple[str | None, str | None, int | None],
        threads: int | None,
        partition: tuple[int, int] | None,
    ) -> Batches: ...
    def best(self, weights: list[str], k: int) -> list[int]: ...

def read_source(kind: str, origin: str | PathLike[str] | list[str], extras: object) -> str: ...
def report(rows: Iterable[Row]) -> str: ...
def restore_row_v1(
    start: int, text: str, spans: list[tuple[str, tuple[int, int]]], kind: str, weight: str
) -> Row: ...
def restore_row_v2(
    start: int,
    text: str,
    spans: list[tuple[str, tuple[int, int] | None]],
    labels: list[tuple[str, str | None]],
    reversed: bool,
    kind: str,
    weight: str,
) -> Row: ...
def restore_span_v1(start: int, text: str) -> Span: ...
