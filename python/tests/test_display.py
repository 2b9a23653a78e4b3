import html

import pytest
import spacy

import wspan

TEXT = "Zoë met <b>Ann</b> in New York"


@pytest.fixture(scope="module")
def query():
    pattern = r'Zoë(?kind="person")(?id="Q1")|Ann(?kind="person")(?w=0.5)|New Yor(?kind="place")(?w=0.25)'
    return wspan.compile(pattern, "viterbi")


def test_rows_become_a_span_group(query):
    doc = spacy.blank("en")("Zoë met Ann in New York")
    group = wspan.to_spacy(doc, query.extract(doc.text), kb_id="id")
    assert [(span.text, span.label_, span.kb_id_) for span in doc.spans["wspan"]] == [
        ("Zoë", "person", "Q1"),
        ("Ann", "person", ""),
        ("New York", "place", ""),
    ]
    assert group.attrs["scores"] == [1, 0.5, 0.25]
    with pytest.raises(wspan.Error, match="does not fit the tokens"):
        wspan.to_spacy(doc, query.extract(doc.text), alignment_mode="strict")
    with pytest.raises(wspan.Error, match="not part of this document"):
        wspan.to_spacy(doc, query.extract(TEXT))


def test_a_notebook_shows_the_report(query):
    report = wspan.show(query.extract(TEXT))
    assert report.html.count("<mark") == 3
    assert "&lt;b&gt;" in report.html
    assert "<b>Ann" not in report.html
    assert html.escape(report.html) in report._repr_html_()
