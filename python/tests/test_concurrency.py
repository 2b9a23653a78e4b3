import collections
import contextlib
import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pyarrow
import pytest

import wspan

needs_timer = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="this system has no timer signal")

# One match may span all of the text, so no part of the work can be done piece by piece.
PAIRS = r"(?<x>a)(?:[ab](?w=0.99999))*(?<y>b)"
LONG = "ab" * 1_000_000


@contextlib.contextmanager
def interrupted():
    """Expects the block to handle three signals, the last of which raises.

    Each is sent only once the one before was handled, so a call that handles none until it ends gets one.
    """
    handled = 0

    def handle(*_):
        nonlocal handled
        handled += 1
        if handled == 3:
            raise KeyboardInterrupt
        signal.setitimer(signal.ITIMER_REAL, 0.002)

    before = signal.signal(signal.SIGALRM, handle)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.002)
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


@needs_timer
@pytest.mark.parametrize(
    "call",
    [
        pytest.param(lambda query: collections.deque(query.extract(LONG), 0), id="extract"),
        pytest.param(lambda query: query.top(LONG, 1), id="top"),
        pytest.param(lambda query: query.count(LONG), id="count"),
        pytest.param(lambda query: query.weigh(LONG, x=(0, 1)), id="weigh"),
        pytest.param(lambda query: query.extract_table(pyarrow.table({"text": [LONG]}), top=1), id="table"),
        pytest.param(lambda _: wspan.compile("(?:[ab]{1000}){500}"), id="compile"),
    ],
)
def test_ctrl_c_ends_a_long_call(call):
    query = wspan.compile(PAIRS, "viterbi")
    with interrupted():
        call(query)


@needs_timer
def test_ctrl_c_ends_an_endless_listing_of_a_short_text():
    rows = wspan.compile("(?<a>a*)(?<b>a*)(?<c>a*)(?<d>a*)").extract("a" * 1000)
    with interrupted():
        collections.deque(rows, 0)


@needs_timer
def test_ctrl_c_ends_a_large_query_on_a_short_text():
    query = wspan.compile("(?:[ab]{0,1000}){0,20}c")
    with interrupted():
        query.count("ab" * 300)


@needs_timer
def test_an_interrupted_iterator_loses_no_row():
    rows = wspan.compile(r"\A(?<x>a)(?:a|b(?w=0.99999))*\z", "viterbi").ranked(LONG * 4)
    with interrupted():
        next(rows)
    assert [row["x"].end for row in rows] == [1]


@pytest.mark.parametrize("text", ["ab" * 2000, LONG], ids=["short", "long"])
def test_other_threads_run_during_a_scan(text):
    query, go, ran = wspan.compile(PAIRS, "viterbi"), threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: go.wait() and ran.set())
    other.start()
    interval = sys.getswitchinterval()
    # The interpreter now takes the GIL from no thread, so the other runs only if wspan lets go of it.
    sys.setswitchinterval(1000)
    try:
        go.set()
        assert any(query.count(text) and ran.is_set() for _ in range(1000))
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_threads_share_a_query(hometowns):
    texts = [f"Zoë {'née ' * n}Köln " * 20 for n in range(0, 100, 5)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda text: list(hometowns.extract(text)), texts)) == [
            list(hometowns.extract(text)) for text in texts
        ]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded")
@pytest.mark.parametrize("fresh", [False, True])
def test_a_child_can_use_a_query_that_other_threads_were_using(hometowns, fresh):
    done, text = threading.Event(), "Zoë Köln " + "-" * 3000

    def work():
        while not done.is_set():
            hometowns.count(text)

    with ThreadPoolExecutor(4) as pool:
        workers = [pool.submit(work) for _ in range(4)]
        try:
            for _ in range(100):
                if fresh:
                    # The threads then make what a query works out on its first use.
                    hometowns = wspan.compile(
                        r"\b(?<a>\p{Lu}\w+) (?s:.(?w=0.9))*(?<b>\p{Lu}\w+)\b", "viterbi"
                    )
                    time.sleep(0.0001)
                if (child := os.fork()) == 0:
                    signal.signal(signal.SIGALRM, signal.SIG_DFL)
                    signal.alarm(30)
                    os._exit(hometowns.count(text))
                assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 1
        finally:
            done.set()
    assert [worker.result() for worker in workers] == [None] * 4
