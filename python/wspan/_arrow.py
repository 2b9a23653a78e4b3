"""Prepares the tables of other libraries for the Arrow C stream interface."""

import sys
from typing import Any


def import_pyarrow() -> Any:
    try:
        import pyarrow
    except ImportError as cause:
        raise ImportError("tables need pyarrow: pip install pyarrow") from cause
    return pyarrow


def _is(table: object, library: str, kind: str) -> bool:
    """Whether the table has this type. If its library was never imported, it cannot."""
    return isinstance(table, getattr(sys.modules.get(library), kind, ()))


def is_table(table: object) -> bool:
    """Whether it has rows of named columns. A lone column may have an Arrow stream too."""
    columns = [("pandas", "Series"), ("polars", "Series"), ("pyarrow", "ChunkedArray")]
    has_stream = hasattr(table, "__arrow_c_stream__") and not any(_is(table, *kind) for kind in columns)
    return has_stream or _is(table, "pandas", "DataFrame")


def is_series_of_weights(source: Any) -> bool:
    """Whether it is a pandas series of numbers under terms, as ``value_counts`` gives one."""
    is_series = _is(source, "pandas", "Series")
    return is_series and source.dtype.kind in "biuf" and source.index.inferred_type == "string"


def columns_of(table: Any) -> list[tuple[object, list[Any]]]:
    """The name and the values of each column. The named index of a pandas frame comes first."""
    if _is(table, "pandas", "DataFrame"):
        table = table.reset_index() if any(table.index.names) else table
        return [(name, column.tolist()) for name, column in table.items()]
    if _is(table, "polars", "DataFrame"):
        return list(table.to_dict(as_series=False).items())
    return list(import_pyarrow().table(table).to_pydict().items())


def narrowed(table: Any, column: str) -> object:
    """The table with only this column, where we know how: the others may be costly or fail to convert."""
    if _is(table, "pandas", "DataFrame"):
        _require(column, list(table.columns))
        return table[[column]].reset_index(drop=True)
    if _is(table, "polars", "DataFrame"):
        _require(column, table.columns)
        # Polars exports its type Null with a buffer that the interface does not allow.
        polars = sys.modules["polars"]
        return table[[column]].cast({polars.Null: polars.String})
    if _is(table, "pyarrow", "Table") or _is(table, "pyarrow", "RecordBatch"):
        _require(column, table.schema.names)
        return table.select([column])
    # A lone column has a stream too, but not one of rows.
    series = _is(table, "pandas", "Series") or _is(table, "polars", "Series")
    if series or not hasattr(table, "__arrow_c_stream__"):
        raise TypeError(f"expected a table with __arrow_c_stream__, not {type(table).__name__}")
    return table


def _require(column: str, names: list[object]) -> None:
    if column not in names:
        raise KeyError(f"there is no column `{column}`; the columns are {', '.join(map(str, names))}")
    if names.count(column) > 1:
        raise KeyError(f"several columns are named `{column}`")
