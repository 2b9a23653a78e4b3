"""Rows for other tools: highlighted in a notebook, or as spans of spaCy."""

import html
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ._native import Error, Row, Span, report


@dataclass(frozen=True)
class Report:
    """A self-contained page, which a notebook shows. ``html`` is its markup, to save as a file."""

    html: str = field(repr=False)
    height: int

    def _repr_html_(self) -> str:
        # A frame keeps the page's style and script apart from the notebook's.
        style = f"width:100%;height:{self.height}px;border:0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


def show(rows: Iterable[Row], *, height: int = 420) -> Report:
    """The texts with these rows highlighted, beside a table of them, as ``--format html`` prints it.

    The rows must be of one query. Of very many, it takes only the first few thousand.
    """
    return Report(report(rows), int(height))


def to_spacy(
    doc: Any,
    rows: Iterable[Row],
    key: str = "wspan",
    *,
    label: str | None = None,
    kb_id: str | None = None,
    alignment_mode: str = "expand",
) -> Any:
    """Stores the spans of these rows of ``doc.text`` as ``doc.spans[key]``, and returns that span group.

    ``group.attrs["scores"]`` has the weight of each span's row as a float, as spaCy's own span categoriser
    stores it, or as a string where weights are no numbers. Absent and empty spans are left out.

    Args:
        doc: A ``spacy.tokens.Doc``.
        rows: Such as ``query.extract(doc.text, no_overlap="longest")``.
        key: The name of the group.
        label: The row's label that gives each span its ``label_``. By default it is the first other than
            ``kb_id``. Without one, it is the name of the span's variable.
        kb_id: The row's label that gives each span its ``kb_id_``.
        alignment_mode: What to do with a span that ends inside a token, as in ``Doc.char_span``. By default
            it grows to the token. If it has no tokens, that is an error.
    """
    text, spans, scores = doc.text, [], []
    for row in rows:
        fields = dict(row)
        labels = (value for name, value in fields.items() if isinstance(value, str) and name != kb_id)
        kind = next(labels, None) if label is None else row[label]
        identifier = None if kb_id is None else row[kb_id]
        for name, span in fields.items():
            if not isinstance(span, Span) or span.start == span.end:
                continue
            if text[span.start : span.end] != span.text:
                raise Error(f"{span!r} is not part of this document; extract the rows from `doc.text`")
            options = {"label": kind or name, "kb_id": identifier or 0, "alignment_mode": alignment_mode}
            aligned = doc.char_span(span.start, span.end, **options)
            if aligned is None:
                raise Error(f'{span!r} does not fit the tokens; use alignment_mode="expand"')
            spans.append(aligned)
            scores.append(row.weight if isinstance(row.weight, str) else float(row.weight))
    doc.spans[key] = spans
    doc.spans[key].attrs["scores"] = scores
    return doc.spans[key]
