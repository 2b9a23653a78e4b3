"""Dictionaries and matrices, as the definitions and files that a rule file would have."""

import csv
import io
import json
import math
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

from ._arrow import columns_of, is_series_of_weights, is_table
from ._weights import Weight, typed

FilePath: TypeAlias = str | os.PathLike[str]
WEIGHT_NAMES = ("weight", "score", "cost", "confidence")


@dataclass(frozen=True)
class Dictionary:
    """Terms with the options of ``dict(…)`` in a rule file. Give it a name in ``dictionaries``.

    Args:
        source: The path of a ``.txt``, ``.tsv`` or ``.csv`` file; a mapping or a pandas series from terms to
            weights; the terms alone; or a table of pandas, Polars or Arrow. A table's terms are in the column
            ``term``, or else the first, its weights in ``weight``, and its other columns are labels.
        anywhere: A term needs no word boundaries.
        ignore_case: Upper and lower case are the same.
        loose: So are accents, and kinds of apostrophe, quote, dash and white space.
        iupac: The terms are nucleotide codes.
        edits: A term also matches with this many substitutions, insertions and deletions.
        edit_weight: What each of those weighs.
        columns: The names of the columns of a file that has no header.
    """

    source: Any
    _: KW_ONLY
    anywhere: bool = False
    ignore_case: bool = False
    loose: bool = False
    iupac: bool = False
    edits: int = 0
    edit_weight: Weight | None = None
    columns: str | Sequence[str] | None = None

    def _define(self, name: str) -> tuple[str, list[tuple[str, str]]]:
        """Its definition, and the text of the file that this names if that is in memory."""
        columns, files = self.columns, []
        if isinstance(self.source, str | os.PathLike):
            path = os.fspath(self.source)
        else:
            names, rows = _rows(self.source)
            path, columns, text = f"<{name}>.csv", columns or names, io.StringIO()
            # A header comes first, so that no entry is taken for one.
            header = columns.split(",") if isinstance(columns, str) else columns
            csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows([header, *rows])
            # With the delimiter and the columns stated, nothing is guessed from the entries.
            files.append((path, f"sep=,\n{text.getvalue()}"))
        options = [flag for flag in ("anywhere", "ignore_case", "loose", "iupac") if getattr(self, flag)]
        if self.edits:
            options.append(f"edits = {self.edits}")
        if self.edit_weight is not None:
            options.append(f"edit_weight = {typed(self.edit_weight)}")
        if columns is not None:
            options.append(
                f"columns = {_string(columns if isinstance(columns, str) else ', '.join(columns))}"
            )
        return f"{name} = dict({', '.join([_string(path), *options])})", files


@dataclass(frozen=True)
class Matrix:
    """A file of position count matrices in JASPAR's formats. Give it a name in ``dictionaries``.

    It matches any DNA of a matrix's width, with the log-odds as its weight in ``arctic``, and has the
    matrix's identifier as its column ``term``.
    """

    path: FilePath
    _: KW_ONLY
    pseudocount: float = 1

    def _define(self, name: str) -> tuple[str, list[tuple[str, str]]]:
        return f"{name} = matrix({_string(os.fspath(self.path))}, pseudocount = {self.pseudocount})", []


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _rows(source: Any) -> tuple[list[str], Iterable[Sequence[str]]]:
    """The names of the columns, and the rows."""
    if is_series_of_weights(source):
        source = source.rename("weight").rename_axis("term").to_frame()
    if not is_table(source):
        weighted = isinstance(source, Mapping)
        rows = [[_term(term), typed(source[term])] if weighted else [_term(term)] for term in source]
        return ["term", "weight"], rows
    table = [(str(name).replace(",", "_"), cells) for name, cells in columns_of(source)]
    texts = [[_cell(cell, name.lower() in WEIGHT_NAMES) for cell in cells] for name, cells in table]
    return [name for name, _ in table], zip(*texts, strict=True)


def _term(term: object) -> str:
    if not isinstance(term, str):
        raise TypeError(f"a dictionary's terms are str, not {type(term).__name__}")
    return term


def _cell(cell: Any, is_weight: bool) -> str:
    """A missing label is absent, but a missing weight is an error, and not the weight one."""
    pandas: Any = sys.modules.get("pandas")
    missing = cell is None or (pandas and cell is pandas.NA) or (isinstance(cell, float) and math.isnan(cell))
    if missing:
        return "NaN" if is_weight else ""
    # pandas makes floats of a column of whole numbers in which one is missing.
    return typed(cell) if is_weight or isinstance(cell, float) else str(cell)
