"""Runs the Python blocks of each page, one after another with shared names. One with `>>>` is a doctest."""

import doctest
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page):
    """The code of each block, and the number of lines above it."""
    text = page.read_text(encoding="utf-8")
    return [(block[1], text.count("\n", 0, block.start(1))) for block in BLOCK.finditer(text)]


def needs_spark(code):
    return "spark." in code


def run(page, examples, names):
    for code, line in examples:
        if code.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), line)
            assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
            names.update(test.globs)
        else:
            exec(compile("\n" * line + code, page, "exec"), names)


PAGES = [
    page
    for page in sorted([*ROOT.glob("README.md"), *ROOT.glob("python/README.md"), *ROOT.glob("docs/*.md")])
    if blocks(page)
]
SPARK_PAGES = [page for page in PAGES if any(needs_spark(code) for code, _ in blocks(page))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    run(page, [block for block in blocks(page) if not needs_spark(block[0])], {})


@pytest.mark.parametrize("page", SPARK_PAGES, ids=lambda page: page.name)
def test_examples_with_a_spark_session(page, monkeypatch, spark):
    monkeypatch.chdir(ROOT)
    run(page, blocks(page), {"spark": spark})
