"""Runs a query on a Spark DataFrame. It needs pyspark, and wspan and pyarrow on each worker.

The result has the columns that the caller keeps, and then those of `Query.extract_table` without ``row``.
"""

from __future__ import annotations

import functools
import itertools
import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ._arrow import import_pyarrow
from ._native import Error
from ._query import Overlaps, Query, natural
from ._weights import Weight

if TYPE_CHECKING:
    import pyarrow
    from pyspark.sql import DataFrame

__all__ = ["extract", "top"]

# The most bytes of kept columns in one batch, whose strings have 32-bit offsets.
KEPT_BYTES = 1 << 26


def extract(
    dataframe: DataFrame,
    query: Query,
    column: str = "text",
    *,
    keep: str | Sequence[str] | None = None,
    threshold: Weight | None = None,
    no_overlap: Overlaps = False,
) -> DataFrame:
    """The rows of each text in a column, as a lazy DataFrame.

    Args:
        dataframe: The corpus.
        query: Each worker compiles it once.
        column: The name of a column of strings. Nulls are skipped.
        keep: The columns, such as ids, to copy to each row of a text. By default, all but ``column``.
        threshold: As in `Query.extract`.
        no_overlap: As in `Query.extract`, within each text.
    """
    return _run(dataframe, query, column, keep, threshold, no_overlap, None)


def top(
    dataframe: DataFrame,
    query: Query,
    k: int,
    column: str = "text",
    *,
    keep: str | Sequence[str] | None = None,
    threshold: Weight | None = None,
    no_overlap: Overlaps = False,
) -> DataFrame:
    """The best ``k`` rows of the whole corpus, best first, as a lazy DataFrame of one partition.

    Each partition ranks its own texts and sends on ``k`` rows at most. Weights are compared in the query's
    semiring, whatever their size. Equal weights come in the order of the DataFrame's rows, and then by
    earliest start. The other arguments are those of `extract`.
    """
    return _run(dataframe, query, column, keep, threshold, no_overlap, natural("k", k))


def _run(
    dataframe: DataFrame,
    query: Query,
    column: str,
    keep: str | Sequence[str] | None,
    threshold: Weight | None,
    no_overlap: Overlaps,
    k: int | None,
) -> DataFrame:
    from pyspark.sql.pandas.types import from_arrow_schema
    from pyspark.sql.types import LongType, NullType, StringType, StructField, StructType

    pyarrow = import_pyarrow()
    setting = dataframe.sparkSession.conf.get
    fold = str if str(setting("spark.sql.caseSensitive", "false")).lower() == "true" else str.lower
    columns, text = dataframe.columns, _place(column, dataframe.columns, fold)
    if keep is None:
        places = [place for place in range(len(columns)) if place != text]
    else:
        places = [_place(name, columns, fold) for name in ([keep] if isinstance(keep, str) else keep)]
    kept, text_type = [columns[place] for place in places], dataframe.schema[text].dataType
    if not isinstance(text_type, StringType | NullType):
        raise TypeError(f"the column `{column}` holds {text_type.simpleString()}, not strings")

    # A run without texts gives the schema, and raises on the driver what is wrong with the options.
    nothing = pyarrow.table({"text": pyarrow.nulls(0)})
    added = query.extract_table(nothing, threshold=threshold, no_overlap=no_overlap, top=k).schema.remove(0)
    names = [*kept, *added.names]
    for name in kept:
        if kept.count(name) > 1 or fold(name) in map(fold, added.names):
            raise Error(f"the result would have two columns `{name}`; rename it, or leave it out of `keep`")
    types = [
        field.dataType
        for field in [*(dataframe.schema[place] for place in places), *from_arrow_schema(added)]
    ]

    # Spark fails on a name with a dot and on names that differ in case alone, so columns go by their places.
    numbered = _numbered(len(columns))
    inputs = dataframe.toDF(*numbered).select(*(numbered[place] for place in [*places, text]))
    inputs = inputs.toDF(*_numbered(len(kept)), "text")
    schema = StructType(list(map(StructField, _numbered(len(types)), types)))
    large = setting("spark.sql.execution.arrow.useLargeVarTypes", "false")
    work = _Work(pickle.dumps(query), threshold, no_overlap, k, str(large).lower() == "true")
    if k is None:
        return inputs.mapInArrow(work.rows, schema).toDF(*names)
    # `coalesce` would save the shuffle, and with it move all of the ranking into one task.
    placed = StructType([StructField("partition", LongType()), StructField("rank", LongType()), *schema])
    leaders = inputs.mapInArrow(work.leaders, placed).repartition(1).sortWithinPartitions("partition", "rank")
    return leaders.drop("partition", "rank").mapInArrow(work.best, schema).toDF(*names)


def _place(name: str, columns: list[str], fold: Callable[[str], str]) -> int:
    """The place of the column with exactly this name, or else of the one that Spark would take for it."""
    places = [place for place, known in enumerate(columns) if known == name]
    places = places or [place for place, known in enumerate(columns) if fold(known) == fold(name)]
    if len(places) != 1:
        fault = "several columns are named" if places else "there is no column"
        raise KeyError(f"{fault} `{name}`; the columns are {', '.join(columns)}")
    return places[0]


def _slices(rows: pyarrow.RecordBatch, kept: list[pyarrow.Array]) -> Iterator[pyarrow.RecordBatch]:
    """The rows in slices, for each of which the copies of the kept columns are few enough bytes."""
    start = 0
    if sum(column.nbytes for column in kept) * len(rows) > KEPT_BYTES:
        size = functools.cache(lambda text: sum(column.slice(text, 1).nbytes for column in kept))
        taken = 0
        for place, text in enumerate(rows.column("row").to_pylist()):
            if taken and taken + size(text) > KEPT_BYTES:
                yield rows.slice(start, place - start)
                start, taken = place, 0
            taken += size(text)
    yield rows.slice(start)


def _numbered(count: int) -> list[str]:
    return [f"column{number}" for number in range(count)]


@functools.lru_cache(maxsize=8)
def _compiled(pickled: bytes) -> Query:
    """Spark unpickles its function for each task, but keeps the process and so this cache."""
    query: Query = pickle.loads(pickled)
    return query


@dataclass(frozen=True)
class _Work:
    """What the workers do with the batches of a partition, which have the kept columns and then the text."""

    query: bytes
    threshold: Weight | None
    no_overlap: Overlaps
    k: int | None
    large_strings: bool

    def rows(self, batches: Iterable[pyarrow.RecordBatch]) -> Iterator[pyarrow.RecordBatch]:
        import pyarrow
        from pyspark import TaskContext

        query, task = _compiled(self.query), TaskContext.get()
        threads, partition = (max(1, int(task.cpus())), task.partitionId()) if task else (1, 0)
        before = 0
        for batch in batches:
            found = query._table(
                batch, "text", self.threshold, self.no_overlap, self.k, threads, (partition, before)
            )
            before += len(batch)
            for rows in (it for whole in found.to_batches() for it in _slices(whole, batch.columns[:-1])):
                kept = [column.take(rows.column("row")) for column in batch.columns[:-1]]
                added = [self._for_spark(column) for column in rows.columns[1:]]
                yield pyarrow.record_batch([*kept, *added], names=_numbered(len(kept) + len(added)))

    def best(self, batches: Iterable[pyarrow.RecordBatch]) -> Iterator[pyarrow.RecordBatch]:
        """The best ``k`` rows by ``weight_str``, the last column, whose order Spark's sort cannot know."""
        import pyarrow

        assert self.k is not None
        engine = _compiled(self.query)._engine

        def cut(held: list[pyarrow.RecordBatch], k: int) -> list[pyarrow.RecordBatch]:
            table = pyarrow.Table.from_batches(held)
            positions = engine.best(table.columns[-1].to_pylist(), k)
            return list(table.take(pyarrow.array(positions, pyarrow.int64())).to_batches())

        held: list[pyarrow.RecordBatch] = []
        for batch in batches:
            held.append(batch)
            if sum(map(len, held)) > 2 * self.k:
                held = cut(held, self.k)
        if held:
            yield from cut(held, self.k)

    def leaders(self, batches: Iterable[pyarrow.RecordBatch]) -> Iterator[pyarrow.RecordBatch]:
        """A partition's best rows, after its number and their rank, by which ties survive the shuffle."""
        import pyarrow
        from pyspark import TaskContext

        task, ranks = TaskContext.get(), itertools.count()
        for batch in self.best(self.rows(batches)):
            places = [task.partitionId() if task else 0] * len(batch), itertools.islice(ranks, len(batch))
            columns = [*(pyarrow.array(list(place), pyarrow.int64()) for place in places), *batch.columns]
            yield pyarrow.record_batch(columns, names=["partition", "rank", *batch.schema.names])

    def _for_spark(self, column: pyarrow.Array) -> pyarrow.Array:
        import pyarrow

        narrow = column.type == pyarrow.large_string() and not self.large_strings
        return column.cast(pyarrow.string()) if narrow else column
